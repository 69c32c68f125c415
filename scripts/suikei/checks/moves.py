"""The table of moves by age against the yearly totals, or else against the population."""

from suikei.arrays import ratio
from suikei.assumptions import observed
from suikei.assumptions.base.census import Census
from suikei.checks.ranges import Judge, Range
from suikei.language import _, term
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.tables.tidy import TOTAL, Inputs, labels, source_of

_CURE = _(
    "Check that these are a whole year's moves, with in and out the right way round; or a "
    "census's five-year transitions, as migration.counts must say."
)
# By migration.counts, what is usual and what is possible. Five years' transitions are fewer than
# five years' moves, as those who move again or return count once or not at all.
_OVER_A_YEARS = {"moves": ((0.8, 1.25), (0.5, 2)), "transitions": ((1.8, 5), (1.3, 8))}
_OF_PEOPLE = {"moves": ((0.012, 0.04), (0.005, 0.5)), "transitions": ((0.035, 0.2), (0.01, 0.9))}


def check_moves(inputs: Inputs, census: Census, counts: str, judge: Judge) -> None:
    if (table := inputs.get("moves_by_age")) is None:
        return
    axes, year, source = {"region": census.regions}, labels(table, "year")[-1], source_of(table)
    for column in ("out_migrants", "in_migrants"):
        series = {whom: observed.by_year(table, column, whom, axes) for whom in (TOTAL, "japanese")}
        if (whom := next((whom for whom in series if year in series[whom]), None)) is None:
            return
        counted = series[whom][year]
        usual = observed.latest(observed.by_year(inputs.get("history"), column, whom, axes), year)
        if usual and abs(usual[0] - year) <= CENSUS_INTERVAL:
            what = _("{column} over those in inputs.history", column=term(column))
            limits = Range("moves_level", what, *_OVER_A_YEARS[counts], _CURE)
            both = f"{source}; {source_of(inputs['history'])}"
            judge(limits, both, ratio(counted, usual[1], 1), year=[year], region=census.regions)
        elif column == "out_migrants":
            what = _("the share of people who move")
            limits = Range("moves_level", what, *_OF_PEOPLE[counts], _CURE, ".2%")
            judge(limits, source, counted.sum() / census.total, year=[year])
