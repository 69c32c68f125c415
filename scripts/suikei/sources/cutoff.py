"""The input tables, and the settings, as they could be known at `data_cutoff`."""

from suikei.notes import fallback, note
from suikei.settings.roles import ROLES
from suikei.settings.schema import Settings
from suikei.tables.tidy import Inputs


def known_at(inputs: Inputs, cutoff: int | None) -> Inputs:
    """Observations up to the cutoff, and projections that start by then."""
    if cutoff is None:
        return inputs
    known = {}
    for role, table in inputs.items():
        if "year" not in table or ROLES[role].kind == "assumed":
            known[role] = table
        elif table["year"].min() > cutoff:
            note(
                "inputs.{role} starts after data_cutoff {cutoff}, and is hidden.",
                role=role,
                cutoff=cutoff,
            )
        else:
            is_whole = ROLES[role].kind == "projection"
            known[role] = table if is_whole else table[table["year"] <= cutoff]
    return known


def without_later_paths(settings: Settings) -> Settings:
    """Without the long-run paths, if they were reasoned from years after the cutoff."""
    as_of, cutoff = settings.observed.paths_as_of, settings.data_cutoff
    if not (as_of and cutoff and as_of > cutoff):
        return settings
    fallback(
        "Long-run paths were reasoned from years up to {as_of}, so a projection as of {cutoff} "
        "does without them.",
        as_of=as_of,
        cutoff=cutoff,
    )
    hidden: dict[str, dict[str, object]] = {
        "fertility": {"long_run_tfr": {}, "long_run_year": None, "mean_age": None},
        "mortality": {"target": None},
        "international": {"foreign_inflow": {}, "rates_after": None},
    }
    if settings.fertility.long_run_tfr:
        hidden["fertility"]["variant"] = "medium"
    sections = {name: getattr(settings, name).model_copy(update=hidden[name]) for name in hidden}
    return settings.model_copy(update=sections)
