# From published files, downloads or the sample to tidy tables.

HEADLINES = {
    "prefectures": RESOURCES / "headline_prefectures.csv",
    "ages": RESOURCES / "headline_national_ages.csv",
}


def source_files(wildcards):
    """Those of the input that is ingested, or else all of the scenario's."""
    return waited_for(files_of(PLAN.case(wildcards)))


def files_of(case):
    """`local` keeps the user's files in place when this workflow is a module with a prefix."""
    by_role = PLAN.sources[case.scenario]
    paths = by_role[case.role] if case.role else sum(by_role.values(), [])
    return [path if PLAN.is_sample else local(path.as_posix()) for path in dict.fromkeys(paths)]


def waited_for(paths):
    """Snakemake stops at an input that is dated in the future, as one unzipped in another time zone
    may be. So a job only gets its name; its contents are watched in any case."""
    now = time.time()
    return [path for path in paths if not (os.path.isfile(path) and os.path.getmtime(path) > now)]


def all_files(case, waited):
    """The sample's are as Snakemake names them, with any module's prefix."""
    return waited if PLAN.is_sample else files_of(case)


def users_files(wildcards):
    """No job writes these."""
    return [] if PLAN.is_sample else files_of(PLAN.case(wildcards))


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

    def address(wildcards):
        source = PLAN.downloads[sources.DOWNLOADS / wildcards.name]
        return in_file(["--url", source.url, "--sha256", source.sha256])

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


def medium_input(role):
    return PLAN.case_of("medium")._replace(role=role)


def each_table(wildcards, input, output):
    """The arguments for the first input, and those for each of the others after `--also`."""
    first, *others = [
        [*PLAN.statements(case), "--output", table, *all_files(case, input[role])]
        for role, table in output.items()
        for case in [medium_input(role)]
    ]
    return in_file([*first, *(f"--also={json.dumps(words)}" for words in others)])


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
        priority: 1
        conda:
            "envs/suikei.yaml"
        resources:
            **READS_INPUT | {"mem_mb": 1000},
        params:
            settings=settings_for("ingest"),
            tables=each_table,
        shell:
            RUN_SCRIPT
