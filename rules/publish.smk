# Workbooks and the report. A scenario is published only once its checks have passed.


rule export:
    """The workbook for publication, and its figures as a tidy CSV."""
    input:
        files_of(export_job),
        SCENARIO / "checks.json",
        SCENARIO / "record.json",
        script=path_of("export"),
    output:
        book=report(
            SCENARIO / "tables.xlsx",
            caption="captions/tables.rst",
            category="Tables",
            subcategory="{scenario}",
            labels={"file": "tables.xlsx"},
        ),
        csv=SCENARIO / "tables.csv",
    log:
        LOGS / "export/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        code=code_of("export"),
        command=command_of("export", export_job),
    shell:
        "{params.command:q} --output {output.book:q} --csv {output.csv:q} --log {log:q}"


rule export_municipalities:
    """One workbook of municipalities for each prefecture."""
    input:
        files_of(export_municipalities_job),
        SCENARIO / "checks.json",
        script=path_of("export_municipalities"),
    output:
        directory(SCENARIO / "municipalities"),
    log:
        LOGS / "export_municipalities/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code_of("export_municipalities"),
        command=command_of("export_municipalities", export_municipalities_job),
    shell:
        "{params.command:q} --output {output:q} --log {log:q}"


rule export_assumptions:
    """TFR, life expectancy and migration, observed beside assumed."""
    input:
        files_of(export_assumptions_job),
        SCENARIO / "checks.json",
        script=path_of("export_assumptions"),
    output:
        report(
            SCENARIO / "assumptions.xlsx",
            caption="captions/assumptions.rst",
            category="Assumptions",
            subcategory="{scenario}",
            labels={"file": "assumptions.xlsx"},
        ),
    log:
        LOGS / "export_assumptions/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        code=code_of("export_assumptions"),
        command=command_of("export_assumptions", export_assumptions_job),
    shell:
        "{params.command:q} --output {output:q} --log {log:q}"


rule export_editable:
    """One assumption as a workbook that can be edited and given back as an input."""
    input:
        files_of(export_editable_job),
        script=path_of("export_editable"),
    output:
        SCENARIO / "editable/{input}.xlsx",
    log:
        LOGS / "export_editable/{scenario}/{input}.log",
    wildcard_constraints:
        input="|".join(EDITABLE),
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        code=code_of("export_editable"),
        command=command_of("export_editable", export_editable_job),
    shell:
        "{params.command:q} --output {output:q} --log {log:q}"


rule compare:
    """All scenarios side by side."""
    input:
        files_of(compare_job),
        [PLAN.path(name, "checks.json") for name in PLAN.scenarios],
        script=path_of("compare"),
    output:
        report(
            RESULTS / "comparison.xlsx",
            caption="captions/comparison.rst",
            category="Comparison",
            labels={"file": "comparison.xlsx"},
        ),
    log:
        LOGS / "compare.log",
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        code=code_of("compare"),
        command=command_of("compare", compare_job),
    shell:
        "{params.command:q} --output {output:q} --log {log:q}"


rule export_backtest:
    """The backtest's errors as a workbook."""
    input:
        files_of(export_backtest_job),
        script=path_of("export_backtest"),
    output:
        report(
            RESULTS / "backtest/backtest.xlsx",
            caption="captions/backtest.rst",
            category="Accuracy",
            labels={"file": "backtest.xlsx"},
        ),
    log:
        LOGS / "export_backtest.log",
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        code=code_of("export_backtest"),
        command=command_of("export_backtest", export_backtest_job),
    shell:
        "{params.command:q} --output {output:q} --log {log:q}"


rule report:
    """One page for all scenarios that works offline."""
    input:
        files_of(report_job),
        script=path_of("report"),
    output:
        report(
            RESULTS / "report.html",
            caption="captions/report.rst",
            category="Report",
            labels={"file": "report.html"},
        ),
    log:
        LOGS / "report.log",
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        code=code_of("report"),
        command=command_of("report", report_job),
    shell:
        "{params.command:q} --output {output:q} --log {log:q}"


rule analyse:
    """What the base year's rates imply: Rogers' analysis, and momentum."""
    input:
        files_of(analyse_job),
        script=path_of("analyse"),
    output:
        book=report(
            RESULTS / "analysis/analysis.xlsx",
            caption="captions/analysis.rst",
            category="Analysis",
            labels={"file": "analysis.xlsx"},
        ),
        summary=RESULTS / "analysis/summary.csv",
    log:
        LOGS / "analyse.log",
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        code=code_of("analyse"),
        command=command_of("analyse", analyse_job),
    shell:
        "{params.command:q} --output {output.book:q} --summary {output.summary:q} --log {log:q}"
