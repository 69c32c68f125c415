"""The tables of changes, groups, rates of need and estates."""

import random

import pandas as pd
import pytest

from suikei.errors import InputError
from suikei.settings.roles import ROLES
from suikei.sources.requirements import read_as
from suikei.tables.district_names import respelled
from table_files import save

CASES = {
    "district_changes": (
        "変更日,旧町丁名,新町丁名,割合\nR3.4.1,川端,川端東,25%",
        [["2021-04-01", "川端", "川端東", 0.25]],
    ),
    "district_groups": (
        "町丁名,小学校区,圏域,割合\n川端,東小,北,0.75\n川端,西小,北,0.25\n港町,西小,,",
        [
            ["小学校区", "東小", "川端", 0.75],
            ["圏域", "北", "川端", 1],
            ["小学校区", "西小", "川端", 0.25],
            ["小学校区", "西小", "港町", 1],
        ],
    ),
    "need_rates": (
        "項目,性別,年齢,率(%)\n介護,女,65～74歳,5\n介護,女,75歳以上,25\n学童,,6-11,50",
        [
            ["介護", "female", 65, 0.05],
            ["介護", "female", 75, 0.25],
            ["学童", "total", 6, 0.5],
            ["学童", "total", 12, 0],
        ],
    ),
    "estates": ("district,year,dwellings\n川端,令和12年,120戸", [["川端", 2030, 120]]),
}


def rows_of(text):
    return [line.split(",") for line in text.split("\n")]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("role", CASES)
def test_each_table_and_its_heads_alone(tmp_path, role, suffix):
    rows, path = rows_of(CASES[role][0]), tmp_path / f"table{suffix}"
    assert read_as(role, [save([["表題"], *rows], path)]).to_numpy().tolist() == CASES[role][1]
    empty = read_as(role, [save(rows[:1], path)])
    assert empty.empty
    assert not ROLES[role].missing_from(empty)


def test_what_clerks_write_for_a_school_makes_no_other_school(tmp_path):
    cells = ["東小", "〃", "同上", "西小学校", "東小学校", "西小", "－", "なし", "南・北小"]
    text = "\n".join(["町丁名,小学校区", *(f"d{i},{cell}" for i, cell in enumerate(cells))])
    table = read_as("district_groups", [save(text, tmp_path / "groups.csv")])
    found = table.groupby("group")["district"].sum().to_dict()
    assert found == {"東小": "d0d1d2d4", "西小学校": "d3d5", "南・北小": "d8"}


def test_a_childs_age_is_that_age_alone(tmp_path):
    path = save("項目,年齢,率\n保育,0歳児,.2\n保育,3～4歳,.8\n保育,5歳,.9", tmp_path / "needs.csv")
    rates = read_as("need_rates", [path]).set_index("age")["rate"].to_dict()
    assert rates == {0: 0.2, 1: 0, 3: 0.8, 5: 0.9, 6: 0}


def test_an_estate_that_is_there_twice_is_warned_of(tmp_path):
    path = save("町丁名,入居年,戸数\n川端,R9,40\n川端,令和9(2027)年,40", tmp_path / "estates.csv")
    table = read_as("estates", [path])
    assert len(table) == 2 and [w["name"] for w in table.attrs["warnings"]] == ["added_twice"]


def test_groups_in_long_form(tmp_path):
    path = save("grouping,group,district\nschool,East,川端\n", tmp_path / "groups.csv")
    assert read_as("district_groups", [path]).to_numpy().tolist() == [["school", "East", "川端", 1]]


@pytest.mark.parametrize(
    ("role", "text", "fault"),
    [
        ("need_rates", "need,age,rate\ncare,65+,18", "row 2, column 3: `18`"),
        ("need_rates", "need,age,rate\ncare,65+,", "Write a number"),
        ("need_rates", "need,age,rate\ncare,65+,.1\nCARE.,65+,.2", "repeats"),
        ("need_rates", "need,age,rate\ncare,65+,.1\ncare,75+,.2", "overlap"),
        ("need_rates", "need,age,rate\ncare,65+,.1\ncare,65+,.2", "row 3: repeats"),
        ("district_groups", "district,school\n川端,東\n川端,西", "more than 1"),
        ("estates", "district,year,dwellings\n川端,12,40", "Write a year"),
        ("estates", "district,year,dwellings\n川端,令和9年度,40", "first register with these"),
        ("estates", "district,year,dwellings\n川端,2027年10月,40", "first register with these"),
        ("estates", "district,year,dwellings\n川端,2027-2029,40", "first register with these"),
        ("need_rates", "need,age,rate\ncare,4,.9\ncare,5,.9", "row 3: .* from age 5 up"),
        ("need_rates", "need,age,rate\ncare,0,.2", "from age 0 up"),
        ("district_groups", "district,school\na,東小\nb,西小\nc,東小・西小", "row 4: .* several"),
        ("estates", "district,year\n川端,2030", "no row of heads"),
        ("district_changes", "date,old,new\n2021-04-01,川端,", "Write a name"),
    ],
)
def test_slips_are_refused(tmp_path, role, text, fault):
    with pytest.raises(InputError, match=fault):
        read_as(role, [save(text, tmp_path / "table.csv")])


@pytest.mark.parametrize("role", CASES)
def test_any_cells_give_a_table_or_a_message(tmp_path, role):
    draw, faults = random.Random(0), []
    for _ in range(40):
        rows = rows_of(CASES[role][0])
        row = draw.choice(rows)
        row[draw.randrange(len(row))] = draw.choice(["", "-1", "1e400", "計", "#N/A", "不詳", "率"])
        try:
            table = read_as(role, [save(rows, tmp_path / "table.csv")])
        except InputError as error:
            faults.append(str(error))
        else:
            assert not (table[ROLES[role].measures] < 0).any()
    assert faults
    assert all("table.csv" in fault for fault in faults)


def test_names_take_the_registers_spelling():
    table = pd.DataFrame({"old_district": ["旭ケ丘 12丁目", "川端"]})
    assert respelled(table, ["旭ヶ丘十二丁目"])["old_district"].tolist() == [
        "旭ヶ丘十二丁目",
        "川端",
    ]
