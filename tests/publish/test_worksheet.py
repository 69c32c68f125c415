"""The live worksheet, recalculated by LibreOffice and held against suikei's own paths."""

import shutil
import zipfile
from dataclasses import replace
from functools import cache

import numpy as np
import openpyxl
import pytest
import yaml
from numpy.testing import assert_allclose

import small_country as country
from suikei.publish import worksheet
from suikei.runs.municipal import Prefectures
from suikei.runs.vision_paths import ScenarioPaths, build_visions
from suikei.settings.local import Local
from suikei.settings.parse import overridden, validate
from suikei.settings.vision import Goal
from workbooks import assert_fit_for_excel
from worksheets import named, population, recalculated, typed

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice"),
]

GROUP = '=甲"圏域'
TOLERANCES = {"13": 0.01, "01303": 0.005, "group": 0.005}
TFR, BALANCE = {"tfr": {2033: 2.07}}, {"net_migration_zero_by": 2032}
ADDED = {
    "added_migrants": [
        {"years": [2023, 2031], "ages": [20, 34], "per_year": 1500.5},
        {"years": [2027, 2028], "ages": [0, 7], "per_year": 400},
    ]
}
LEVERS = {"tfr": TFR, "balance": BALANCE, "added": ADDED, "all": TFR | BALANCE | ADDED}
ROW = {"B10": 2026, "C10": 2030, "D10": 20, "E10": 39, "F10": 10}
WRONG = {
    "text": ({"B5": "1.8人"}, "Total fertility rate: type a number"),
    "error": ({"B5": "=1/0"}, "Total fertility rate: type a number"),
    "era": ({"B5": 1.8, "B6": 22}, "Year it is reached: type a Western year"),
    "past": ({"B7": 2020}, "Year when migration balances: type a Western year"),
    "half": ({"B11": 2026, "F11": 10}, "Added migrants 2: fill in all five"),
    "swapped": (ROW | {"D10": 40}, "Added migrants 1: put the earlier year"),
    "exodus": (ROW | {"F10": -1e7}, "More people would leave"),
}


@cache
def scenario(step, end_year):
    run = country.Run({"end_year": end_year, "step": step})
    prefectures = Prefectures(run.assumed, run.settings, run.accounts)
    towns = {} if end_year % 5 else prefectures.build_towns(country.towns())
    goals = {"13": Goal(population=1_000_000, year=2033, ages=(25, 44))}
    changes = {"groups": {"group": {"01202": 9.0, "01303": 1.0}}, "language": "en"}
    changes["vision"] = run.settings.vision.model_copy(update={"goals": goals})
    return ScenarioPaths(run.assumed, run.settings.model_copy(update=changes), towns)


def scenario_of(code, step):
    return scenario(step, 2042 if code == "13" else 2040)


def vision_of(code, step=1):
    medium = scenario_of(code, step)
    settings = medium.settings.model_copy(update={"visions": [code]})
    return build_visions({}, {"medium": medium}, settings)[0]


def totals(code, step=1, **levers):
    path = scenario_of(code, step).path(code, Local(**levers) if levers else None)
    return [path.total(year) for year in range(2020, 2041, 5)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, settings = tmp_path_factory.mktemp("worksheets"), scenario(1, 2040).settings
    worksheet.write(folder, [vision_of(code) for code in [*TOLERANCES, "13303"]], settings)
    japanese = settings.model_copy(update={"language": "ja"})
    worksheet.write(folder, [replace(vision_of("01", step=5), name=GROUP)], japanese)
    return folder


@pytest.fixture(scope="module")
def books(folder):
    def copy(code, name, local=None, **cells):
        return typed(folder / f"{code}_worksheet.xlsx", folder / f"{name}.xlsx", local, **cells)

    files = [copy(code, code) for code in [*TOLERANCES, "01"]]
    files += [copy(c, c + name, Local(**LEVERS[name])) for c in TOLERANCES for name in LEVERS]
    files += [copy("01303", name, **cells) for name, (cells, _) in WRONG.items()]
    files += [
        copy("01", "01all", Local(**LEVERS["all"])),
        copy("01303", "no_year", B5=2.07, B15=10_000, B16=2030, O4=2025),
        copy("01303", "too_many", B10=2026, C10=2039, D10=20, E10=39, F10=1400),
        copy("01303", "not_too_many", B10=2026, C10=2039, D10=20, E10=39, F10=100),
        copy("01303", "half_goal", B15=10_000),
        copy("01303", "goal_in_thousands", B15=60, B16=2030),
        copy("01303", "goal_with_a_digit_more", B15=9 * totals("01303")[0], B16=2030),
        copy("01303", "goal_between", B15=10_000, B16=2033),
    ]
    return recalculated(files, folder)


@pytest.mark.parametrize("code", TOLERANCES)
def test_untouched_it_gives_the_baseline(books, code):
    assert_allclose(population(books[code]), totals(code), rtol=0, atol=0.01)


@pytest.mark.parametrize("lever", LEVERS)
@pytest.mark.parametrize("code", TOLERANCES)
def test_levers_give_suikeis_own_path(books, code, lever):
    expected, usual = np.array(totals(code, **LEVERS[lever])), totals(code)
    gap = np.abs(population(books[code + lever]) - expected)
    assert (gap < TOLERANCES[code] * expected).all()
    assert gap.max() < 0.1 * np.abs(expected - usual).max()


def test_a_prefecture_in_five_year_steps(books):
    assert_allclose(population(books["01all"]), totals("01", 5, **LEVERS["all"]), rtol=0.002)


@pytest.mark.parametrize("code", [*TOLERANCES, "01"])
def test_stored_values_are_those_that_the_formulas_give(folder, books, code):
    stored = openpyxl.load_workbook(folder / f"{code}_worksheet.xlsx", data_only=True)
    for sheet in stored:
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            value, place = books[code][sheet.title][cell.coordinate].value, (sheet, cell)
            if isinstance(value, int | float):
                assert cell.value == pytest.approx(value, rel=1e-9, abs=1e-5), place
            else:
                assert (cell.value or "").strip() == (value or "").strip(), place


def test_charts_are_stored_with_their_figures(folder):
    with zipfile.ZipFile(folder / "13_worksheet.xlsx") as file:
        lines, pyramid = (file.read(f"xl/charts/chart{n}.xml").decode() for n in (1, 2))
    assert f"<c:v>{int(totals('13')[-1])}." in lines and "<c:v>aged 0-4</c:v>" in pyramid


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_entry_gives_a_message_and_no_figures(books, name):
    assert WRONG[name][1] in books[name].worksheets[0]["A17"].value
    assert set(population(books[name])) == {"–"}


def test_a_tfr_without_a_year_takes_the_visions_and_says_so(books):
    assert_allclose(population(books["no_year"]), totals("01303", tfr={2040: 2.07}), rtol=0.001)
    assert "reached in 2040" in books["no_year"].worksheets[0]["A19"].value


def test_a_periods_migrants_typed_for_each_year_are_doubted(books):
    assert "very many added migrants" in books["too_many"].worksheets[0]["A19"].value
    assert "very many" not in books["not_too_many"].worksheets[0]["A19"].value


def test_a_typed_goal_is_compared(books):
    spare = population(books["no_year"])[2] - 10_000
    assert f"2030, with {spare:,.0f} to spare" in books["no_year"].worksheets[0]["A18"].value
    for wrong in ("half_goal", "goal_in_thousands", "goal_with_a_digit_more"):
        assert "Goal: type both" in books[wrong].worksheets[0]["A18"].value


def test_the_pyramid_is_of_the_chosen_year(books):
    rows = books["no_year"]["Checks"].iter_rows(values_only=True)
    bars = np.abs([row[1:5] for row in rows if str(row[0]).startswith("aged")])
    assert bars[:, :2].sum() == pytest.approx(population(books["no_year"])[1])
    assert bars[:, 2:].sum() == pytest.approx(totals("01303")[1])


def settings_text(book):
    return "\n".join(cell.value or "" for cell in book["For suikei"]["A"][4:])


@pytest.mark.parametrize(
    ("name", "goals"),
    [
        ("13", {"13": Goal(population=1_000_000, year=2033, ages=(25, 44))}),
        ("no_year", {"01303": Goal(population=10_000, year=2030)}),
        ("01303", {}),
        ("half_goal", {}),
        ("goal_between", {}),
    ],
)
def test_the_settings_shown_have_a_goal_that_suikei_can_solve(books, name, goals):
    text = settings_text(books[name])
    assert validate(yaml.safe_load(text)).vision.goals == goals
    assert ("goal is left out" in text) == (name == "goal_between")


@pytest.mark.parametrize("lever", ["", *LEVERS])
def test_the_settings_shown_are_the_typed_case(books, lever):
    text = settings_text(books["13" + lever])
    assert "# suikei vision 13 --configfile my_case.yaml" in text
    settings = validate(yaml.safe_load(text))
    local = overridden(settings, settings.scenarios["my_case"], "the worksheet").local
    assert local["13"] == Local(**LEVERS.get(lever, {}))


def test_inputs_are_empty_open_and_validated_and_a_name_stays_text(folder):
    book = openpyxl.load_workbook(folder / "01_worksheet.xlsx")
    sheet = book["試算"]
    assert set(book.defined_names) == {"tfr", "tfr_year", "population"}
    assert named(book, "tfr").value is None and named(book, "tfr_year").value is None
    opened = {c.coordinate for row in sheet.iter_rows() for c in row if not c.protection.locked}
    assert opened == {str(rule.sqref) for rule in sheet.data_validations.dataValidation}
    assert sheet["A1"].data_type == "s" and sheet["A1"].value.startswith(GROUP)


def test_it_says_what_it_leaves_out(folder):
    empty, short = (openpyxl.load_workbook(folder / f"{c}_worksheet.xlsx") for c in ("13303", "13"))
    assert "nobody lives here" in empty.active["A2"].value
    assert "short of the last year, 2042" in short.active["A3"].value


def test_every_sheet_of_the_sample_says_so(tmp_path):
    vision = vision_of("01303")
    vision.attrs["sample"] = True
    worksheet.write(tmp_path, [vision], validate({}))
    book = openpyxl.load_workbook(tmp_path / "01303_worksheet.xlsx")
    assert all("見本" in sheet["A3"].value for sheet in book)


def test_nothing_is_left_to_excels_defaults(folder):
    paths = list(folder.glob("*_worksheet.xlsx"))
    assert paths
    for path in paths:
        assert_fit_for_excel(path)
