"""Which downloads a projection still needs, and which would improve it most."""

from collections.abc import Iterator

from suikei.language import _
from suikei.settings.roles import ROLES
from suikei.sources.folder.assignment import Assignment

_LATEST_CENSUS = 2025
_MOST_SHOWN = 3
# By how far the main projection moves without each: see the table in docs/inputs.md.
_GAINS = {
    "history": _("Migration would rest on three periods between censuses, and on yearly moves."),
    "register_ages": _("Foreigners' migration would be fitted to how their numbers changed."),
    "moves_by_age": _("Each prefecture would have its own ages of moving, not a standard curve."),
    "register_flows": _("Foreigners' births and naturalisations would be observed, not assumed."),
    "vital_statistics": _("Prefectures' births would be observed up to the latest year."),
    "census_imputed": _("People of unknown age or nationality would be allotted as officially."),
    "mortality": _("Mortality would follow IPSS's life tables, not a model fitted to the past."),
    "estimates": _("The population would follow the official estimates since the census."),
}


def lines(assignment: Assignment) -> list[str]:
    result = []
    for role in lacking(assignment):
        warning = _(
            "A run cannot start without inputs.{role}. Download it, and run `suikei init` again"
            " with --replace: {where}.",
            role=role,
            where=ROLES[role].where,
        )
        result += ["", f"WARNING: {warning}"]
    if best := list(_improvements(assignment))[:_MOST_SHOWN]:
        result += ["", _("Downloads that would improve the projection, the most useful first:")]
        for rank, (role, gain) in enumerate(best, 1):
            result += [f"  {rank}. {ROLES[role].where}", f"     {gain}"]
    if gain := _for_towns(assignment):
        result += [
            _("For towns' visions: {where}", where=ROLES["municipal_census"].where),
            f"     {gain}",
        ]
    return (
        [*result, _("After a download, run `suikei init` again with --replace.")]
        if best
        else result
    )


def lacking(assignment: Assignment) -> list[str]:
    """The inputs that have no fallback."""
    given, base = assignment.inputs.keys(), assignment.base_year
    is_met = {
        "birth_rates": given & {"birth_rates", "fertility"},
        "death_rates": given & {"death_rates", "mortality"},
        "history": given & {"history", "moves_by_age"} or base - 5 in assignment.years("census"),
    }
    return [role for role in is_met if not is_met[role]]


def _improvements(assignment: Assignment) -> Iterator[tuple[str, str]]:
    base, censuses = assignment.base_year, assignment.used("census")
    if base < _LATEST_CENSUS:
        yield "census", _("The projection would start from {year}.", year=_LATEST_CENSUS)
    elif not any(base in one.years and len(one.labels("nationality")) > 1 for one in censuses):
        yield "census", _("Japanese and foreign residents would be projected apart.")
    for role, gain in _GAINS.items():
        if role == "census_imputed":
            is_had = base in assignment.years(role) or any(one.is_imputed for one in censuses)
        else:
            is_had = role in assignment.inputs or role in lacking(assignment)
        if not is_had:
            yield role, gain


def _for_towns(assignment: Assignment) -> str:
    years = assignment.years("municipal_census")
    if years and assignment.base_year not in years:
        return _(
            "That of {year} would replace an estimate of their base.", year=assignment.base_year
        )
    return ""
