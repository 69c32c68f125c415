# A town and its districts, from the town's own register. They need no national input.

DISTRICTS = {
    "projection": RESULTS / "districts/projection.parquet",
    "population": RESULTS / "districts/population.csv",
    "backtest": RESULTS / "districts/backtest.csv",
    "errors": RESULTS / "districts/errors.json",
    "checks": RESULTS / "districts/checks.json",
}
DISTRICTS_BOOK = RESULTS / "districts/tables.xlsx"
OF_DISTRICTS = [DISTRICTS_BOOK, *DISTRICTS.values()] * SETTINGS.has_districts


if SETTINGS.districts.sample:

    rule sample_town:
        """A made-up town's register, school districts, estate and need."""
        input:
            script=SCRIPTS / "sample_town.py",
        output:
            [SHARED / f"sample/{role}.csv" for role in sources.SAMPLE_TOWN_ROLES],
        log:
            SHARED / "logs/sample_town.log",
        conda:
            "envs/suikei.yaml"
        resources:
            **SMALL,
        params:
            settings=settings_for("sample_town"),
            files=named_files,
        shell:
            RUN_SCRIPT


if SETTINGS.has_districts:

    rule districts:
        """The town and its districts, checked, and tested on the town's own past."""
        input:
            unpack(inputs_for("districts")),
            script=SCRIPTS / "districts.py",
        output:
            **DISTRICTS,
        log:
            LOGS / "districts.log",
        conda:
            "envs/suikei.yaml"
        resources:
            **SMALL | {"mem_mb": 2000},
        params:
            settings=settings_for("districts"),
            files=named_files,
        shell:
            RUN_SCRIPT

    rule export_districts:
        """The workbook of children, pupils, the elderly and needs, for the town and its groups."""
        input:
            unpack(inputs_for("export_districts")),
            **{name: path for name, path in DISTRICTS.items() if name != "population"},
            script=SCRIPTS / "export_districts.py",
        output:
            shown(DISTRICTS_BOOK, "districts", "Districts"),
        log:
            LOGS / "export_districts.log",
        conda:
            "envs/suikei.yaml"
        resources:
            **SMALL | {"mem_mb": 2000},
        params:
            settings=settings_for("export_districts"),
            files=named_files,
        shell:
            RUN_SCRIPT
