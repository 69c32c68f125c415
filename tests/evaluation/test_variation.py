"""The past series behind the trajectories, what is fitted to each, and how the draws add up."""

from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal

from assumptions.tiny import AGES, REGIONS, SEXES, by_age, drawn, joined, table
from suikei.evaluation.trajectories import past_series
from suikei.evaluation.trajectories.variation import Variation
from suikei.methods.random_paths import Autoregression, Walk
from suikei.settings.schema import Ranges

YEARS, CENSUS_YEARS = list(range(2000, 2021)), list(range(2000, 2021, 5))
TFR, NATIONAL = drawn(1.1, 1.8, 21, 3), drawn(1.2, 1.5, 21, seed=1)
BORN, DEAD, INTO, OUT = drawn(20, 90, 4, 21, 3, seed=2)
DEATHS, EXPOSURE = drawn(5, 9, 21, 2, 106, seed=3), drawn(500, 900, 21, 2, 106, seed=4)
PEOPLE, INFLOW = drawn(400, 500, 5, 2, 15, 3, seed=5), drawn(10, 90, 21, seed=6)
CENSUSES = [
    by_age(year, range(0, 75, 5), population=people)
    for year, people in zip(CENSUS_YEARS, PEOPLE, strict=True)
]
YEARLY = {"year": YEARS, "nationality": ["total"], "sex": ["total"], "age": [-2]}
EVENTS = {"tfr": TFR, "births": BORN, "deaths": DEAD, "in_migrants": INTO, "out_migrants": OUT}
INPUTS = {
    "census": CENSUSES[-1],
    "history": joined(
        *CENSUSES[:-1],
        table(
            YEARLY | {"region": REGIONS}, **{n: v[:, None, None, None] for n, v in EVENTS.items()}
        ),
    ),
    "birth_rates": table({"year": YEARS, "age": [25, 26]}, fertility_rate=np.c_[NATIONAL] / 2),
    "death_rates": table(
        {"region": ["00", "13"], "year": YEARS, "sex": SEXES, "age": AGES},
        deaths=DEATHS,
        exposure=EXPOSURE,
    ),
    "foreign_inflow_series": table({"year": YEARS}, net_migrants=INFLOW),
}
PLAIN = Ranges(first_year=2005, widened=False)


def since_2005(values, years=YEARS, without=None):
    return {y: x for y, x in zip(years, values, strict=True) if y >= 2005 and y != without}


def test_each_process_is_fitted_to_its_own_series():
    totals = PEOPLE.sum(axis=(1, 2))
    residents = np.transpose([np.interp(YEARS, CENSUS_YEARS, own) for own in totals.T])
    gap = np.diff(totals, axis=0) - (BORN - DEAD + INTO - OUT)[1:].reshape(4, 5, 3).sum(axis=1)
    unexplained = gap / totals[:-1] - np.c_[gap.sum(axis=1) / totals[:-1].sum(axis=1)]
    old = np.log(PEOPLE[1:, :, 13:].sum(axis=(1, 2)) / PEOPLE[:-1, :, 12:].sum(axis=(1, 2)))
    standardised = np.log((DEATHS / EXPOSURE * EXPOSURE[-1]).sum(axis=(1, 2)))

    def gaps(values):
        return values - values.mean(axis=1, keepdims=True)

    expected = Variation(
        Walk.fit(since_2005(np.log(NATIONAL)), 5, False),
        Walk.fit(since_2005(gaps(np.log(TFR))), 5, False),
        Walk.fit(since_2005(standardised, without=2011), 5, True),
        Autoregression.fit(since_2005(INFLOW, without=2011)),
        Autoregression.fit(since_2005((INTO - OUT) / residents, without=2011)),
        Walk.fit(since_2005(unexplained.cumsum(axis=0), CENSUS_YEARS[1:]), 5, True),
        Walk.fit(since_2005(gaps(old).cumsum(axis=0), CENSUS_YEARS[1:]), 5, True),
    )
    fitted = Variation.fit(INPUTS, REGIONS, PLAIN, False)
    for ours, wanted in zip(fitted, expected, strict=True):
        for parts in zip(ours, wanted, strict=True):
            assert_allclose(*parts, atol=1e-12)
    assert Variation.fit(INPUTS, REGIONS, PLAIN, True) == (*fitted[:3], None, None, None, None)


def test_what_widening_changes():
    plain = Variation.fit(INPUTS, REGIONS, PLAIN, False)
    wide = Variation.fit(INPUTS, REGIONS, Ranges(first_year=2005), False)
    changes = [INFLOW[t + 5] - INFLOW[t] for t in range(5, 16) if 11 not in (t, t + 5)]
    assert wide.inflow == (pytest.approx(np.sqrt(np.mean(np.square(changes)) / 5)), 0, (), 5)
    assert wide.mortality == (*plain.mortality[:3], 5)
    turnover = (INTO + OUT)[-1] / PEOPLE[-1].sum(axis=(0, 1))
    assert_allclose(
        wide.migration.residuals, plain.migration.residuals * turnover / sorted(turnover)[1]
    )
    assert_allclose(wide.old_age_noise[:2], 1.5 * np.array(plain.old_age_noise[:2]))
    assert (wide[:2], wide.census_noise) == (plain[:2], plain.census_noise)


def test_a_short_series_of_the_inflow_still_varies():
    inputs = {"foreign_inflow_series": table({"year": YEARS[-5:]}, net_migrants=INFLOW[-5:])}
    assert isinstance(Variation.fit(inputs, REGIONS, Ranges(), False).inflow, Autoregression)


def test_a_head_start_is_as_so_many_more_years_of_a_walk():
    paths = Walk(2, 0, (20_000,), head_start=5).draw(4, np.random.default_rng(0))
    assert_allclose(paths.var(axis=1), 4 * np.array([6, 7, 8, 9]), rtol=0.04)
    assert_allclose(np.diff(paths, axis=0).var(axis=1), 4, rtol=0.04)


def test_the_published_tfr_comes_first_and_an_empty_one_is_left_out():
    rates = table({"year": [2000, 2001, 2002], "region": ["00", "13"]}, fertility_rate=0.5)
    axes = {"year": [2001, 2002], "region": ["00", "01", "13"]}
    inputs = {"birth_rates": rates, "history": table(axes, tfr=[[0.8, 1, 4], [0, 0, 2]])}
    assert past_series.log_tfr(inputs, REGIONS) == {2000: np.log(0.5), 2001: np.log(0.8)}
    assert_equal(past_series.log_tfr_gaps(inputs, ["01", "13"]), {2001: [-np.log(2), np.log(2)]})


def test_the_moves_of_the_japanese_come_first():
    axes = {"year": [2000], "nationality": ["total", "japanese"], "region": ["13"]}
    history = table(axes, in_migrants=[[9], [5]], out_migrants=2)
    assert_equal(past_series.net_moves({"history": history}, ["13"]), {2000: [3]})


@pytest.mark.parametrize(
    ("years", "sums"),
    [
        ([*range(2001, 2006)], {2000: 0, 2005: 0, 2010: 0, 2015: 0}),
        ([*range(2001, 2006), *range(2007, 2016)], {2000: 0, 2005: -1, 2010: -1, 2015: -2}),
    ],
)
def test_a_series_explains_growth_if_it_covers_two_periods_and_then_only_in_those(years, sums):
    censuses = dict.fromkeys(range(2000, 2020, 5), np.array([100.0, 100]))
    moves = dict.fromkeys(years, np.array([20.0, -20]))
    gaps = past_series.census_gaps({}, ["01", "13"], censuses, moves)
    assert_equal(gaps, {year: [gap, -gap] for year, gap in sums.items()})


def test_the_draws_add_up_in_their_own_shocks():
    rng, shapes = object(), [(4,), (4, 3), (4,), (4,), (4, 3), (4, 3), (4, 3)]
    paths = [drawn(-1, 1, *shape, seed=seed) for seed, shape in enumerate(shapes)]
    processes = [
        SimpleNamespace(**{method: lambda *given, path=path: {(4, rng): path}[given]})
        for method, path in zip(["draw"] * 5 + ["steps"] * 2, paths, strict=True)
    ]
    assert_equal(
        tuple(Variation(*processes).draw(4, 3, rng)),
        (paths[0][:, None] + paths[1], paths[2], paths[3], paths[4] + paths[5], paths[6]),
    )


@pytest.mark.parametrize(
    ("process", "assumption"),
    [
        ("fertility", "fertility"),
        ("mortality", "mortality"),
        ("inflow", "international"),
        ("migration", "migration"),
        ("census_noise", "migration"),
    ],
)
def test_which_assumption_a_process_varies(process, assumption):
    variation = Variation(*[None] * 7)._replace(**{process: Walk(1, 0, ())})
    names = ["fertility", "mortality", "international", "migration"]
    assert variation.varied == {name: name == assumption for name in names}
