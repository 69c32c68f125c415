"""Counts and heads of households that are possible, but unlike what the rest suggests."""

import numpy as np
import pandas as pd
import pytest

from runs.test_households import PREFECTURES, counted, people
from suikei.assumptions.households.agreement import warn_of_counts, warn_of_heads
from suikei.assumptions.households.counted import Census
from suikei.language import localised
from suikei.methods import headship
from suikei.notes import collected
from suikei.publish import household_counts, household_tables
from suikei.publish.labels import Words
from suikei.runs import households
from suikei.settings.schema import Settings

PEOPLE = np.full((2, len(headship.AGES), 1), 10_000.0)
# A fifth of the 300,000 adults live alone, and a third of the others head a household.
ODDS = np.log([1 / 4, 1 / 2])[:, None, None, None] + 0 * PEOPLE
TRUE = [140_000, 60_000, 20_000, np.nan]
HEADS = headship.heads_of(ODDS, PEOPLE)


def census(counts, members=np.nan, heads=np.nan * HEADS):
    return Census(PEOPLE, np.c_[counts].astype(float), np.array([members]), heads)


def said(check, *arguments):
    with collected() as noted:
        check(*arguments)
    return " ".join(localised(warning["message"]) for warning in noted.warnings)


@pytest.mark.parametrize(
    ("given", "has_earlier", "part"),
    [
        (census(TRUE, 315_000), True, None),
        (census([143_000, *TRUE[1:]]), True, None),
        (census([151_200, *TRUE[1:]]), True, "151,200, where its count of 2015"),
        (census([151_200, np.nan, np.nan, np.nan]), True, "about 140,000"),
        (census([151_200, *TRUE[1:]]), False, None),
        (census([160_000, *TRUE[1:]]), False, "160,000, where the wider area's rates"),
        (census([*TRUE[:2], 2000, np.nan]), False, "`one_person_65` of 05201"),
        (census(TRUE, 335_000), False, "`household_members` of 05201"),
    ],
)
def test_a_count_is_held_against_the_last_one_and_the_parents_rates(given, has_earlier, part):
    censuses = {2015: census(TRUE)} if has_earlier else {}
    odds = dict.fromkeys([2015, 2020], ODDS)
    text = said(warn_of_counts, censuses | {2020: given}, odds, odds, ["05201"], "a.csv")
    assert part in text if part else not text


def test_heads_are_held_against_the_usual_pattern():
    usual = ODDS + np.array([1, -1])[:, None, None]
    own = headship.heads_of(usual, PEOPLE)
    assert not said(warn_of_heads, census(TRUE, heads=own), usual, 2020, ["00"], "a.csv")
    swapped = census(TRUE, heads=own[:, ::-1])
    assert "right sexes and ages" in said(warn_of_heads, swapped, usual, 2020, ["00"], "a.csv")


@pytest.mark.parametrize("accept", [[], ["household_counts"]])
def test_a_year_without_a_census_is_warned_of_on_the_cover(accept):
    settings = Settings(accept=accept, language="en")
    inputs = {"household_counts": pd.concat([counted(), counted(year=2018)])}
    with collected() as noted:
        levels = households.project(inputs, settings, people(PREFECTURES))
    table = household_counts.table(levels, settings, noted.fallbacks, noted.warnings)
    checks = household_tables.with_fallbacks({}, table, Words(settings))
    shown, others = [checks["warnings"], checks["accepted_warnings"]][:: -1 if accept else 1]
    assert "no census was taken in 2018" in shown[0]["message"] and not others
