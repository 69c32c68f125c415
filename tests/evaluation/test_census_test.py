import json

import numpy as np
import pandas as pd
import pytest

import small_country as country
from planned import call_script
from suikei.errors import InputError
from suikei.evaluation import backtest, census_test
from suikei.evaluation.past import Past
from suikei.notes import SAMPLE_NOTICE
from suikei.settings.parse import validate
from suikei.tables.metadata import Provenance
from suikei.tables.tidy import to_table, with_metadata, write_table
from workbooks import sheets

pytestmark = pytest.mark.slow

TESTED = {"backtest": {"origins": [2010], "test_census": 2020}}


def actual():
    return country.truth()[2020]["people"].sum(axis=(0, 1, 2))


def official(factors, year=2020):
    axes = {"year": [year], "region": country.REGIONS}
    return {"official_latest": to_table(axes, population=actual() * factors)}


def scores(tables):
    rows = census_test.scores(country.inputs() | tables, validate(TESTED))
    table = pd.DataFrame(rows, columns=census_test.COLUMNS)
    by_model = ["share", "nation", "region", "region", "region"]
    assert table["by"].tolist() == by_model * 6 and set(table["year"]) == {2020}
    assert table["key"].tolist() == ["", "", *country.REGIONS] * 6
    assert table["cases"].tolist() == [3, 1, 1, 1, 1] * 6
    by_region = table["mean_error"].to_numpy().reshape(6, 5)[:, 2:]
    np.testing.assert_allclose(table["mape"][::5], np.abs(by_region).mean(axis=1))
    return table.set_index(["model", "origin", "by"]).sort_index()["mean_error"]


def test_shares_and_the_nation_are_scored_apart():
    axes = {"year": [2010, 2020], "sex": country.SEXES, "age": [0, 5], "region": country.REGIONS}
    earlier = to_table(axes, population=actual() * 0.97 / 4)
    errors = scores(official(1.02) | {"official_regional": earlier})
    assert errors["official", 2010, "nation"].item() == pytest.approx(-3)
    (trial,) = backtest.trials(Past(country.inputs()), validate(TESTED), "count", True)
    baseline = 100 * (trial.projected[-1].sum() / actual().sum() - 1)
    assert errors["baseline", 2010, "nation"].item() == pytest.approx(baseline)
    assert errors["official", 2015, "nation"].item() == pytest.approx(2)
    np.testing.assert_allclose(errors["official", 2015, "region"], 0, atol=1e-9)
    for origin in (2010, 2015):
        run = country.Run({"data_cutoff": origin, "end_year": 2020})
        ours = run.accounts.end[-1].sum(axis=(0, 1, 2))
        nation = ours.sum() / actual().sum()
        assert errors["default", origin, "nation"].item() == pytest.approx(100 * (nation - 1))
        np.testing.assert_allclose(
            errors["default", origin, "region"], 100 * (ours / actual() / nation - 1)
        )


def test_a_test_that_cannot_be_made():
    assert census_test.scores(country.inputs(), validate(TESTED | {"data_cutoff": 2015})) == []
    with pytest.raises(InputError, match=r"is 2025, and the censuses known are \[1980"):
        census_test.scores(country.inputs(), validate({"backtest": {"test_census": 2025}}))
    inputs = {role: country.inputs()[role] for role in ("birth_rates", "death_rates")}
    inputs["history"] = country.inputs()["history"].query("year >= 2010")
    with pytest.raises(InputError, match="the table: lacks a prefecture's population in 2020"):
        census_test.scores(inputs | official(1, year=2025), validate(TESTED))


def test_the_nations_errors_are_given_in_total_and_by_age():
    (trial,) = backtest.trials(Past(country.inputs()), validate(TESTED), "count", True)
    projected = trial.actual.copy()
    projected[:, :, 4] *= 0.9
    rows = backtest.errors("m", "count", [trial._replace(projected=projected)])
    signed = {row[3:6]: row[7] for row in rows if row[1] == "all"}
    assert (signed[5, "nation_age", 20], signed[5, "nation_age", 25]) == pytest.approx((-10, 0))
    share = trial.actual[0, :, 4].sum() / trial.actual[0].sum()
    assert signed[5, "nation", ""] == pytest.approx(-10 * share)


def test_the_test_census_stays_out_of_the_other_errors_and_has_its_own_sheets(tmp_path):
    flags = ["--settings", json.dumps(TESTED | {"ranges": {"trajectories": 100}})]
    for role in ("census", "history", "birth_rates", "death_rates"):
        write_table(country.inputs()[role], tmp_path / f"{role}.parquet")
        flags += [f"--input-{role.replace('_', '-')}", tmp_path / f"{role}.parquet"]
    files = {n: tmp_path / f"{n}.csv" for n in ("output", "official", "coverage", "ranges", "test")}
    words = [word for name, path in files.items() for word in (f"--{name}", path)]
    call_script("backtest", *map(str, flags + words))
    assert set(pd.read_csv(files["output"])["horizon"]) == {5}
    assert set(pd.read_csv(files["ranges"])["horizon"]) == {"5", "all"}

    book = ["--settings", '{"language": "en"}', "--output", tmp_path / "b.xlsx"]
    call_script("export_backtest", *map(str, ["--backtest", *words[1:6:2], *words[6:], *book]))
    by_name = {name.partition("_")[2]: rows for name, rows in sheets(tmp_path / "b.xlsx").items()}
    test = pd.read_csv(files["test"]).query("model == 'default' and origin == 2015")
    row = next(row for row in by_name["Test census"] if list(row[:2]) == ["2015–2020", "default"])
    assert list(row[2:]) == [test["mape"].iloc[0], test["mean_error"].iloc[1]]
    tokyo = next(row for row in by_name["Lean at the test"] if row[0] == "Tokyo")
    assert tokyo[2] == test["mean_error"].iloc[3]


def test_a_backtest_of_the_sample_says_so(tmp_path):
    quick = {"backtest": {"origins": [2010], "every_model": False}}
    flags = ["--settings", json.dumps(quick | {"ranges": {"method": "past_errors"}})]
    for role in ("census", "history", "birth_rates", "death_rates"):
        table = with_metadata(country.inputs()[role].copy(), Provenance(sample=True))
        write_table(table, tmp_path / f"{role}.parquet")
        flags += [f"--input-{role.replace('_', '-')}", tmp_path / f"{role}.parquet"]
    files = {name: tmp_path / f"{name}.csv" for name in ("output", "official", "coverage")}
    call_script("backtest", *flags, *(f"--{name}={path}" for name, path in files.items()))
    assert set(pd.read_csv(files["output"])["note"]) == {SAMPLE_NOTICE}
    book = ["--settings", '{"language": "en"}', "--output", tmp_path / "b.xlsx"]
    call_script("export_backtest", "--backtest", *files.values(), *book)
    assert all(SAMPLE_NOTICE in str(rows) for rows in sheets(tmp_path / "b.xlsx").values())
