"""A town's districts, their estates, their ranges and their script."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from small_register import NAMES, changes, in_five_years, register, renamed, summed
from suikei import notes
from suikei.assumptions.districts.build import build_register, with_planned
from suikei.assumptions.districts.estates import Estate, read_estates
from suikei.checks import accounts
from suikei.errors import InputError
from suikei.evaluation.district_ranges import range_of
from suikei.evaluation.districts import Trial, errors_of, scores, try_on_past
from suikei.language import localised
from suikei.runs.districts import DistrictRun
from suikei.settings.districts import Districts
from suikei.tables.cube import Cube
from suikei.tables.tidy import write_table
from support import run_script

TIDY = register()
TOWN, LATEST = build_register(TIDY)


def estates(*rows):
    return pd.DataFrame(rows, columns=["district", "year", "dwellings"])


def test_steady_ratios_are_carried_on():
    town, _ = build_register(register(noise=0))
    projected = DistrictRun(town, 5).project().districts
    assert_allclose(projected[-1, :, 5:55], town.counts[-1, :, :50] * 0.995**5, rtol=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_districts_add_up_and_paths_of_births_differ_only_in_the_young(seed):
    town, _ = build_register(register(seed=seed, noise=0.2))
    medium, low = (DistrictRun(town, 10, change).project() for change in (0, -0.03))
    assert_allclose(medium.districts.sum(axis=-1), medium.town[..., 0], rtol=0, atol=1e-9)
    assert_allclose(low.town[:, 0, 0, 0] / medium.town[:, 0, 0, 0], 0.97 ** np.arange(1, 11))
    assert_allclose(low.districts[:, :, 10:], medium.districts[:, :, 10:])


def test_a_past_boom_is_not_carried_on():
    is_boom = (TIDY["district"] == "山王") & (TIDY["date"] >= "2022")
    town, _ = build_register(TIDY.assign(population=TIDY["population"] * (1 + is_boom)))
    totals = DistrictRun(town, 10).project().districts[-1].sum(axis=(0, 1))[:4]
    growth = totals / town.counts[-1].sum(axis=(0, 1))[:4]
    assert growth[0] / growth[1:].mean() < 1.1


@pytest.mark.parametrize("outside", [0, 0.4, 1])
@pytest.mark.parametrize("name", ["山王", "新町"])
def test_an_estate_adds_exactly_its_people_and_their_children_reach_school(name, outside):
    planned = changes(("2026-01-01", "山王", "新町", np.nan))
    town, _ = with_planned(TOWN, LATEST, planned, estates((name, 2026, 100)))
    run, d = DistrictRun(town, 10), town.districts.index(name)
    usual = run.project()
    built = run.with_estates(usual, [Estate(name, 2026, 280)], outside)
    added = built.districts - usual.districts
    assert_array_equal(added[:2], 0)
    assert_allclose([added[2, ..., d].sum(), added[2].sum()], [280, 280 * outside], atol=1e-9)
    assert_allclose(built.districts.sum(axis=-1), built.town[..., 0], rtol=0, atol=1e-9)
    assert_allclose(added[8, :, 6:12, d], added[2, :, :6, d], rtol=0.1)
    assert built.districts.min() >= 0 and added[-1, ..., d].sum() < 1.4 * 280


def test_two_estates_do_not_fill_each_other():
    run = DistrictRun(TOWN, 3)
    usual = run.project()
    built = run.with_estates(usual, [Estate("山王", 2024, 100), Estate("中通", 2024, 50)], 0.5)
    assert_allclose((built.districts - usual.districts)[0].sum(axis=(0, 1))[:2], [100, 50])
    with pytest.raises(InputError, match="too few people"):
        run.with_estates(usual, [Estate("山王", 2024, 50_000)], 0.5)


@pytest.mark.parametrize(
    ("row", "message"),
    [(("山王町", 2026, 10), "Did you mean `山王`"), (("山王", 2023, 10), "Give a later year")],
)
def test_a_wrong_estate_is_refused(row, message):
    with pytest.raises(InputError, match=message):
        read_estates(estates(row), NAMES, (2023, 2033), Districts())


def test_like_estates_are_told_as_their_sum():
    twins = estates(("山王", 2026, 10), ("山王", 2026, 10))
    with notes.collected() as noted:
        read_estates(twins, NAMES, (2023, 2033), Districts(people_per_dwelling=3))
    assert ["60 people to 山王" in localised(text, "en") for text in noted] == [True]


def test_ranges_reach_only_as_far_as_two_origins_do():
    trials = try_on_past(TOWN, 10)
    errors = errors_of(trials)
    assert [len(trials["total", years]) for years in range(1, 8)] == [7, 6, 5, 4, 3, 2, 1]
    assert range_of(errors, "total", 500, 6) and not range_of(errors, "total", 500, 7)


def test_ranges_and_scores_of_known_errors():
    rng, sizes = np.random.default_rng(0), np.linspace(500, 600, 2000)
    trials = [
        Trial(t, t + 1, sizes, 2 * sizes, sizes * rng.lognormal(0, 0.1, 2000)) for t in range(3)
    ]
    low, high = range_of(errors_of({("total", 1): trials}), "total", 550, 1)
    assert_allclose(np.log([550 / low, high / 550]), 1.2816 * 0.1, rtol=0.1)
    row = scores({("total", 1): trials}).iloc[-1]
    assert_allclose(row[["error", "plain_error", "coverage"]].tolist(), [7.98, 99, 80], rtol=0.05)


def test_a_towns_range_holds_when_its_growth_drifts():
    """The growth that it carries on is last year's, and next year's is a random step from it."""
    rng, held = np.random.default_rng(0), []
    for _ in range(300):
        growth = rng.normal(0, 0.002, 12).cumsum()
        town = 1e5 * np.exp(growth.cumsum())[:, None]
        made = town[:, None] * np.exp(np.outer(growth, range(5)))[..., None]
        trials = {
            ("total", h): [
                Trial(t, t + h, made[t, h], made[t, h], town[t + h]) for t in range(8 - h)
            ]
            for h in (1, 4)
        }
        low, high = range_of(errors_of(trials), "total", made[7, 4, 0], 4)
        held.append(low <= town[11, 0] <= high)
    assert 0.68 < np.mean(held) < 0.9


def test_a_town_of_few_districts_gives_them_their_own_errors():
    sizes, found = np.array([1000, 1000, 2000]), np.array([1100, 900, 2000])
    trials = {("total", 1): [Trial(t, t + 1, sizes, sizes, found) for t in range(5)]}
    assert_allclose(range_of(errors_of(trials), "total", 1000, 1), [900, 1000 / 0.9])


def test_districts_that_miss_their_town_are_not_published():
    def cube(regions):
        return Cube({"year": [2030], "region": regions}, {"population": np.ones((1, len(regions)))})

    with pytest.raises(InputError, match="the districts miss their town"):
        accounts.verdict(accounts.of_parents(cube(["05201/a", "05201/b"]), cube(["05201"])), "x")


@pytest.mark.parametrize(
    ("table", "years", "sexes"),
    [
        (TIDY, range(2022, 2033), 2),
        (summed(TIDY.assign(sex="total", district="")), range(2022, 2033), 1),
        (in_five_years(TIDY), [2022, 2027, 2032], 2),
        (in_five_years(TIDY.query("date > '2021'")), [2022, 2027, 2032], 2),
    ],
)
def test_the_script(tmp_path, table, years, sexes):
    write_table(table, tmp_path / "register.parquet")
    write_table(estates(("山王", 2025, 10)), tmp_path / "estates.parquet")
    files = {"input-town-register": "register.parquet", "input-estates": "estates.parquet"}
    files |= {"output": "out.parquet", "population": "out.csv", "checks": "checks.json"}
    files |= {"backtest": "backtest.csv", "errors": "errors.json"}
    flags = [f"--{flag}={tmp_path / name}" for flag, name in files.items()]
    done = run_script("districts", *flags, "--settings", '{"data_cutoff": 2022}')
    assert done.returncode == 0, done.stderr
    result = pd.read_csv(tmp_path / "out.csv")
    assert [*result] == ["date", "district", "sex", "age", "population"]
    totals = result.groupby("date")["population"].sum()
    assert [*totals.index] == [f"{year}-04-01" for year in years]
    assert_allclose(totals.iloc[0], table.query("date == '2022-04-01'")["population"].sum())
    assert_allclose(totals.iloc[1], totals.iloc[0], rtol=0.06)
    assert {*result["district"]} == {name or "全域" for name in table["district"]}
    assert result["sex"].nunique() == sexes and {*result["age"]} == {*table["age"]}
    verdict = json.loads((tmp_path / "checks.json").read_bytes())
    assert "later_data_unused" in [warning["name"] for warning in verdict["warnings"]]
    assert {check["name"] for check in verdict["checks"]} == {"base", "finite", "signs", "town"}


def test_changes_and_estates_may_spell_a_district_otherwise(tmp_path):
    tables = {
        "town-register": renamed(TIDY, "山王", "旭ヶ丘一丁目", "2020"),
        "district-changes": changes(
            ("2020-04-01", "山 王", "旭ケ丘1丁目", 1), ("2025-01-01", "中通", "中通二丁目", 0)
        ),
        "estates": estates(("旭ケ丘１丁目", 2025, 10), ("中通2丁目", 2025, 20)),
    }
    for role, table in tables.items():
        write_table(table, tmp_path / f"{role}.parquet")
    flags = [f"--input-{role}={tmp_path / role}.parquet" for role in tables]
    done = run_script("districts", *flags, f"--output={tmp_path / 'out.parquet'}")
    assert done.returncode == 0, done.stderr
    result = pd.read_parquet(tmp_path / "out.parquet").query("variant in ('actual', 'medium')")
    totals = result.groupby(["district", "date"], observed=True)["population"].sum()
    assert_allclose(totals["旭ヶ丘一丁目", "2015-04-01"], TOWN.counts[0, ..., 0].sum())
    assert_allclose(totals["中通二丁目", "2025-04-01"], 20 * 2.8)


def test_the_script_takes_its_settings(tmp_path):
    write_table(TIDY, tmp_path / "register.parquet")
    write_table(estates(("山王", 2025, 10)), tmp_path / "estates.parquet")
    own = {"years": 2, "first_year": 2018, "births_change": 0.1}
    own |= {"people_per_dwelling": 4, "share_from_outside": 0.25}
    files = {"input-town-register": "register", "input-estates": "estates", "output": "out"}
    flags = [f"--{flag}={tmp_path / name}.parquet" for flag, name in files.items()]
    done = run_script("districts", *flags, "--settings", json.dumps({"districts": own}))
    assert done.returncode == 0, done.stderr
    assert "births_change is 0.1" in done.stderr or "births_change が 0.1" in done.stderr
    result = pd.read_parquet(tmp_path / "out.parquet").astype({"date": str})
    assert [*result["date"].unique()] == [f"{year}-04-01" for year in range(2018, 2026)]
    babies = result.query("date == '2024-04-01' and age == 0").groupby("variant", observed=True)
    babies = babies["population"].sum()
    assert_allclose(babies[["low", "high"]] / babies["medium"], [0.9, 1.1])
    usual = DistrictRun(build_register(TIDY, None, 2018)[0], 2).project().districts[-1]
    built = result.query("date == '2025-04-01' and variant == 'medium'")
    assert_allclose(built["population"].sum() - usual.sum(), 10 * 4 * 0.25)
    assert_allclose(built.query("district == '山王'")["population"].sum() - usual[..., 0].sum(), 40)
