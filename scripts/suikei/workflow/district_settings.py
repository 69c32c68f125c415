"""Settings that a run would ignore, as it has no town's register, or nothing else."""

from collections.abc import Iterator

from suikei.language import _
from suikei.settings.layer import Keys
from suikei.settings.roles import ROLES
from suikei.settings.schema import Settings
from suikei.settings.section import Section
from suikei.steps import STEPS

_WHERE_FILES_ARE = ["data_dir", "results_dir", "download", "inputs", "inherit_inputs"]


def faults(settings: Settings) -> Iterator[tuple[Keys, str]]:
    """Each with the keys that lead to it."""
    changed = [*_changed(settings, Settings())]
    given = {f"inputs.{role}": ROLES[role].is_of_districts for role in settings.inputs}
    if settings.districts.sample and settings.inputs:
        fault = _("districts.sample is a made-up town, which takes no `inputs`. Drop one.")
        yield ("districts", "sample"), fault
    elif settings.is_of_districts_alone:
        steps = STEPS["districts"] + STEPS["export_districts"]
        taken = {*_WHERE_FILES_ARE, *steps.settings.split()}
        ignored = [name for name in changed if not {name, name.partition(".")[0]} & taken]
        for name in ignored + [name for name in given if not given[name]]:
            fault = _(
                "`{name}` has no effect on a town's register, and there is no inputs.census. Drop "
                "it. The town's own settings, such as `years`, go under `districts`.",
                name=name,
            )
            yield tuple(name.split(".")), fault
    elif not settings.has_districts:
        ignored = [name for name in changed if name.startswith("districts.")]
        for name in ignored + [name for name in given if given[name]]:
            fault = _(
                "`{name}` has effect only with inputs.town_register. Give it, or drop this.",
                name=name,
            )
            yield tuple(name.split(".")), fault


def _changed(section: Section, default: Section) -> Iterator[str]:
    """The dotted names of the settings that are not at their defaults."""
    for name, value in section:
        if isinstance(value, Section) and getattr(default, name) is not None:
            yield from (f"{name}.{inner}" for inner in _changed(value, getattr(default, name)))
        elif value != getattr(default, name):
            yield name
