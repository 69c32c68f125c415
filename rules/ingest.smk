# From published files, downloads or the sample to tidy tables.

from suikei.workflow.sources import DOWNLOADS, SAMPLE_ROLES


rule sample:
    """Inputs for all 47 prefectures, modelled from published headline figures."""
    input:
        files([RESOURCES / "headline_prefectures.csv"], flag="prefectures"),
        files([RESOURCES / "headline_national_ages.csv"], flag="ages"),
    output:
        [RESULTS / "sample" / f"{role}.csv" for role in SAMPLE_ROLES],
    resources:
        **READS_INPUT,
    shell:
        RUN_SCRIPT


# Only files that are not yet on disk can be downloaded, so a later run asks no server anything.
if PLAN.downloads:

    rule download:
        """A publisher's file, kept only if its checksum is the expected one."""
        output:
            DOWNLOADS / "{name}",
        wildcard_constraints:
            name="|".join(re.escape(path.name) for path in PLAN.downloads),
        localrule: True
        resources:
            **READS_INPUT | {"runtime": 30},
        params:
            options(lambda case: ["--url", PLAN.downloads[DOWNLOADS / case.name].url]),
            options(lambda case: ["--sha256", PLAN.downloads[DOWNLOADS / case.name].sha256]),
        shell:
            RUN_SCRIPT


rule ingest:
    """One input's files as one tidy table, checked against their printed totals."""
    input:
        files(lambda case: PLAN.sources[case.scenario][case.role]),
    output:
        RESULTS / "ingested/{key}.parquet",
    resources:
        **READS_INPUT | {"mem_mb": 1000},
    params:
        options("--as {role}"),
        options(PLAN.statements),
    shell:
        RUN_SCRIPT
