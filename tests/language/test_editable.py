"""The editable workbooks, in either language, are read back as what they hold."""

import numpy as np
import pytest
from openpyxl import load_workbook

from planned import call_script
from suikei.sources.requirements import read_as
from suikei.tables.cube import Cube
from suikei.tables.tidy import NATIONALITIES, SEXES, to_array

YEARS, AGES = [2021, 2022], list(range(106))
MOTHERS = {"year": YEARS, "nationality": NATIONALITIES, "age": list(range(15, 50))}
BY_AGE = {"year": YEARS, "sex": SEXES, "age": AGES}
# The stored axes and measure, and the workbook's Japanese heads.
CASES = {
    "fertility": (MOTHERS | {"region": ["00"]}, "fertility_rate", "年次 国籍 年齢 年齢別出生率"),
    "mortality": (BY_AGE | {"region": ["00"]}, "qx", "年次 男女 年齢 死亡確率"),
    "foreign_inflow": (BY_AGE, "net_migrants", "年次 男女 入国超過数"),
    "japanese_migration": (BY_AGE, "net_migration_rate", "男女 年齢 入国超過率"),
    "naturalisation": (BY_AGE, "naturalisation_rate", "男女 年齢 帰化率"),
}


@pytest.mark.parametrize("language", ["ja", "en"])
@pytest.mark.parametrize("role", CASES)
def test_a_workbook_is_read_back(tmp_path, role, language):
    axes, measure, heads = CASES[role]
    values = np.random.default_rng(1).uniform(0, 0.01, [len(labels) for labels in axes.values()])
    stored, book = tmp_path / "stored.parquet", tmp_path / "book.xlsx"
    Cube(axes, {measure: values}, {"rates_after": None, "sample": True}).write(stored)
    files = ["--assumption", stored, "--base", stored, "--output", book]
    call_script("export_editable", role, *files, "--settings", f'{{"language": "{language}"}}')

    title, notice, head, first, *_rest = load_workbook(book).active.values
    assert f"inputs.{role}" in title[0]
    if language == "ja":
        assert "の仮定" in title[0] and "見本" in notice[0] and list(head) == heads.split()
        assert {"男", "日本人"} & set(first)
    else:
        assert head[-1] == measure and {"male", "japanese"} & set(first)
    gone = {"foreign_inflow": "age"}.get(role, "region" if "region" in axes else "year")
    expected = values[0] if gone == "year" else values.sum(axis=-1)
    table = read_as(role, [book])
    kept = {key: labels for key, labels in axes.items() if key != gone}
    np.testing.assert_allclose(to_array(table, measure, kept), expected, rtol=1e-12)
    assert table.attrs["warnings"] == []
