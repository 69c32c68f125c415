# The words in which rules say what they read. A script is handed these and nothing else, and
# Snakemake watches them all. Names are separated by spaces. With `when`, a function of the
# scenario's settings, a line holds only where that is true.

from dataclasses import replace

from suikei.workflow.plan import Files, Options, SettingValues
from suikei.workflow.rule_text import roles_of


def flag_of(name):
    return "--" + name.replace("_", "-")


# Under `input`


def tables(roles, flag=None, when=None):
    """The tidy tables of those inputs that the scenario has, as --input-<role> or under one flag.

    Write the roles out in quotes, as the script takes its flags from that text.
    """

    def paths(case):
        by_role = {role: PLAN.ingested(case, role) for role in roles.split()}
        if flag:
            return {flag_of(flag): sum(by_role.values(), [])}
        return {flag_of(f"input_{role}"): table for role, table in by_role.items()}

    return Files(PLAN, paths, when)


def tables_of(steps, flag=None, when=None):
    """Every table that those other rules read."""
    return tables(" ".join(role for step in steps.split() for role in roles_of(step)), flag, when)


def builds(steps, of=None, flag=None, when=None):
    """What shared rules built for this scenario, or for the scenario `of`, as --<name> or under
    one flag. `migration.between` is that named output, as --between."""

    def paths(case):
        by_flag, case = {}, replace(case, scenario=of or case.scenario, role="")
        for step, _dot, output in (name.partition(".") for name in steps.split()):
            path = PLAN.built(step, case, output)
            by_flag.setdefault(flag_of(flag or output or step), []).append(path)
        return by_flag

    return Files(PLAN, paths, when)


def builds_for(scenarios, steps, when=None):
    """As `builds`, with a file for each of those scenarios, if `when` holds for any of them."""
    lines = [builds(steps, of=name) for name in scenarios]
    applies = not when or any(when(PLAN.scenarios[name]) for name in scenarios)

    def paths(case):
        by_scenario = [
            line.value(PLAN.case({"scenario": name})) for line, name in zip(lines, scenarios)
        ]
        return {flag: [files[flag][0] for files in by_scenario] for flag in by_scenario[0]}

    return Files(PLAN, paths, lambda settings: applies)


def own(when=None, **names):
    """Files in the scenario's own folder, by flag."""
    return Files(
        PLAN,
        lambda case: {flag_of(key): [PLAN.path(case.scenario, names[key])] for key in names},
        when,
    )


def of_every_scenario(when=None, **names):
    """Those files in the folder of each scenario, by flag."""
    folders = [name for name in PLAN.scenarios if not when or when(PLAN.scenarios[name])]
    paths = {flag_of(key): [PLAN.path(name, names[key]) for name in folders] for key in names}
    return Files(PLAN, lambda case: paths)


def files(paths, flag=None, when=None):
    """Any other files, as a list or as a function of the `Case`. Positional without a flag."""

    def by_flag(case):
        listed = paths(case) if callable(paths) else paths
        return {flag_of(flag) if flag else "": [Path(path).as_posix() for path in listed]}

    return Files(PLAN, by_flag, when)


# Under `params`


def settings(names, of=None, when=None):
    """Sections, or single settings such as `migration.model`. The rest keep their defaults."""

    def value_of(name, case):
        section, _, inner = name.partition(".")
        value = case.end_year if name == "end_year" else PLAN.values[of or case.scenario][section]
        return value[inner] if inner else value

    return SettingValues(
        PLAN, lambda case: {name: value_of(name, case) for name in names.split()}, when
    )


def settings_of(steps, but=""):
    """Every setting that those other rules take."""

    def values(case):
        lines = [
            line for step in steps.split() for line in PLAN.declared(step, SettingValues, case)
        ]
        return {name: line[name] for line in lines for name in line if name not in but.split()}

    return SettingValues(PLAN, values)


def fixed(values):
    """Settings that are the same whatever the scenario says, by dotted name."""
    return SettingValues(PLAN, lambda case: values)


def options(words, when=None):
    """Other arguments. Either a function of the `Case`, or text that may hold {scenario} or {role}."""
    return Options(
        PLAN,
        (
            words
            if callable(words)
            else lambda case: [w.format_map(vars(case)) for w in words.split()]
        ),
        when,
    )
