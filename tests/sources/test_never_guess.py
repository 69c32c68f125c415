"""A unit, a key or a measure is what the file or the user states, and nothing is lost unsaid."""

import pytest
from openpyxl import Workbook

import publishers
from suikei.errors import InputError
from suikei.sources.counts import read_counts
from suikei.sources.file_options import FileOptions
from suikei.sources.read import read_files
from suikei.sources.requirements import read_as
from table_files import save


@pytest.fixture
def read(tmp_path):
    def read(rows, role=None, **stated):
        path = save(rows, tmp_path / "table.csv")
        statements = {path: FileOptions.from_words("the settings", **stated)}
        return read_as(role, [path], statements) if role else read_files([path], stated=statements)

    return read


def warned(table):
    return [warning["name"] for warning in table.attrs["warnings"]]


def with_unit(place, head, unit):
    heads, rows = ["year", head], [[2021, 2], [2022, 3]]
    return {
        "head": [["year", f"{head}（{unit}）"], *rows],
        "e-Stat's head": [["year", f"{head}【{unit}】"], *rows],
        "title": [[f"見通し（{unit}）"], heads, *rows],
        "declared": [[f"単位：{unit}"], [], heads, *rows],
        "row of units": [heads, ["", unit], *rows],
        "beside the heads": [[*heads, f"(単位:{unit})"], *([*row, ""] for row in rows)],
        "column": [[*heads, "unit"], *([*row, unit] for row in rows)],
        "remark": [[*heads, "備考"], [*rows[0], f"単位:{unit}"], [*rows[1], ""]],
        "note": [heads, *rows, [f"注) 単位は{unit}。"]],
    }[place]


PLACES = ["head", "e-Stat's head", "title", "declared", "row of units", "beside the heads"]
PLACES += ["column", "remark", "note"]
COUNTS = {"人": 1, "百人": 100, "1,000人": 1000, "万人": 1e4, "百万人": 1e6, "in thousands": 1000}
RATES = {"％": 0.01, "‰": 0.001, "人口千対": 0.001, "10万対": 1e-5, "per 1,000": 0.001}


@pytest.mark.parametrize("place", PLACES)
def test_a_unit_holds_wherever_it_is_stated(read, place):
    for measure, units in (("net_migrants", COUNTS), ("net_migration_rate", RATES)):
        for unit, size in units.items():
            table = read(with_unit(place, measure, unit))
            assert table[measure].tolist() == pytest.approx([2 * size, 3 * size]), unit


@pytest.mark.parametrize("place", [place for place in PLACES if place != "title"])
@pytest.mark.parametrize("unit", ["世帯", "%"])
def test_a_unit_that_is_not_of_people_is_refused_for_a_count(read, place, unit):
    with pytest.raises(InputError, match=r"unit|is not known"):
        read(with_unit(place, "net_migrants", unit))


@pytest.mark.parametrize(
    ("title", "size"),
    [
        ("外国人入国超過数 千人", 1000),
        ("Net inflow, thousands", 1000),
        ("年16万人のケース", 1),
        ("ケースA（10万人）", 1),
        ("千人未満は四捨五入", 1),
        ("前年比2%増", 1),
    ],
)
def test_a_number_in_a_title_is_not_a_unit(read, title, size):
    assert read([[title], ["year", "net_migrants"], [2021, 5]])["net_migrants"][0] == 5 * size


def test_each_measure_takes_the_unit_of_its_kind_and_only_once(read):
    rows = [["(単位:千人、%)"], ["year", "births", "share", "tfr"], [2021, 2, 5, 1.3]]
    table = read([*rows, [2022, "7人", "6%", 1.2]])
    assert table.to_numpy()[:, 1:].tolist() == [[2000, 1.3, 0.05], [7, 1.2, 0.06]]


@pytest.mark.parametrize(
    ("rows", "stated", "message"),
    [
        ([["(千人)"], ["year", "births"], [2021, 2], ["単位:万人"]], {}, "several units"),
        ([["year", "births", "unit"], [2021, 2, "千人"], [2022, 2, ""]], {}, "row 3.*no unit"),
        ([["year", "births(千人)"], [2021, 2]], {"unit": "万人"}, "another unit"),
        ([["year", "births"], [2021, 2]], {"measure": "deaths"}, "the file says births"),
        ([["year", "births"], [2021, 2]], {"year": 2020}, "the file says 2021"),
        (publishers.register_ages(), {"nationality": "japanese"}, "the file says foreign"),
        ([["year", "births"], [2021, 2]], {"unit": "dozens"}, "`unit: dozens` is not known"),
        ([["year", "man", "woman"], [2020, 81.5, 87.5]], {}, "nothing says what the figures are"),
        ([["2015年と2020年"], ["region", "population"], [13, 5]], {}, "several years"),
        ([["year", "births"], [2021, "1.250"], [2022, 980]], {}, "decimals or thousands"),
        (
            [row[1:] if len(row) > 3 else row for row in publishers.ipss_by_age()],
            {},
            "no column of ages",
        ),
        ([["year", "births", "出生数"], [2021, 2, 3]], {}, "columns 2 and 3 are both"),
        ([["年", "年度", "births"], [2021, 2020, 3]], {}, "different years"),
        ([["住民基本台帳"], *publishers.register_ages()[1:]], {}, "state `nationality:`"),
    ],
)
def test_what_is_unsaid_or_contradicted_is_asked(read, rows, stated, message):
    with pytest.raises(InputError, match=message):
        read(rows, **stated)


def test_a_user_can_state_what_the_file_does_not(read):
    stated = {"measure": "出生数", "unit": "千人", "year": 2024, "nationality": "日本人"}
    table = read([["region", "count"], [13, 84.2]], **stated)
    assert table.to_dict("records") == [
        {"year": 2024, "region": "13", "nationality": "japanese", "births": 84200}
    ]
    assert not table.attrs["warnings"]


def test_the_inputs_name_names_whole_counts_with_a_warning(read):
    assert warned(read([["year", "value"], [2021, 5]], "foreign_inflow")) == ["measure_assumed"]
    with pytest.raises(InputError, match="nothing says what the figures are"):
        read([["year", "man", "woman"], [2020, 81.5, 87.5]], "foreign_inflow")
    with pytest.raises(InputError, match="has no net_migrants"):
        read([["出生数の推移"], ["year", "男", "女"], [2020, 81, 77]], "foreign_inflow")


def test_a_table_of_the_japanese_is_not_taken_for_everyone(read):
    with pytest.raises(InputError, match="nationality is `japanese`"):
        read([["都道府県別 日本人人口"], *publishers.tidy()], "census")
    assert "nationality" not in read([*publishers.tidy(), ["注) 外国人住民を含む"]], "census")


def test_a_head_may_name_a_measure_with_its_labels(read):
    table = read(
        [["year", "総人口（男）", "日本人人口_男", "外国人／男(千人)"], [2020, 5000, 4000, 1]]
    )
    assert table.set_index("nationality")["population"].to_dict() == {
        "total": 5000,
        "japanese": 4000,
        "foreign": 1000,
    }


@pytest.mark.parametrize(
    ("rows", "told", "warnings"),
    [
        ([["year", "births", "era"], [2021, 2, "令和"]], "`era`", []),
        ([["year", "births", ""], [2021, 2, 7]], "Column 3", ["column_left_out"]),
        ([["", "year", "births"], [0, 2021, 2]], "Column 1", []),
        ([["year", "births", "deaths"], [2021, 2, ""]], "`deaths`", []),
        ([["year", "births"], [2021, 2], ["#2022", 3]], ": 3.", ["row_left_out"]),
        ([[2020, 1], ["year", "births"], [2021, 2]], ": 1.", ["row_left_out"]),
        ([["year", "births"], [2021, 2], ["令和4年", ""]], ": 3.", ["cells_without_figures"]),
        ([["year", "births"], [2021, 2], [2022, "…"]], ": 3.", ["cells_without_figures"]),
        (
            [["year", "measure", "value"], [2021, "births", 2], [2021, "marriages", 3]],
            "marriages",
            ["row_left_out"],
        ),
    ],
)
def test_whatever_is_left_out_is_said(read, rows, told, warnings):
    table = read(rows)
    assert table.to_dict("records") == [{"year": 2021, "births": 2}]
    assert [told in sentence for sentence in table.attrs["left_out"]] == [True]
    assert warned(table) == warnings


@pytest.mark.parametrize("mark", ["X", "", "…"])
@pytest.mark.parametrize("age", [5, "unknown"])
def test_a_gap_among_an_areas_ages_is_never_zero(read, mark, age):
    rows = [row for row in publishers.tidy() if row[1:4] != ["13", "male", age]]
    with pytest.raises(InputError, match=r"13 東京都, male, age .*has no figure"):
        read([*rows, [2020, "13", "male", age, mark]], "municipal_history")


def test_an_area_may_be_empty_with_a_warning_but_not_suppressed(read):
    def marked(mark):
        return [[*row[:4], mark] if row[1] == "13" else row for row in publishers.tidy()]

    assert warned(read(marked(""), "municipal_history")) == ["cells_without_figures"]
    with pytest.raises(InputError, match="has no figure"):
        read(marked("X"), "municipal_history")


@pytest.fixture
def book(tmp_path):
    """A workbook of three years' rates, read after `change` has been made to it."""

    def read(change, head="net_migration_rate"):
        workbook = Workbook()
        for row in [["year", head], [2021, 0.5], [2022, 0.25], [2023, 0.75]]:
            workbook.active.append(row)
        change(workbook.active)
        workbook.save(tmp_path / "book.xlsx")
        return read_files([tmp_path / "book.xlsx"])

    return read


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda sheet: sheet.cell(3, 2, "#DIV/0!"), "row 3, column 2: `#DIV/0!` is a formula's"),
        (lambda sheet: sheet.cell(4, 2, "#N/A"), "row 4, column 2: `#N/A`"),
        (lambda sheet: sheet.cell(4, 1, "#REF!"), "row 4: `#REF!` is not a year"),
        (lambda sheet: sheet.cell(3, 2, "=B2/2"), "never calculated"),
        (lambda sheet: sheet.merge_cells("B2:B3"), "merged over several rows"),
    ],
)
def test_a_cell_that_only_looks_like_a_figure_is_refused(book, change, message):
    with pytest.raises(InputError, match=message):
        book(change)


def test_a_hidden_sheet_is_left_out_and_a_hidden_row_is_doubted(book):
    def hide(sheet):
        old = sheet.parent.create_sheet("old")
        old.sheet_state = "hidden"
        old.append(["year", "net_migration_rate"])
        old.append([2030, 0.1])
        sheet.row_dimensions[3].hidden = True

    table = book(hide)
    assert table["year"].tolist() == [2021, 2022, 2023]
    assert warned(table) == ["hidden_sheet", "hidden_cells"]


def test_a_cell_shown_as_a_percentage_is_not_divided_again(book):
    def show_percent(sheet):
        sheet["B2"].number_format = "0.0%"

    assert book(show_percent, "入国超過率(%)")["net_migration_rate"].tolist() == [
        0.5,
        0.0025,
        0.0075,
    ]


def test_a_cover_may_state_the_unit(book):
    def cover(sheet):
        sheet.parent.create_sheet("cover", 0).append(["単位：千人"])

    assert book(cover, "births")["births"].tolist() == [500, 250, 750]


def test_the_analysis_reads_units_too_and_tells_of_columns_it_does_not_know(tmp_path):
    rows = [["region", "age", "population(千人)", "deaths", "to_b", "deths"], ["a", 0, 2, 3, 4, 5]]
    table = read_counts(save(rows, tmp_path / "rates.csv"))
    assert table.loc[0, ["population", "deaths", "to_b"]].tolist() == [2000, 3, 4]
    assert warned(table) == ["column_left_out"]
