# What each job of a scenario reads: its files by flag, and its slice of the settings.

from suikei.workflow.steps import BACKTEST_ROLES, EDITABLE, MUNICIPAL_ROLES, PAST_SETTINGS, STEPS

MODEL = "migration.model migration.trend local"
TOTAL = ["--total"] if PLAN.is_municipal else []


def download_of(wildcards):
    return PLAN.downloads[DOWNLOADS / wildcards.name]


def record_job(wildcards):
    name = wildcards.scenario
    others = PLAN.ingested(name, ["control", *MUNICIPAL_ROLES]).values()
    builds = [PLAN.built(name, step) for step in STEPS] + [paths[0] for paths in others]
    return Job({"--files": PLAN.raw_files(name), "--builds": builds}, PLAN.all_settings(name))


def national_job(wildcards):
    """Migration within the country matters to the nation only through local targets."""
    name = wildcards.scenario
    is_local = bool(PLAN.scenarios[name].local)
    files = PLAN.assumptions(name, with_flows=is_local) | PLAN.ingested(name, ["control"])
    return Job(files, PLAN.slice(name, f"data_cutoff {MODEL if is_local else ''}") + TOTAL)


def prefectures_job(wildcards):
    name = wildcards.scenario
    files = PLAN.assumptions(name) | own(name, control="control.parquet")
    return Job(files, PLAN.slice(name, MODEL))


def adjust_job(wildcards):
    name = wildcards.scenario
    files = PLAN.assumptions(name) | own(name, control="control.parquet", unadjusted=UNADJUSTED)
    return Job(files, PLAN.slice(name, f"{MODEL} adjustment") + TOTAL)


def municipalities_job(wildcards):
    name = wildcards.scenario
    files = {
        f"--{step}": [PLAN.built(name, step)]
        for step in ("base", "fertility", "mortality", "international")
    }
    files |= own(name, prefectures=COMPONENTS) | PLAN.ingested(name, MUNICIPAL_ROLES)
    keys = "data_cutoff migration.model adjustment.method municipalities"
    return Job(files, PLAN.slice(name, keys))


def check_job(wildcards):
    name = wildcards.scenario
    files = own(name, population="population.parquet", components="components.parquet")
    files["--base"] = [PLAN.built(name, "base")]
    if PLAN.scenarios[name].adjustment.method != "none":
        files |= own(name, control="control.parquet")
    return Job(files | (own(name, prefectures=POPULATION) if PLAN.is_municipal else {}))


def migration_change_job(wildcards):
    return Job({"--migration": [PLAN.built(wildcards.scenario, "migration")]})


def intervals_job(wildcards):
    name = wildcards.scenario
    return Job(own(name, population=POPULATION) | {"--errors": [PLAN.past_errors(name)]})


def backtest_job(wildcards):
    options = PLAN.slice("medium", f"{PAST_SETTINGS} municipalities backtest")
    return Job(PLAN.ingested("medium", BACKTEST_ROLES), options)


def published(name):
    return PLAN.slice(name, "language publish") + [f"--scenario={name}"]


def export_job(wildcards):
    name = wildcards.scenario
    files = own(name, population=POPULATION, components=COMPONENTS, indicators="indicators.parquet")
    if PLAN.scenarios[name].intervals:
        files |= own(name, intervals="intervals.parquet")
    return Job(files, published(name))


def export_municipalities_job(wildcards):
    name = wildcards.scenario
    files = own(
        name,
        population="population.parquet",
        components="components.parquet",
        prefectures=POPULATION,
        prefecture_components=COMPONENTS,
        indicators="indicators.parquet",
    )
    (files["--names"],) = PLAN.ingested(name, ["municipal_census"]).values()
    return Job(files, published(name))


def export_assumptions_job(wildcards):
    name = wildcards.scenario
    files = own(name, indicators="indicators.parquet") | {"--observed": [PLAN.observed(name)]}
    return Job(files, published(name))


def export_editable_job(wildcards):
    name, step = wildcards.scenario, EDITABLE[wildcards.input][0]
    return Job(
        {"--assumption": [PLAN.built(name, step)], "--base": [PLAN.built(name, "base")]},
        [wildcards.input],
    )


def compare_job(wildcards):
    files = own(*PLAN.scenarios, population=POPULATION, indicators="indicators.parquet")
    return Job(files, PLAN.slice("medium", "language publish.sources"))


def backtest_files():
    return {
        "--backtest": [
            PLAN.path("backtest", f"{name}.csv") for name in ("errors", "official", "coverage")
        ]
    }


def export_backtest_job(wildcards):
    return Job(backtest_files(), PLAN.slice("medium", "language publish.sources"))


def report_job(wildcards):
    files = own(
        *PLAN.scenarios,
        population=POPULATION,
        components=COMPONENTS,
        indicators="indicators.parquet",
        adjustment="adjustment.csv",
        checks="checks.json",
    )
    files |= own(
        *(name for name, each in PLAN.scenarios.items() if each.intervals),
        intervals="intervals.parquet",
    )
    files["--observed"] = [PLAN.observed("medium")]
    if "backtest" in PLAN.settings.outputs:
        files |= backtest_files()
    return Job(files, PLAN.slice("medium", "language publish"))


def analyse_job(wildcards):
    rates = PLAN.settings.analysis.rates
    if rates == "suzuki1970":
        tables = "table1_life_table table2b_expectancy_by_residence table4a_population_1970 fitted_fertility"
        files = {
            "--suzuki": [
                str(workflow_folder() / f"resources/suzuki_{name}.csv") for name in tables.split()
            ]
        }
    elif rates:
        files = {"--rates": [(Path(PLAN.settings.data_dir) / rates).as_posix()]}
    else:
        files = PLAN.assumptions("medium") | {"--between": [PLAN.between("medium")]}
        files |= own("medium", national="national_components.parquet")
        files |= PLAN.ingested("medium", ["death_rates", "birth_rates"])
    return Job(files, PLAN.slice("medium", "analysis data_cutoff language publish.sources"))
