"""A planner's slips in the tables of groups and of needs."""

import numpy as np
import pandas as pd
import pytest

from suikei.language import localised
from suikei.notes import collected
from suikei.publish.districts.group_slips import check_grouping
from suikei.publish.districts.need_slips import check_need
from suikei.sources.districts.small_tables import read_small_table
from suikei.sources.metadata import IngestMetadata

TOWNS = dict(zip("松竹梅桜杉桐楓柳", (3, 4, 2, 5, 3, 2, 4, 3), strict=True))
NAMES = [f"{town}町{n + 1}丁目" for town, count in TOWNS.items() for n in range(count)]
SCHOOLS = [f"{'東西南北'[[*TOWNS].index(name[0]) % 4]}小" for name in NAMES]
SCHOOLS[11:14] = ["東小"] * 3  # one 町 is truly divided
CARE = {65: 0.03, 70: 0.06, 75: 0.12, 80: 0.26, 85: 0.48, 90: 0.73}


@pytest.fixture
def notes():
    with collected() as noted:
        yield noted


@pytest.mark.parametrize(
    ("names", "groups", "expected"),
    [
        (NAMES, SCHOOLS, []),
        (*zip(*sorted(zip(NAMES, SCHOOLS, strict=True)), strict=True), []),
        (NAMES, [f"{name}自治会" for name in NAMES], []),
        (sorted(NAMES), SCHOOLS, ["groups_misaligned"]),
        (NAMES, SCHOOLS[:1] + SCHOOLS[:-1], ["groups_misaligned"]),
        (NAMES, ["第2小", "第3小", "第４小", *SCHOOLS[3:]], ["dragged_names"]),
        (NAMES, [*SCHOOLS[:2], "第1小", "第2小", "第3小", *SCHOOLS[5:]], []),
    ],
)
def test_a_column_of_groups_that_excel_has_spoilt(names, groups, expected, notes):
    rows = pd.DataFrame({"grouping": "校区", "group": groups, "district": names, "share": 1.0})
    check_grouping(rows, NAMES, "x")
    assert [warning["name"] for warning in notes.warnings] == expected


def by_age(rates):
    return np.array([0, *rates.values()])[np.searchsorted([*rates], range(101), side="right")]


@pytest.mark.parametrize(
    ("need", "men", "women", "said"),
    [
        ("要介護", CARE, None, ""),
        ("要介護", {40: 0.004, 65: 0.043, 75: 0.32}, None, ""),
        ("保育", {0: 0.17, 1: 0.55, 3: 0.6, 6: 0}, None, ""),
        ("学童", {6: 0.5, 7: 0.45, 9: 0.2, 11: 0.05, 12: 0}, None, ""),
        ("検診", {}, {40: 0.4, 70: 0.2, 75: 0}, ""),
        ("x", {age: rate / 100 for age, rate in CARE.items()}, None, "highest rate is 0.73%"),
        ("x", CARE | {80: 0.026}, None, "from 2.60% to 48.00% at age 85"),
        ("x", CARE | {90: 0.073}, None, "from 48.00% to 7.30% at age 90"),
        ("x", CARE | {75: 0}, None, "no rate at age 75"),
        ("x", CARE | {90: 0}, None, "no rate at age 90"),
        ("要介護", dict(zip(CARE, [*CARE.values()][::-1], strict=True)), None, "Check the digits"),
        ("要介護", {}, CARE, "only one sex"),
        ("要介護", CARE, CARE | {90: 0.55}, "sexes are not swapped"),
    ],
)
def test_rates_of_an_unlikely_size_or_shape(need, men, women, said, notes):
    check_need(need, np.array([by_age(men), by_age(women or men)]), [*range(101)], "x")
    assert [said in localised(w["message"], "en") for w in notes.warnings] == [True] * bool(said)


def read(role, folder, *lines):
    (folder / "t.csv").write_text("\n".join(lines), encoding="utf-8")
    return read_small_table(role, [folder / "t.csv"])


@pytest.mark.parametrize(("ages", "count"), [("65+ 65+ 65+", 0), ("65-69 70-74 75+", 1)])
def test_needs_that_count_up_over_the_ages_were_dragged(ages, count, tmp_path):
    rows = [f"要介護{n},{age},0.1" for n, age in enumerate(ages.split(), 1)]
    assert len(read("need_rates", tmp_path, "項目,年齢,率", *rows).attrs["warnings"]) == count


def test_a_school_is_one_however_it_is_written(tmp_path):
    rows = ["a,第1小", "b,秋田市立第一小学校", "c,足立小"]
    table = read("district_groups", tmp_path, "町丁名,小学校区", *rows)
    assert table["group"].tolist() == ["第1小", "第1小", "足立小"]


def alike(tmp_path, role, text):
    (path := tmp_path / "x.csv").write_text(text, encoding="utf-8")
    warnings = IngestMetadata.of(read_small_table(role, [path])).warnings
    return [localised(each["message"]) for each in warnings if each["name"] == "alike_names"]


SIBLINGS = "東小 西小 第一小 第二小 第11小 本郷小 本郷台小 西本郷小 中町小 本町小 元町小 桜ヶ丘小"
SLIPS = (
    "本郷少 本郷少学校 仲町小 桜が丘小 さくらヶ丘小 サクラヶ丘小 第ニ小 第ー小 本郷 本郷中 本郷小小"
)


@pytest.mark.parametrize("slip", SLIPS.split())
def test_a_slip_in_a_groups_name(tmp_path, slip):
    def of(*names):
        rows = "".join(f"町{i},{name}\n" for i, name in enumerate(names))
        return alike(tmp_path, "district_groups", "町丁名,小学校区\n" + rows)

    assert not of(*SIBLINGS.split()) + of(*SIBLINGS.split(), "本郷学園", "さくら小")
    (text,) = of(*SIBLINGS.split(), slip)
    assert "x.csv" in text and f"`{slip}`" in text


@pytest.mark.parametrize(("other", "count"), [("要介互", 1), ("要支援", 0), ("要介護1", 0)])
def test_a_slip_in_a_needs_name(tmp_path, other, count):
    text = f"need,age,rate\n要介護,65,0.1\n{other},75,0.3\n"
    assert len(alike(tmp_path, "need_rates", text)) == count
