import random
import struct
import zipfile

import pytest

import publishers
from suikei.errors import InputError
from suikei.sources import sheet
from suikei.sources.read import read_files
from suikei.sources.requirements import read_as
from support import run_script
from table_files import as_text, save

pytestmark = pytest.mark.slow


def changed(rows, row, column, value):
    rows[row][column] = value
    return rows


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            changed(publishers.census(), 12, 5, 1),
            r"row 13.*00 全国.*male.*ages add up to .* but the total says",
        ),
        (changed(publishers.census(), 13, 5, ""), "add up to"),
        (changed(publishers.register_flows(), 5, 5, 1), "entries add up to"),
        (publishers.census()[:-7], "missing, or the file is cut short"),
        (publishers.tidy()[:-1], "47 沖縄県, female, age 10 is missing"),
        ([*publishers.tidy(), publishers.tidy()[3]], "row 20.*more than once"),
        (changed(publishers.tidy(), 2, 4, -5), "row 3.*negative"),
        (changed(publishers.tidy(), 2, 4, "-"), "may mean zero or not known"),
        (changed(publishers.tidy(), 2, 4, "NaN"), "row 3, column 5: `NaN` is not a number"),
        (changed(publishers.tidy(), 2, 1, "48"), "`48` is not a prefecture"),
        (changed(publishers.estat(), 7, 7, "東京都"), "name and code disagree"),
        (changed(publishers.tidy(), 0, 4, "populaton"), "Did you mean `population`"),
        ([["age", "qx"], [0, 1.2]], "probability above 1"),
        (publishers.tidy()[:1], "no rows"),
        ("", "empty"),
        ("<!DOCTYPE html><p>Not found, sorry", "web page"),
        ("year;region;population\n2020;1;5.224\n", "decimal or thousands"),
        (as_text(publishers.tidy())[:-9], "cut short"),
    ],
)
def test_a_fault_is_named(rows, message, tmp_path):
    with pytest.raises(InputError, match=f"(?s)bad.csv.*{message}"):
        read_files([save(rows, tmp_path / "bad.csv")])


def test_all_faults_are_listed_at_once_without_a_traceback_or_an_output(tmp_path):
    rows = changed(changed(changed(publishers.tidy(), 2, 4, -5), 5, 4, "many"), 9, 2, "mail")
    done = run_script("ingest", save(rows, tmp_path / "bad.csv"), "--output", tmp_path / "out.csv")
    assert done.returncode == 1
    assert all(f"row {row}" in done.stderr for row in (3, 6, 10))
    assert "Traceback" not in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["bad.csv"]


def test_files_that_disagree_are_both_named(tmp_path):
    paths = [
        save(publishers.tidy(), tmp_path / "a.csv"),
        save(changed(publishers.tidy(), 2, 4, 9), tmp_path / "b.csv"),
    ]
    with pytest.raises(InputError, match=r"a\.csv: .* but 9 in .*b\.csv"):
        read_files(paths)


@pytest.mark.parametrize(
    ("role", "rows", "message"),
    [
        (
            "foreign_inflow_ages",
            [["sex", "age", "share"], *([s, a, 0.4] for s in "mf" for a in (0, 1))],
            "add up to 0.8000",
        ),
        ("mortality", publishers.tidy(), "cannot serve as inputs.mortality, as it has no qx"),
        ("fertility", [["year", "age", "fertility_rate"], [2020, 30, 95.5]], "not per thousand"),
    ],
)
def test_a_table_that_cannot_serve_is_refused(role, rows, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read_as(role, [save(rows, tmp_path / "table.csv")])


def test_limits(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(sheet.MAX_FILE_BYTES + 1)
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as package:
        package.writestr("xl/sharedStrings.xml", bytes(sheet.MAX_UNPACKED_BYTES + 1))
    with zipfile.ZipFile(tmp_path / "far.xlsx", "w") as package:
        package.writestr("xl/worksheets/sheet1.xml", '<c r="XFD1048576"><v>1</v></c>')
    codes = [f"{prefecture:02}{town}" for prefecture in range(1, 10) for town in range(300, 900)]
    save(
        [["year", "region", "population"], *([2020, code, 1] for code in codes)],
        tmp_path / "regions.csv",
    )
    save(changed(publishers.tidy(), 1, 0, 9999), tmp_path / "years.csv")
    (tmp_path / "cells.csv").write_text("year,births\n" + "1,1\n" * (sheet.MAX_CELLS // 2))
    (tmp_path / "wide.csv").write_text("year" + ",x" * sheet.MAX_COLUMNS + "\n2020,1\n")
    whole_sheet = struct.pack("<HHIIHHH", 0x200, 14, 0, 65536, 0, 256, 0)  # an .xls sheet's range
    (tmp_path / "far.xls").write_bytes(b"\xd0\xcf\x11\xe0" + whole_sheet)
    for name, message in {
        "cells.csv": "4,000,000 cells",
        "wide.csv": "16,384 columns",
        "far.xls": "4,000,000 cells",
        "huge.csv": "50 MB",
        "packed.xlsx": "unpacks",
        "far.xlsx": "cells",
        "regions.csv": "5,000 regions",
        "years.csv": "1850 to 2300",
    }.items():
        with pytest.raises(InputError, match=message):
            read_files([tmp_path / name])


LAYOUTS = [*publishers.LAYOUTS, "municipalities", "ipss_variants", "mergers", "api_reply"]
JUNK = [
    "",
    "-",
    "X",
    "***",
    "総数",
    "age",
    "年齢",
    "1e999",
    "-1",
    "0",
    "2020",
    "13",
    '"',
    "男",
    "=1+1",
    "9" * 30,
    "人口",
    *[
        "#REF!",
        "(千人)",
        "5%",
        "unit",
        "measure",
        "全国",
        "外国",
        "不詳",
        "2020年10月",
        "VALUE",
        "再掲",
    ],
]


def damaged(rows, rng):
    rows = [list(row) for row in rows]
    r = rng.randrange(len(rows))
    kind, c = rng.randrange(6), rng.randrange(len(rows[r]) or 1)
    if kind < 2 and rows[r]:
        rows[r][c] = rng.choice(JUNK)
    elif kind == 2:
        rows[r : r + 1] = [rows[r]] * rng.choice([0, 2])
    elif kind == 3:
        rows = [row[:c] + row[c : c + 1] * (2 * (r % 2)) + row[c + 1 :] for row in rows]
    data = bytearray(as_text(rows).encode())
    at = rng.randrange(len(data))
    return (
        data[:at]
        if kind == 4
        else data[:at] + bytes([rng.randrange(256)]) + data[at + 1 :]
        if kind == 5
        else data
    )


@pytest.mark.parametrize("layout", LAYOUTS)
def test_damage_gives_a_sound_table_or_a_clear_error(layout, tmp_path):
    rng, path, refused = random.Random(layout), tmp_path / "damaged.csv", 0
    for _ in range(30):
        path.write_bytes(damaged(getattr(publishers, layout)(), rng))
        try:
            table = read_files([path])
        except InputError as error:
            assert "damaged.csv" in str(error)
            refused += 1
        else:
            assert not (table.select_dtypes(float) < 0).any(axis=None)
            assert len(table)
            assert not table.select_dtypes(exclude=float).duplicated().any()
    assert refused > 2


@pytest.mark.parametrize(
    ("layout", "first_row", "columns"),
    [("census", 7, (4, 9)), ("register_ages", 2, (3, 7)), ("ipss_regional", 2, (5, 17))],
)
def test_a_changed_count_never_gets_past_printed_totals(layout, first_row, columns, tmp_path):
    rng = random.Random(2)
    for _ in range(25):
        rows = [row for row in getattr(publishers, layout)() if "札幌" not in str(row)]
        rows[rng.randrange(first_row, len(rows))][rng.randrange(*columns)] += rng.choice(
            [-1, 1, 90]
        )
        with pytest.raises(InputError, match="add up to"):
            read_files([save(rows, tmp_path / "changed.csv")])


def test_a_damaged_workbook_is_read_rightly_or_refused(tmp_path):
    path, rng = save(publishers.census(), tmp_path / "book.xlsx"), random.Random(3)
    clean, data = read_files([path]), path.read_bytes()
    for _ in range(40):
        at = rng.randrange(len(data))
        path.write_bytes(rng.choice([data[:at], data[:at] + b"\x55" + data[at + 1 :]]))
        try:
            assert read_files([path]).equals(clean)
        except InputError as error:
            assert "book.xlsx" in str(error)
