"""The input tables as they could be known at `data_cutoff`."""

from suikei.notes import note
from suikei.settings.roles import ROLES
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
            note(f"inputs.{role} starts after data_cutoff {cutoff}, and is hidden.")
        else:
            is_whole = ROLES[role].kind == "projection"
            known[role] = table if is_whole else table[table["year"] <= cutoff]
    return known
