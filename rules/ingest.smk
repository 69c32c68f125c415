# From published files, downloads or the sample to tidy tables.

HEADLINES = {
    "prefectures": RESOURCES / "headline_prefectures.csv",
    "ages": RESOURCES / "headline_national_ages.csv",
}


rule sample:
    """Inputs for all 47 prefectures, modelled from published headline figures."""
    input:
        **HEADLINES,
        script=SCRIPTS / "sample.py",
    output:
        [SHARED / f"sample/{role}.csv" for role in sources.SAMPLE_ROLES],
    log:
        SHARED / "logs/sample.log",
    priority: 1
    conda:
        "envs/suikei.yaml"
    resources:
        **READS_INPUT,
    params:
        settings=settings_for("sample", watch=lambda wildcards: HEADLINES.values()),
        files=named_files,
    shell:
        RUN_SCRIPT


# Only files that are not yet on disk can be downloaded, so a later run asks no server anything.
if PLAN.downloads:

    rule download:
        """A publisher's file, kept only if its checksum is the expected one."""
        input:
            script=SCRIPTS / "download.py",
        output:
            local((sources.DOWNLOADS / "{name}").as_posix()),
        log:
            SHARED / "logs/download/{name}.log",
        wildcard_constraints:
            name="|".join(re.escape(path.name) for path in PLAN.downloads),
        priority: 1
        localrule: True
        conda:
            "envs/suikei.yaml"
        resources:
            **READS_INPUT | {"runtime": 30},
        params:
            settings=settings_for("download"),
            files=named_files,
            address=address,
        shell:
            RUN_SCRIPT


rule ingest:
    """One input's files as one tidy table, checked against their printed totals."""
    input:
        source_files,
        script=SCRIPTS / "ingest.py",
    output:
        SHARED / "ingested/{digest}.parquet",
    log:
        SHARED / "logs/ingest/{digest}.log",
    priority: 1
    conda:
        "envs/suikei.yaml"
    resources:
        **READS_INPUT | {"mem_mb": 1000},
    params:
        settings=settings_for("ingest"),
        files=named_files,
        statements=lambda wildcards: in_file(PLAN.statements(PLAN.case(wildcards))),
        sources=lambda wildcards, input: in_file(all_files(PLAN.case(wildcards), input[:-1])),
    shell:
        RUN_SCRIPT


# Starting Python takes longer than reading most files. These rules name their outputs, so they come
# before `ingest`, which is left with lone inputs and those of one scenario's own.
for roles in read_together(PLAN.sources["medium"]):

    rule:
        name:
            f"ingest_with_{roles[0]}"
        input:
            **{role: waited_for(files_of(medium_input(role))) for role in roles},
            script=SCRIPTS / "ingest.py",
        output:
            **{role: PLAN.ingested(role, medium_input(role)) for role in roles},
        log:
            SHARED / f"logs/ingest/with_{roles[0]}.log",
        priority: 2
        conda:
            "envs/suikei.yaml"
        resources:
            **READS_INPUT | {"mem_mb": 1000},
        params:
            settings=settings_for("ingest"),
            tables=each_table,
        shell:
            RUN_SCRIPT
