"""Which downloads a projection still needs, and which would improve it most."""

from collections.abc import Iterator

import pandas as pd

from suikei.checks.completeness import check_companions
from suikei.language import _, listed
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.notes import collected
from suikei.settings.roles import ROLES
from suikei.sources.folder.assignment import Assignment

_LATEST_CENSUS = 2025
_MOST_SHOWN = 3
_TOWNS_PERIODS = 3  # between censuses, that a vision should have


def lines(assignment: Assignment) -> list[str]:
    """For the screen: a warning for each input that a run needs, and then the best downloads."""
    result = []
    for role in lacking(assignment):
        warning = _(
            "A run cannot start without inputs.{role}. Download it, and run `suikei init` again"
            " with --replace: {where}.",
            role=role,
            where=ROLES[role].where,
        )
        result += ["", f"WARNING: {warning}"]
    for warning in _missing_companions(assignment):
        result += ["", f"WARNING: {warning}"]
    if best := list(_improvements(assignment))[:_MOST_SHOWN]:
        result += ["", _("Downloads that would improve the projection, the most useful first:")]
        for rank, (role, gain) in enumerate(best, 1):
            result += [f"  {rank}. {ROLES[role].where}", f"     {gain}"]
    if for_visions := list(_for_visions(assignment)):
        result += ["", _("Downloads that would improve population visions:")]
        for role, gain in for_visions:
            result += [f"  - {ROLES[role].where}", f"     {gain}"]
    if best or for_visions:
        result.append(_("After a download, run `suikei init` again with --replace."))
    return result


def lacking(assignment: Assignment) -> list[str]:
    """The inputs that have no fallback."""
    given = set(assignment.inputs)
    if assignment.base_year - 5 in assignment.years("census"):
        given.add("history")  # two censuses are one
    needs = {name: role.needed_without for name, role in ROLES.items() if role.needed_without}
    return sorted(name for name, other in needs.items() if not given & {name, other})


def _missing_companions(assignment: Assignment) -> list[str]:
    """What the run will say of the register's files."""
    is_split = any(one.is_by_nationality for one in assignment.used("census"))
    roles = ["register_flows", "register_ages"] * is_split
    with collected() as noted:
        for role in (*roles, "municipal_register", "municipal_flows"):
            if tables := [one.table for one in assignment.used(role)]:
                check_companions(pd.concat(tables), f"inputs.{role}", ROLES[role].is_of_towns)
    return [warning["message"] for warning in noted.warnings]


def _improvements(assignment: Assignment) -> Iterator[tuple[str, str]]:
    base, censuses = assignment.base_year, assignment.used("census")
    if base < _LATEST_CENSUS:
        yield "census", _("The projection would start from {year}.", year=_LATEST_CENSUS)
    elif not any(base in one.years and one.is_by_nationality for one in censuses):
        yield "census", _("Japanese and foreign residents would be projected apart.")
    for gain, name in sorted((role.gain, name) for name, role in ROLES.items() if role.gain):
        if ROLES[name].is_imputed:
            is_had = base in assignment.years(name) or any(one.is_imputed for one in censuses)
        else:
            is_had = name in assignment.inputs or name in lacking(assignment)
        if not is_had:
            yield name, gain.text


def _for_visions(assignment: Assignment) -> Iterator[tuple[str, str]]:
    years, base = assignment.years("municipal_census"), assignment.base_year
    if years and base not in years:
        gain = _("That of {year} would replace an estimate of their base.", year=base)
        yield "municipal_census", gain
    if years:
        earlier = {max(years) - CENSUS_INTERVAL * n for n in range(1, _TOWNS_PERIODS + 1)}
        if lacked := sorted(earlier - assignment.years("municipal_history"), reverse=True):
            gain = _(
                "Towns' censuses of {years} would show their past population and their migration"
                " by age, and steady their rates.",
                years=listed(lacked),
            )
            yield "municipal_history", gain
    if "official_latest" not in assignment.inputs:
        yield "official_latest", _("The official projection would be shown beside ours.")
