"""Each projection of config/ on the real data, against official results and the papers."""

import json

import numpy as np
import pandas as pd
import pytest

from real_figures import KEYS, census2025, gap, households2025, official, summed
from suikei.sources.read import read_files
from support import JAPAN, ROOT, needs_data, rules_run, run_script, write_settings
from workbooks import assert_agrees_with_the_model, sheets

pytestmark = needs_data


def test_japan2020(real):
    results = real("japan2020.yaml")
    people, nation = (
        pd.read_parquet(results / f"medium/{name}.parquet") for name in ("population", "national")
    )
    census = read_files([JAPAN / "published/census2020_table2-1.xlsx"]).query(
        "nationality == 'total' and region != '00'"
    )
    base = people.query("year == 2020")
    np.testing.assert_allclose(
        summed(base, "region", "sex"), summed(census, "region", "sex"), rtol=0, atol=1e-6
    )
    assert round(summed(base, "nationality")["foreign"], -3) == 2_747_000

    theirs = official("population_medium")
    assert gap(summed(nation, "year"), summed(theirs, "year")).max() < 0.3
    groups = [
        summed(each.query("year == 2070").assign(age=each["age"] // 5), "sex", "age")
        for each in (nation, theirs)
    ]
    assert gap(*groups).mean() < 0.5
    assert (
        gap(
            *(
                summed(each, "nationality", "year")["foreign"]
                for each in (nation, official("medium_by_nationality"))
            )
        ).max()
        < 5
    )
    assert (
        gap(
            *(
                summed(each, "year", "region")[2050]
                for each in (people, official("prefecture_totals"))
            )
        ).mean()
        < 4.5  # the young keep their net rates, so Tokyo grows beyond IPSS's
    )

    np.testing.assert_allclose(summed(people, *KEYS), summed(nation, *KEYS), rtol=0, atol=1e-6)
    c = pd.read_parquet(results / "medium/components.parquet")
    assert (
        c.eval(
            "start + births - deaths + net_internal + net_international + net_naturalisation +"
            " adjustment - end"
        )
        .abs()
        .max()
        < 1e-6
    )
    assert people["population"].min() >= 0
    assert_agrees_with_the_model(results / "medium")
    moved = c.query("year <= 2025").groupby(["nationality", "region"])["net_internal"].sum()
    assert [moved["japanese", "05"], moved["foreign", "13"]] == pytest.approx(
        [-16_472, 16_872], abs=2
    )
    assert summed(base, "nationality", "region")["foreign", "05"] >= 3651 - 1e-6
    cover = str(next(iter(sheets(results / "medium/tables.xlsx").values())))
    assert "実績との比較" in cover and "実績674,996人" in cover  # of 2024's births and 2025's
    assert (results / "report.html").stat().st_size < 10_000_000

    summary = pd.read_csv(results / "analysis/summary.csv", dtype={"region": str}).set_index(
        ["measure", "region"]
    )["value"]
    for year, expected in ((1985, 1.11), (2020, 0.74)):
        assert summary[f"momentum_formula_{year}", "00"] == pytest.approx(expected, abs=0.005)
        assert summary[f"momentum_projection_{year}", "00"] == pytest.approx(
            summary[f"momentum_formula_{year}", "00"], rel=0.005
        )
    assert len(summary["years_in_tokyo_female"]) == 47

    real("japan2020.yaml")
    assert rules_run(real.last) == []


def test_all_japanese_schedules_converge(real, tmp_path):
    people = real("japan2020.yaml", "medium/population.parquet") / "medium/population.parquet"
    run_script(
        "fit_schedules",
        "--moves",
        JAPAN / "tidy/migration2025_by_age.csv",
        "--population",
        people,
        "--output",
        tmp_path / "fits.csv",
    )
    fits = pd.read_csv(tmp_path / "fits.csv").query("nationality == 'japanese'")
    assert fits["converged"].sum() == 94
    assert fits["e_percent"].median() <= 8


def test_variants(real):
    levels = ["low", "medium", "high"]
    names = [["medium" if f == m == "medium" else f"{f}_{m}" for m in levels] for f in levels]
    every = [*np.ravel(names), "inflow_low", "inflow_high"]
    results = real("variants.yaml", *(f"{name}/national.parquet" for name in every))
    totals = {name: summed(results / name / "national.parquet", "year") for name in every}
    assert len({each[2020] for each in totals.values()}) == 1
    last = np.array([[totals[name][2070] for name in row] for row in names])
    assert (np.diff(last, axis=0) > 0).all() and (np.diff(last, axis=1) < 0).all()
    assert totals["inflow_low"][2070] < last[1, 1] < totals["inflow_high"][2070]
    assert last[2, 1] == pytest.approx(95.49e6, rel=0.006)
    assert len(list(results.glob("assumptions/fertility/[hl]*"))) == 2


def test_five_models(real):
    results = real("migration_models.yaml", "comparison.xlsx")
    totals = {
        name: summed(results / name / "population.parquet", "year", "region")[2040]
        for name in ("rogers", "pool", "biregional", "net")
    }
    errors = {name: gap(each, totals["rogers"]).mean() for name, each in totals.items()}
    assert max(errors["pool"], errors["biregional"]) < min(0.6, errors["net"] / 2)
    rows = next(
        rows for name, rows in sheets(results / "comparison.xlsx").items() if name.endswith("MAPE")
    )
    heads, in_2040 = (next(row for row in rows if word in row) for word in ("プールモデル", 2040))
    assert in_2040[heads.index("純移動率モデル")] == pytest.approx(errors["net"])


def test_own_assumptions(real):
    results = real("own_assumptions.yaml", "medium/tables.xlsx")
    assert not any(
        "ipss" in name
        for name in json.loads((results / "medium/record.json").read_text(encoding="utf-8"))[
            "inputs"
        ]
    )
    assert summed(results / "medium/national.parquet", "year")[2050] == pytest.approx(
        104.69e6, rel=0.02
    )


def test_koike1990(real):
    totals = summed(
        real("koike1990.yaml", "medium/checks.json") / "medium/population.parquet", "year", "region"
    )
    index = totals[2010] / totals[1990] * 105.5 / (totals[2010].sum() / totals[1990].sum())
    printed = pd.read_csv(
        ROOT / "resources/koike_table2_index_2010.csv", dtype={"region": str}
    ).set_index("region")
    assert (index - printed["official_constant_rates"]).abs().mean() < 1.0


def test_the_cutoff_of_2020_still_runs_by_nationality(real):
    results = real("japan2020.yaml", "medium/tables.xlsx", config=["data_cutoff=2020"])
    assert len(summed(results / "medium/population.parquet", "nationality")) == 2
    notes = json.loads((results / "medium/record.json").read_text(encoding="utf-8"))["notes"]
    assert "inputs.moves_by_age starts after data_cutoff 2020, and is hidden." in notes


def test_a_local_vision(real):
    results = real("local_vision.yaml", "vision/checks.json")
    indicators = pd.read_parquet(results / "vision/indicators.parquet").query(
        "region == '05' and year == 2040"
    )
    assert indicators.query("measure == 'tfr_vital'")["value"].item() == pytest.approx(2.1)
    assert indicators.query("measure.str.startswith('net_')")["value"].abs().max() < 1e-6


def test_japan2025(real):
    results = real("japan2025.yaml", "medium/tables.xlsx", "medium/assumptions.xlsx")
    base = summed(results / "medium/population.parquet", "year", "region", "nationality")[
        2025
    ].unstack()
    np.testing.assert_allclose(base.sum(axis=1), census2025()["total"], rtol=0, atol=1e-6)
    assert base["foreign"].sum() == pytest.approx(3_840_039, rel=0.001)
    assert (base >= census2025()[base.columns]).all(axis=None)
    components = pd.read_parquet(results / "medium/components.parquet")
    first = components.query("year == 2026").groupby("nationality").sum(numeric_only=True)
    assert first["births"]["japanese"] == pytest.approx(671_270, rel=0.04)
    assert first["deaths"]["japanese"] == pytest.approx(1_589_533, rel=0.04)
    assert 200_000 < first["net_international"].sum() < 400_000
    cover = str(next(iter(sheets(results / "medium/tables.xlsx").values())))
    assert "(2045)年に1.25" in cover and "(2035)年に200,000人" in cover
    homes = pd.read_csv(results / "medium/households.csv", dtype={"region": str})
    counted = homes.query("year == 2025").set_index("region")
    assert counted.loc["00", "households":"one_person_75"].tolist() == [
        57_181_619,
        23_689_024,
        7_528_033,
        4_718_891,
    ]
    assert counted["households"].equals(households2025()) and homes["year"].max() == 2045


def test_regional_migration_does_not_lean(real, tmp_path):
    scenarios = {"closed": {"migration": {"closed": True}}}
    scenarios |= {
        name: {"migration": {"probabilities": name}}
        for name in ("rogers_ledent", "option1", "period_cohort")
    }
    file = write_settings(
        tmp_path / "own.yaml", {"extends": "japan2025.yaml", "scenarios": scenarios}
    )
    results = real(file, *(f"{name}/checks.json" for name in ("medium", *scenarios)))
    main, closed = (
        pd.read_parquet(results / name / "components.parquet") for name in ("medium", "closed")
    )
    net = main.query("year == 2050").groupby("region")["net_internal"].sum()
    assert (net > 0).sum() <= 14 and net["05"] < 0 < net["13"]
    assert not closed[["net_internal", "net_international"]].any(axis=None)
    assert main.query("region == '47' and age >= 85 and year == 2026")["net_internal"].sum() < 50
    akita = main.query("region == '05' and year == 2032").groupby("age").sum(numeric_only=True)
    rates = akita["net_internal"] / akita["start"]
    assert rates[[15, 16, 17]].abs().max() < 0.01 and rates[18] < -0.1
    foreign = main.query("nationality == 'foreign' and year == 2031")
    assert foreign.query("age > 0 and start >= 10").eval("out_migrants / start").max() < 0.5
    assert foreign.groupby("region")["net_internal"].sum()[["01", "27"]].abs().max() < 3000
