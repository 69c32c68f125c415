"""Which downloads a projection still needs, and which would improve it most."""

from collections.abc import Iterator

from suikei.language import _
from suikei.settings.roles import ROLES
from suikei.sources.folder.assignment import Assignment

_LATEST_CENSUS = 2025
_MOST_SHOWN = 3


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
    given = set(assignment.inputs)
    if assignment.base_year - 5 in assignment.years("census"):
        given.add("history")  # two censuses are one
    needs = {name: role.needed_without for name, role in ROLES.items() if role.needed_without}
    return sorted(name for name, other in needs.items() if not given & {name, other})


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


def _for_towns(assignment: Assignment) -> str:
    years = assignment.years("municipal_census")
    if years and assignment.base_year not in years:
        return _(
            "That of {year} would replace an estimate of their base.", year=assignment.base_year
        )
    return ""
