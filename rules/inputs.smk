# The input and parameter functions of single rules, by the file that has those.

# ingest.smk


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


def address(wildcards):
    source = PLAN.downloads[sources.DOWNLOADS / wildcards.name]
    return in_file(["--url", source.url, "--sha256", source.sha256])


# projection.smk


def ingested(role):
    """An input function for an input's tidy table, if the job's scenario has that input."""

    def table(wildcards):
        case = PLAN.case(wildcards)
        return PLAN.ingested(role, case) if role in PLAN.sources[case.scenario] else []

    return table


def stored_builds(settings):
    """The shared steps that a scenario's record names."""
    return STEPS["record"].under(settings).builds.split() + ["towns"] * settings.is_municipal


def other_builds(wildcards):
    """The check gathers the warnings and fallbacks of these too."""
    settings = scenario_of(wildcards)
    steps = ["migration"] + ["update"] * is_updated(settings) + ["towns"] * settings.is_municipal
    return [built(step)(wildcards) for step in steps]


def same_as_medium(wildcards):
    """The flag for a scenario whose lines were lost, or indented into another's."""
    return "--same-as-medium" if wildcards.scenario in PLAN.same_as_medium else ""


def medium_international(wildcards):
    return PLAN.built("international", PLAN.case(wildcards)._replace(scenario="medium"))


def left_out(wildcards):
    """The optional sources that are not there, for `check` to list among the fallbacks."""
    pairs = PLAN.left_out[wildcards.scenario]
    return in_file([word for pair in pairs for word in ("--left-out", *pair)])


# households.smk


def household_figures(wildcards):
    return [RESOURCES / name for name in HOUSEHOLD_FIGURES]


def has_targets_for_towns(wildcards):
    """What those add comes from outside, so their prefectures are then the towns' sums."""
    return SETTINGS.is_municipal and bool(scenario_of(wildcards).towns_targets)


# towns.smk


def visions_of(codes):
    endings = (".xlsx", ".csv", "_worksheet.xlsx", ".json")
    return [RESULTS / f"visions/{code}{ending}" for code in codes for ending in endings]


def builds_of_shown(wildcards):
    """Each kind of assumption, with a file for each of those scenarios."""
    steps = ["base", "mortality", "international", "fertility", "migration", "between"]
    steps += ["update"] * any(map(is_updated, SHOWN.values())) + ["towns"] * has_towns(SETTINGS)
    cases = [PLAN.case_of(name) for name in SHOWN]
    return {
        arguments.input_name(step): [PLAN.built(step, case) for case in cases] for step in steps
    }


def names_of_shown(wildcards):
    """Snakemake sorts a job's inputs, so it would not see two scenarios exchange theirs."""
    return in_file(["--scenarios", *SHOWN], watched=builds_of_shown(wildcards))


def paths_of_shown():
    sections = ("migration", "adjustment", "local", "municipalities")
    return {name: {key: PLAN.values[name][key] for key in sections} for name in SHOWN}


# backtest.smk


def is_drawn(wildcards):
    return draws_trajectories(scenario_of(wildcards))
