# The files that a run asks for, and the functions of publish.smk.


def of_scenarios(file, names=PLAN.scenarios):
    """Of those that prefectures' tables can show."""
    return [RESULTS / name / file for name in names if name in PLAN.of_prefectures]


def order_of_scenarios(wildcards):
    """A parameter that changes with it, as Snakemake sorts a job's inputs."""
    return in_file([], watched=PLAN.of_prefectures)


def requested():
    """The files that the settings ask for: each scenario's, and then the others."""
    for word in set(SETTINGS.outputs) - set(OUTPUTS):
        journal.stop(_("`{word}` is not in OUTPUTS of rules/publish.smk. Add it there.", word=word))
    files = [path for output in SETTINGS.outputs for path in OUTPUTS[output]]
    of_each = [path.relative_to(SCENARIO) for path in files if SCENARIO in path.parents]
    of_all = [path for path in files if SCENARIO not in path.parents]
    own = [
        RESULTS / name / file
        for name in PLAN.scenarios
        for file in of_each
        if name in PLAN.of_prefectures or file.name == "municipalities"
    ]
    return own + of_all + VISIONS


def stages(name):
    """Snakemake does not miss a file that a failed job took with it, unless it is a target."""
    settings = PLAN.scenarios[name]
    files = ["national.parquet", UNADJUSTED, POPULATION, COMPONENTS, "checks.json"]
    files += ["households.csv", "population.parquet", "components.parquet"]
    files += ["intervals.parquet"] * settings.intervals
    files += ["town_intervals.parquet"] * (settings.intervals and settings.is_municipal)
    builds = stored_builds(settings) + ["observed"]
    builds += ["past_errors"] * (settings.intervals and not draws_trajectories(settings))
    return PLAN.behind(builds, PLAN.case_of(name)) + [RESULTS / name / file for file in files]


def projected():
    """The scenarios that are projected: none if only their assumptions are used. Without towns'
    tables, one that has only towns' targets is projected by their visions alone."""
    names = list(PLAN.scenarios) if SETTINGS.is_municipal else PLAN.of_prefectures
    return names if set(SETTINGS.outputs) - {"analysis", "backtest"} else []


def default_targets(wildcards):
    if SETTINGS.is_of_districts_alone:
        return OF_DISTRICTS
    stored = [path for name in projected() for path in stages(name)]
    records = [RESULTS / name / "record.json" for name in projected()]
    return requested() + stored + records + OF_DISTRICTS


def trial_targets(wildcards):
    """Every input, and the results without the jobs that only write them out. The districts'
    workbook is no such job: it fits the groups and the needs to the register."""
    if SETTINGS.is_of_districts_alone:
        return OF_DISTRICTS
    computed = [path for path in requested() if path.suffix == ".csv" and path.name != "tables.csv"]
    tables = [
        PLAN.ingested(role, PLAN.case_of(name))
        for name, files in PLAN.sources.items()
        for role in files
        if PLAN.reads(role)
    ]
    stored = [path for name in projected() for path in stages(name)]
    return tables + [p for p in stored if Path(p).name != UNADJUSTED] + computed + OF_DISTRICTS


def results_and_assumptions(name):
    """A scenario's checked population, its record, and the stored files that the record names."""
    files = [RESULTS / name / file for file in (POPULATION, "checks.json", "record.json")]
    return files + PLAN.behind(stored_builds(PLAN.scenarios[name]), PLAN.case_of(name))


def shown(path, caption, category):
    """An output that `snakemake --report` gathers."""
    scenario = "{scenario}" if path.parent == SCENARIO else None
    caption, labels = f"captions/{caption}.rst", {"file": path.name}
    return report(path, caption=caption, category=category, subcategory=scenario, labels=labels)
