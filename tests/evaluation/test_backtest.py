import logging
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import small_country as country
from suikei.errors import InputError
from suikei.evaluation import backtest, intervals
from suikei.evaluation.past import Past
from suikei.methods.cohort_change_ratios import cohort_change_ratios
from suikei.settings.parse import validate
from suikei.tables.tidy import to_table

MODELS = ["pool", "biregional", "net", "net_split", "sized_pool", "persistent"]


def test_the_baseline_holds_cohort_ratios_and_children_per_woman():
    before = np.tile([[100.0], [100], [100], [100], [50]], (2, 1, 1))
    start = np.tile([[80.0], [110], [90], [100], [120]], (2, 1, 1))
    found = cohort_change_ratios(before, start, [0, 5, 10, 15, 20], 1, None)[0, 1, :, 0]
    np.testing.assert_allclose(found, [80 / 220 * (90 + 176), 88, 99, 90, 176])


def test_a_backtest_is_the_run_that_the_cutoff_gives():
    settings = validate(
        {
            "backtest": {
                "origins": [2005],
                "candidates": {"mine": {"migration": {"recent_weight": 0}}},
            }
        }
    )
    past = Past(country.inputs())
    models = backtest.candidates(past, settings)
    assert list(models) == ["default", *MODELS, "mine"]
    (trial,) = backtest.trials(past, models["mine"], "count")
    run = country.Run({"data_cutoff": 2005, "end_year": 2020, "migration": {"recent_weight": 0}})
    np.testing.assert_array_equal(trial.projected, run.accounts.end[:, 0])
    np.testing.assert_allclose(
        trial.actual[-1], country.grouped(country.truth()[2020]["people"].sum(axis=0))
    )
    (shares,) = backtest.trials(past, settings, "share")
    np.testing.assert_allclose(shares.projected.sum(axis=-1), trial.actual.sum(axis=-1))
    with pytest.raises(InputError, match="the one before it"):
        past.origins(validate({"backtest": {"origins": [1980]}}))


def test_ranges_recover_a_known_law_of_errors():
    rng = np.random.default_rng(0)
    horizon, size = rng.choice([5.0, 10, 20], 6000), 10 ** rng.uniform(4, 7, 6000)
    errors = intervals.Errors(
        rng.choice([1, 2, 3], 6000),
        horizon,
        size,
        rng.normal(size=6000) * 0.01 * horizon * size**-0.2,
    )
    assert intervals.fit(errors).at(10, 1e5) == pytest.approx(1.2816 * 0.01, rel=0.05)
    assert all(
        0.77 < each.mean() < 0.83 for each in intervals.covered_when_left_out(errors).values()
    )


def test_fits_over_later_years_do_not_stop_a_backtest():
    late = {
        "mortality": {"source": "lee_carter", "first_year": 2010},
        "international": {"trend_until": 2030},
    }
    early = {"mortality": {"source": "lee_carter", "first_year": 1995}}
    past = Past(country.inputs())
    found, expected = (past.project(validate(each), 2005, None).end for each in (late, early))
    np.testing.assert_array_equal(found, expected)


@pytest.fixture(scope="module")
def past():
    return Past(country.inputs() | country.towns())


def census(year):
    return country.grouped(country.truth()[year]["people"].sum(axis=0))


@pytest.mark.parametrize("basis", ["count", "share"])
def test_the_baseline_by_a_plain_loop(past, basis):
    (trial,) = backtest.trials(past, validate({"backtest": {"origins": [2010]}}), basis, True)
    before = census(2005)
    people = start = census(2010)
    for projected, year in zip(trial.projected, (2015, 2020), strict=True):
        later = np.zeros_like(people)
        for x in range(1, 21):
            source = slice(x - 1, x if x < 20 else None)
            later[:, x] = people[:, source].sum(1) * start[:, x] / before[:, source].sum(1)
        later[:, 0] = start[:, 0] / sum(start[1, 3:10]) * sum(later[1, 3:10])
        if basis == "share":
            later *= census(year).sum(-1, keepdims=True) / later.sum(-1, keepdims=True)
        np.testing.assert_allclose(projected, later)
        people = later


@pytest.mark.parametrize("method", ["stepwise", "none"])
def test_shares_are_the_run_that_is_given_the_true_nation(past, method):
    settings = {"adjustment": {"method": method}, "backtest": {"origins": [2010]}}
    totals = np.array([census(2010), census(2015), census(2020)]).sum(axis=-1)
    run = country.Run(
        settings | {"data_cutoff": 2010, "end_year": 2020},
        {
            "control": to_table(
                {"year": [2010, 2015, 2020], "sex": country.SEXES, "age": country.GROUPS},
                population=totals,
            )
        },
    )
    (trial,) = backtest.trials(past, validate(settings), "share")
    end = run.accounts.end[:, 0]
    np.testing.assert_allclose(trial.projected, end * (totals[1:] / end.sum(axis=-1))[..., None])


@pytest.mark.parametrize(
    "change",
    [
        {"fertility": {"gap_remaining": 0.1}},
        {"mortality": {"source": "hold"}},
        {"international": {"scale": 0.5}},
        {"migration": {"recent_weight": 0}},
        {"migration": {"model": "net"}},
    ],
)
def test_what_was_built_for_other_settings_is_not_used(past, change):
    usual = past.project(validate({}), 2010, None).end
    changed = past.project(validate(change), 2010, None).end
    run = country.Run(change | {"data_cutoff": 2010, "end_year": 2020})
    np.testing.assert_array_equal(changed, run.accounts.end)
    assert not np.array_equal(changed, usual)


def test_models_share_what_they_have_in_common(past):
    other = {
        "migration": {"model": "net", "trend": {"method": "target", "factor": 0.5, "year": 2030}}
    }
    assert (
        past.assumptions(validate(other), 2010).flows is past.assumptions(validate({}), 2010).flows
    )


def test_an_origin_knows_only_what_was_known_then(past):
    now = validate(
        {
            "step": 1,
            "local": {"13": {"tfr": {2030: 2.0}}},
            "international": {"trend_until": 2030, "observed_years": [2005, 2010]},
        }
    )
    then = past.as_then(now, 2010)
    assert (then.base_year, then.data_cutoff, then.end_year, then.step) == (2010, 2010, 2020, 5)
    assert (then.local, then.international.trend_until) == ({}, 2030)
    assert past.as_then(now, 2005).international.trend_until is None
    inflow = pd.DataFrame({"year": [2011, 2030], "net_migrants": [5.0, 6.0]})
    assert "foreign_inflow" in Past({"foreign_inflow": inflow}).known(2010)
    assert "foreign_inflow" not in Past({"foreign_inflow": inflow}).known(2009)


def test_origins_need_their_censuses(past):
    assert past.origins(validate({"backtest": {"origins": [2015, 2020, 1985]}})) == [1985, 2015]
    with pytest.raises(InputError, match=r"is \[2020\], and the censuses known are \[1980, "):
        past.origins(validate({"backtest": {"origins": [2020]}}))
    with pytest.raises(InputError, match=r"known are \[\]"):
        Past({}).origins(validate({}))
    with pytest.raises(InputError, match="no census of 1975"):
        past.census(1975, past.assumptions(validate({}), 2010).base)


def test_candidates_have_their_own_model_and_names(past, caplog):
    def candidates(**own):
        origins = {"origins": [2010], "candidates": own}
        return backtest.candidates(
            past, validate({"backtest": origins, "migration": {"model": "rogers"}})
        )

    with caplog.at_level(logging.INFO, "suikei"):
        models = {name: each.migration.model for name, each in candidates().items()}
    assert models == {name: name for name in MODELS}
    assert "lack of past data: migration.model is rogers" in caplog.text
    for name in ("rogers", "baseline", "average", "official"):
        with pytest.raises(InputError, match=f"the name {name} is taken"):
            candidates(**{name: {}})
    with pytest.raises(InputError, match=r"backtest\.candidates\.mine"):
        candidates(mine={"migration": {"model": "gravity"}})


def test_the_models_can_be_left_out(past):
    asked = {"origins": [2015], "every_model": False, "candidates": {"mine": {}}}
    settings = validate({"backtest": asked})
    assert list(backtest.candidates(past, settings)) == ["default", "mine"]


def test_towns_are_projected_within_the_true_nation(past):
    settings = validate({"backtest": {"origins": [2015]}})
    (towns,), (prefectures,) = (
        backtest.municipal_trials(past, settings),
        backtest.trials(past, settings, "share"),
    )
    assert (towns.base.year, towns.base.regions) == (2015, country.TOWNS)
    np.testing.assert_allclose(
        np.add.reduceat(towns.projected, [0, 2, 5], -1), prefectures.projected
    )
    np.testing.assert_allclose(towns.actual[0, ..., 1], 0.085 * census(2020)[..., 0])


def official_projection(years=(2015, 2020)):
    """To age 90. It is 2% high for men, and 4% low for women; one of its four towns is a ward."""
    cells = np.add.reduceat(census(2020), range(19), axis=1) * np.array([1.02, 0.96])[:, None, None]
    axes = {"year": list(years), "sex": country.SEXES, "age": country.GROUPS[:19]}
    codes, classes = (
        [*country.REGIONS, "01401", "13101", "13201", "47201"],
        ["a", "a", "a", 3, 0, 2, 1],
    )
    regional = to_table(
        axes | {"region": codes},
        population=cells[..., [0, 1, 2, 0, 1, 1, 2]] * [1, 1, 1, 0.915, 0.55, 0.45, 1],
    )
    regional["class"] = regional["region"].astype(str).map(dict(zip(codes, classes, strict=True)))
    regional.attrs["source"] = "regional.csv"
    return {
        "official_regional": regional,
        "official_national": to_table(axes, population=cells.sum(-1)),
    }


def test_ours_and_the_official_projection_are_scored_on_the_same_cells(past):
    official, settings = official_projection(), validate({})
    with_official = Past(past.inputs | official)
    rows = backtest.against_official(with_official, {"a": settings, "b": settings})
    national = official["official_national"]
    towns = backtest.municipal_trial(with_official, settings, 2015, national)
    levels = {
        "prefecture": (past.project(settings, 2015, national).end[0, 0], census(2020)),
        "municipality": (towns.projected[0][..., [0, 3, 5]], towns.actual[0][..., [0, 3, 5]]),
    }
    np.testing.assert_allclose(towns.projected.sum(), national["population"].sum() / 2)
    expected = {}
    for level, both in levels.items():
        ours, true = np.add.reduceat(both, range(19), axis=2)
        theirs = true * np.array([1.02, 0.96])[:, None, None]
        for model, cells in (("official", theirs), ("a", ours), ("b", ours)):
            totals = [abs(cells[..., r].sum() / true[..., r].sum() - 1) for r in range(3)]
            scaled = cells.sum(axis=(0, 1)) * true.sum() / cells.sum()
            expected[model, level, "share", 3] = 100 * np.mean(abs(scaled / true.sum((0, 1)) - 1))
            expected[model, level, "total", 3] = 100 * np.mean(totals)
            expected[model, level, "cell", 114] = 100 * np.mean(abs(cells / true - 1))
    assert expected["official", "prefecture", "cell", 114] == pytest.approx(3)
    table = pd.DataFrame(rows, columns=backtest.OFFICIAL_COLUMNS)
    assert table[["origin", "year"]].to_numpy().tolist() == [[2015, 2020]] * 18
    scores = table.set_index(["model", "level", "by", "cases"])["mape"].to_dict()
    assert scores == pytest.approx(expected)


def test_an_official_projection_that_cannot_be_scored(past):
    models, official = {"a": validate({})}, official_projection()
    assert backtest.against_official(past, models) == []
    assert (
        backtest.against_official(Past(past.inputs | official_projection([2020, 2025])), models)
        == []
    )
    with pytest.raises(InputError, match="Give both"):
        backtest.against_official(
            Past({"official_national": official["official_national"]}), models
        )
    official["official_regional"] = official_projection([2015])["official_regional"]
    with pytest.raises(InputError, match=r"regional\.csv: has no population for 2020"):
        backtest.against_official(Past(past.inputs | official), models)


def test_rogers_model_is_backtested_where_origins_were_known():
    tables = {
        role: country.inputs()[role].assign(year=2015) for role in ("moves_between", "moves_by_age")
    }
    settings = {"migration": {"model": "rogers"}, "data_cutoff": 2015, "end_year": 2020}
    ours = Past(country.inputs() | tables).project(validate(settings), 2015, None)
    np.testing.assert_array_equal(ours.end, country.Run(settings, tables).accounts.end)


def test_only_the_sized_pool_takes_the_users_power(past):
    settings = validate({"backtest": {"origins": [2010]}, "migration": {"size_power": 0.5}})
    models = backtest.candidates(past, settings)
    assert models["sized_pool"].migration.size_power == 0.5 and "pool" in models


def test_towns_built_within_one_nation_do_not_serve_another(past):
    """What the register adds to a town's first step goes by the size of its prefecture."""
    counted = country.towns()["municipal_history"].query("year == 2015")
    counted = counted.groupby("region", as_index=False)["population"].sum()
    register = pd.concat(
        counted.assign(year=2015 - k, month=10, population=counted["population"] * factors)
        for k in range(6)
        for factors in [np.where(counted["region"] == "01303", 0.95**k, 1)]
    )
    inputs, settings = past.inputs | {"municipal_register": register}, validate({})
    used = Past(inputs)
    actual = used.actual_nation(used.assumptions(settings, 2015).base)
    fresh = replace(used, _built=dict(used._built))
    other = actual.assign(population=1.1 * actual["population"])
    used.municipalities(settings, 2015, actual)
    np.testing.assert_array_equal(
        *(p.municipalities(settings, 2015, other)[1] for p in (used, fresh))
    )


@pytest.mark.parametrize(("first_year", "then"), [(2003, 2000), (1990, 1990)])
def test_a_fit_of_mortality_has_ten_years_at_least(past, first_year, then):
    now = validate({"mortality": {"source": "lee_carter", "first_year": first_year}})
    assert past.as_then(now, 2010).mortality.first_year == then


@pytest.mark.parametrize(
    "change",
    [
        {"migration": {"closed": True}},
        {"international": {"scale": 0.5}},
        {"fertility": {"source": "hold"}},
        {"migration": {"recent_weight": 0}},
    ],
)
def test_a_candidate_does_not_depend_on_those_before_it(change):
    alone, after = Past(country.inputs()), Past(country.inputs())
    after.project(validate({}), 2015, None)
    np.testing.assert_array_equal(
        *(past.project(validate(change), 2015, None).end for past in (alone, after))
    )
