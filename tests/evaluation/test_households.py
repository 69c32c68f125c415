"""The scoring of households, with a projection that is a known per cent off."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from suikei.assumptions.population import Population
from suikei.evaluation import households
from suikei.evaluation.past import Past
from suikei.methods.headship import MEASURES
from suikei.settings.parse import validate
from suikei.tables.geography import NATION, PREFECTURES

SETTINGS = validate({"backtest": {"origins": [2010, 2015]}})
TOWNS = ["05201", "05202", "05203", "07201"]
COUNTS = pd.DataFrame(
    [
        (year, code, *np.array([100, 40, 20, 10]) * (47 if code == NATION else 1))
        for year in (2010, 2015, 2020)
        for code in [NATION, *PREFECTURES, *TOWNS]
    ],
    columns=["year", "region", *MEASURES],
)


class Level(Past):
    """Each area has one Japanese and one foreigner of each sex, and then one more each step."""

    census_years = range(1995, 2021, 5)

    def assumptions(self, settings, origin):
        people = np.ones((2, 2, 1, 47))
        return SimpleNamespace(
            base=Population(origin, ["japanese", "foreign"], [0, 5], [*PREFECTURES], people)
        )

    def project(self, settings, origin, official):
        assert settings is SETTINGS
        end = np.arange(2, (2020 - origin) // 5 + 2).reshape(-1, 1, 1, 1, 1)
        return SimpleNamespace(end=end * np.ones((2, 2, 1, 47)))

    def municipalities(self, settings, origin, official):
        assert settings is SETTINGS
        base = Population(origin, ["total"], [0, 5], TOWNS, np.ones((1, 2, 1, 4)))
        return base, np.ones(((2020 - origin) // 5, 2, 1, 4))

    def known(self, origin):
        return self.inputs if origin > 2010 else {}


@pytest.fixture(autouse=True)
def one_per_cent_more_each_year(monkeypatch):
    """But 05201 has that much less, and 05203 has no count."""

    def project(inputs, settings, people, towns):
        years = list(range(settings.data_cutoff, 2021))
        assert people.axes["year"] == years[::5] and people.axes["nationality"] == ["total"]
        assert people["population"][:, 0, 0, 0, 0].tolist() == [2, 4, 6, 8][: len(years[::5])]
        levels = []
        for cube in filter(None, [people, towns]):
            regions = cube.axes["region"]
            errors = np.outer(range(len(years)), np.where(np.equal(regions, "05201"), -1, 1))
            counts = np.c_[[100, 40, 20, 10]] * (1 + errors[:, None] / 100)
            is_counted = np.not_equal(regions, "05203")
            levels.append(
                SimpleNamespace(years=years, regions=regions, counts=counts, is_counted=is_counted)
            )
        return levels

    monkeypatch.setattr(households.households, "project", project)


def test_each_level_is_scored_in_census_years_without_fukushimas_towns():
    past = Level({"household_counts": COUNTS, "municipal_census": COUNTS})
    found = {row[:6]: row[6:] for row in households.errors(past, "mine", SETTINGS)}
    expected = {}
    for origin, ahead, times in [(2010, 5, 1), (2010, 10, 1), (2015, 5, 1), ("all", 5, 2)]:
        for measure in MEASURES:
            for each in [origin, "all"] if ahead == 10 else [origin]:
                for by, cases in (("nation", 1), ("prefecture", 47)):
                    key = "mine", each, "count", ahead, f"households_{by}", measure
                    expected[key] = pytest.approx((ahead, ahead, ahead, cases * times))
            if origin != 2010:
                key = "mine", origin, "count", 5, "households_municipality", measure
                expected[key] = pytest.approx((5, 0, 5, 2))
    assert found == expected


@pytest.mark.parametrize("role", ["household_counts", "history"])
def test_the_census_test_is_of_the_last_census_and_has_no_towns(role):
    past = Level({role: COUNTS, "municipal_census": COUNTS})
    for origin, error in ((2005, 15), (2015, 5)):
        assert households.tested(past, SETTINGS, origin) == [
            ("default", origin, 2020, f"households_{by}", measure, *[pytest.approx(error)] * 2, n)
            for by, n in (("prefecture", 47), ("nation", 1))
            for measure in MEASURES
        ]


def test_nothing_is_scored_without_counts_or_ten_years_of_heads():
    assert not households.errors(Level({"history": COUNTS[["year", "region"]]}), "x", SETTINGS)
    assert not households.tested(Level({"household_counts": COUNTS}), SETTINGS, 2000)
