"""What the checks say of the small country, with something changed."""

from dataclasses import replace
from functools import cache

import small_country as country
from suikei import notes
from suikei.assumptions.international.build import build_international
from suikei.checks.assumptions import check_assumptions
from suikei.checks.inputs import check_inputs
from suikei.checks.ranges import Judge
from suikei.errors import InputError
from suikei.language import localised
from suikei.settings.parse import validate

SOUND = country.inputs()
SHORT = {"step": 5, "end_year": 2040}
NO_MOVES = ["moves_by_age", "moves_between"]


def said(check):
    """The error and the warnings, apart from the country's having three prefectures."""
    lines = []
    with notes.collected() as taken:
        try:
            check()
        except InputError as error:
            lines.append(f"ERROR: {error}")
    lines += [f"{w['name']}: {w['message']}" for w in taken.warnings]
    return localised("\n".join(line for line in lines if "not_all_pref" not in line), "en")


def of_inputs(settings=None, **tables):
    """With the census, and no other input: each takes time to check."""
    return said(
        lambda: check_inputs({"census": SOUND["census"]} | tables, validate(settings or {}))
    )


@cache
def usual():
    """With mortality that falls by 1% a year."""
    falling = SOUND["mortality"].eval("qx = qx * 0.99 ** (year - 2020)")
    return country.Run(SHORT, {"mortality": falling}, NO_MOVES)


def of_assumptions(**parts):
    return said(lambda: check_assumptions(replace(usual().assumed, **parts), Judge()))


def of_inflow(settings=None, **international):
    chosen = validate(SHORT | {"international": international} | (settings or {}))
    abroad = build_international(SOUND, chosen, usual().base, usual().assumed.mortality)
    return of_assumptions(international=abroad)
