# From published files, downloads or the sample to tidy tables.

from suikei.settings.parse import workflow_folder
from suikei.workflow.sources import DOWNLOADS, SAMPLE_ROLES


rule sample:
    """Inputs for all 47 prefectures, modelled from published headline figures."""
    input:
        prefectures=workflow_folder() / "resources/headline_prefectures.csv",
        ages=workflow_folder() / "resources/headline_national_ages.csv",
        script=path_of("sample"),
    output:
        [RESULTS / "sample" / f"{role}.csv" for role in SAMPLE_ROLES],
    log:
        LOGS / "sample.log",
    priority: 1
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
        gate=1,
    params:
        python=PYTHON,
        code=code_of("sample"),
        folder=subpath(output[0], parent=True),
    shell:
        "{params.python:q} {input.script:q} --prefectures {input.prefectures:q} --ages {input.ages:q}"
        " --output {params.folder:q} --log {log:q}"


# Only files that are not yet on disk have this rule, so a later run asks no server anything.
if PLAN.downloads:

    storage http:
        provider="http",

    rule download:
        """A publisher's file, kept only if its checksum is the expected one."""
        input:
            fetched=lambda wildcards: storage.http(download_of(wildcards).url),
            script=path_of("download"),
        output:
            DOWNLOADS / "{name}",
        log:
            LOGS / "download/{name}.log",
        wildcard_constraints:
            name="|".join(re.escape(path.name) for path in PLAN.downloads),
        priority: 1
        localrule: True
        conda:
            "envs/suikei.yaml"
        threads: 1
        resources:
            mem_mb=500,
            runtime=30,
            gate=1,
        params:
            python=PYTHON,
            code=code_of("download"),
            url=lambda wildcards: download_of(wildcards).url,
            sha256=lambda wildcards: download_of(wildcards).sha256,
        shell:
            "{params.python:q} {input.script:q} {input.fetched:q} --url {params.url:q}"
            " --sha256 {params.sha256:q} --output {output:q} --log {log:q}"


rule ingest:
    """One input's files as one tidy table, checked against their printed totals."""
    input:
        files_of(shared("ingest")),
        script=path_of("ingest"),
    output:
        RESULTS / "ingested/{key}.parquet",
    log:
        LOGS / "ingest/{key}.log",
    priority: 1
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
        gate=1,
    params:
        code=code_of("ingest"),
        command=command_of("ingest", shared("ingest")),
        contents=lambda wildcards: shared("ingest")(wildcards).fingerprints,
    shell:
        "{params.command:q} --output {output:q} --log {log:q}"
