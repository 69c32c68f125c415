"""What the editable workbooks and Suzuki's table say of their figures."""

import numpy as np
import pandas as pd
import pytest

from planned import call_script
from suikei.sources.read import read_files
from suikei.tables.cube import Cube
from suikei.tables.tidy import NATIONALITIES, SEXES


@pytest.mark.parametrize(("is_for_all", "label"), [(True, "total"), (False, "japanese")])
def test_one_schedule_of_fertility_is_labelled_as_what_it_is(is_for_all, label, tmp_path):
    axes = {"year": [2020, 2021], "nationality": ["total"], "age": [29, 30], "region": ["00"]}
    stored, book = tmp_path / "a.parquet", tmp_path / "a.xlsx"
    Cube(axes, {"fertility_rate": np.array(0.1)}, {"is_for_all_women": is_for_all}).write(stored)
    call_script(
        "export_editable", "fertility", "--assumption", stored, "--base", stored, "--output", book
    )
    assert set(read_files([book])["nationality"]) == {label}


@pytest.mark.parametrize(("has_ages", "leaving"), [(False, [2, 1]), (True, [np.nan] * 2)])
def test_a_change_that_was_not_observed_is_empty(has_ages, leaving, tmp_path):
    axes = {"stage": ["earlier", "latest"], "nationality": NATIONALITIES, "sex": SEXES}
    axes |= {"age": [0], "region": ["01", "02"]}
    values = {  # by stage, nationality and region
        "exposed": np.full((2, 2, 2), 100.0),
        "out_migrants": np.array([[[2, 3], [4, 6]], [[4, 3], [4, 6.0]]]),
        "in_migrants": np.array([[[0.5, 4.5], [5, 5]], [[3.85, 3.15], [5, 5]]]),
    }
    values = {name: each[:, :, None, None] for name, each in values.items()}
    Cube(axes, values, {"is_gross": True, "has_ages": has_ages}).write(tmp_path / "a.parquet")
    call_script(
        "migration_change", "--migration", tmp_path / "a.parquet", "--output", tmp_path / "a.csv"
    )
    table = pd.read_csv(tmp_path / "a.csv", index_col=["nationality", "sex"]).sort_index()
    assert table.loc["foreign", ["out_migration", "arrival_share"]].isna().all(axis=None)
    own = table.loc["japanese", "male"]
    np.testing.assert_allclose(own["out_migration"], leaving)
    np.testing.assert_allclose(own["arrival_share"], [np.nan, 0.45 / 0.9])
