"""What each job of a scenario reads: its files by flag, and its slice of the settings."""

from suikei.steps import BACKTEST_ROLES, MUNICIPAL_ROLES, PAST_SETTINGS, STEPS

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
    files = {f"--{step}": [PLAN.built(name, step)] for step in ("base", "fertility", "mortality", "international")}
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
