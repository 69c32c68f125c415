"""The periods and years that a disaster spoils."""

import numpy as np
import pytest

from assumptions.tiny import BOTH, said
from suikei.assumptions.internal import shocks
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.settings.migration import Migration

REGIONS, ENDS = ["03", "04", "07", "13", "28", "42"], list(range(2020, 1985, -5))


def left_out(nationalities, **settings):
    base = Population(2020, nationalities, [0, 5], REGIONS, np.zeros(0))
    serves = shocks.usual(Migration(**settings), base, ENDS)[:, -1, 0, 0]
    return {(REGIONS[r], ENDS[p]) for p, r in np.argwhere(~serves)}


def test_the_earthquakes_concern_everyone_and_the_shipyard_foreigners_alone(notes):
    earthquakes = {("28", 1995), ("28", 2000), ("03", 2015), ("04", 2015), ("07", 2015)}
    assert left_out(["total"]) == earthquakes
    assert len(notes) == 4 and said(
        notes, "Region 28: all moves of the periods that end in 2000, 1995"
    )
    assert left_out(BOTH) == earthquakes | {("42", 2015), ("42", 2020)}
    assert said(notes, "Region 42: foreign moves of the periods that end in 2020, 2015")


@pytest.mark.parametrize(("region", "year"), [("05", 2010), ("13", 2012)])
def test_a_period_that_does_not_exist(region, year):
    with pytest.raises(InputError, match=rf"region {region} has no periods that end in \[{year}\]"):
        left_out(BOTH, without_periods={region: [year]})


@pytest.mark.parametrize(("last", "struck"), [(1995, ["28"]), (2011, REGIONS[:3]), (2016, [])])
def test_a_region_struck_in_the_last_year_goes_on_from_the_year_before(last, struck):
    net = {last - back: np.full((1, 6), back) for back in range(3)}
    assert shocks.before_shocks(net, Migration(), REGIONS).tolist() == [
        [r in struck for r in REGIONS]
    ]
    assert not shocks.before_shocks(net, Migration(without_shocks=False), REGIONS).any()
    assert not shocks.before_shocks({last: net[last]}, Migration(), REGIONS).any()
