"""`suikei vision`, groups, and scenarios with only towns' targets, as a planner meets them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import small_country as country
from suikei.errors import InputError
from suikei.workflow import batches
from suikei.workflow.plan import Plan
from support import write_settings
from workbooks import figures, sheets

pytestmark = pytest.mark.slow

NAMES = ["函館市", "当別町", "千代田区", "八王子市", "青ヶ島村", "那覇市"]
ADDED = {"years": [2023, 2030], "ages": [20, 34], "per_year": 100}


@pytest.fixture
def settings(suikei, tmp_path):
    tables = country.inputs() | country.towns()
    census, names = tables["municipal_census"], dict(zip(country.TOWNS, NAMES, strict=True))
    tables["municipal_census"] = census.assign(name=census["region"].map(names))
    tables = {role: table for role, table in tables.items() if "moves" not in role}
    return {
        "inputs": country.write_inputs(tmp_path / "data", tables),
        "language": "en",
        "step": 5,
        "end_year": 2040,
        "outputs": ["tables"],
        "municipalities": {"tables": False},
    }


def written():
    return {path: path.stat().st_mtime_ns for path in Path("results").rglob("*.*")}


def test_a_vision_alone_is_that_of_a_whole_run_and_neither_repeats_the_other(suikei, settings):
    settings |= {
        "visions": ["当別町", "八王子市"],
        "scenarios": {
            "mine": {"local": {"当別町": {"added_migrants": [ADDED]}}},
            "theirs": {"local": {"八王子市": {"tfr": {2140: 1.8}}}},
        },
    }
    write_settings(Path("config.yaml"), settings)
    status, printed = suikei("vision", "当別町")
    assert status == 0, printed
    assert {path.name[:5] for path in Path("results/visions").iterdir()} == {"01303"}
    assert not Path("results/medium/tables.xlsx").exists()
    alone = pd.read_csv("results/visions/01303.csv")
    last = alone.query("year == 2040").set_index("scenario")["population"]
    assert "theirs" not in last and last["mine"] > last["baseline"]
    assert all(f"{last[path]:,.0f} people in 2040" in printed for path in ("baseline", "mine"))
    assert "当別町 (" in printed and "01303.xlsx" in printed and "01303.csv" in printed
    assert "only for other areas, so they are not in the vision: theirs." in printed
    assert "target_year" not in printed and "town_upheaval" not in printed
    assert "no page of households for 当別町" in printed and "inputs.household_counts" in printed

    before = {path: at for path, at in written().items() if path.suffix == ".parquet"}
    status, printed = suikei("run")
    assert status == 0 and before.items() <= written().items()
    pd.testing.assert_frame_equal(pd.read_csv("results/visions/01303.csv"), alone)
    assert printed.count("[target_year]") == 1
    assert "only in towns' visions and tables: mine, theirs" in printed
    assert not Path("results/mine").exists()

    before = written()
    assert "up to date" in suikei("vision", "当別町")[1]
    assert "up to date" in suikei("run")[1]
    assert written() == before


def test_a_batch_is_asked_for_only_while_it_is_as_it_was_written(settings):
    def job(*names, **changes):
        return Plan(settings | changes, names).settings.visions

    def write(*names):
        plan = Plan(settings, names)
        batches.note(plan.settings.visions, plan.results, plan.settings_digest)

    write("北海道の全市町村")
    write("那覇市")
    assert job("当別町") == ["01202", "01303"] and job("那覇市") == ["47201"]
    assert job("当別町", vision={"tfr": 1.8}) == ["01303"]
    write("函館市", "那覇市")
    assert job("当別町") == ["01303"]


def test_other_areas_goals_and_targets_are_no_fault(settings):
    goal = {"population": 1e5, "year": 2040}
    settings |= {
        "groups": {"道南": ["函館市", "当別町"]},
        "vision": {"goals": {"八王子市": goal, "道南": goal}},
        "local": {"那覇市": {"tfr": {2030: 2}}},
    }
    plan = Plan(settings, ["道南", "東京都", "北海道の全市町村"])
    assert plan.settings.visions == ["01202", "01303", "13", "道南"]
    assert list(plan.settings.vision.goals) == ["道南"]
    assert list(plan.settings.local) == ["47201"]


@pytest.mark.parametrize(
    ("name", "has_towns", "cure"),
    [
        ("八王寺市", True, "Did you mean `八王子市`"),
        ("道南圏", True, "Did you mean `道南圏域`"),
        ("北海道の全市町", True, "Did you mean `北海道の全市町村`"),
        ("どこか", True, "name in full"),
        ("函館市", False, r"table 2-7.*suikei init \. --data FOLDER --replace"),
        ("北海度", False, "Did you mean `北海道`"),
    ],
)
def test_a_name_that_is_not_known_gets_a_cure(settings, name, has_towns, cure):
    if not has_towns:
        del settings["inputs"]["municipal_census"], settings["municipalities"]
    with pytest.raises(InputError, match=cure):
        Plan(settings | {"groups": {"道南圏域": ["北海道"]}}, [name])


def test_outside_a_working_folder(suikei):
    status, printed = suikei("vision", "秋田県")
    assert status == 1 and "suikei init" in printed


MISTAKES = [
    ({"groups": {"圏": ["函館市", "当別市"]}}, "groups.圏.*Did you mean `当別町`"),
    ({"groups": {"圏": ["函館市", "01202"]}}, "函館市 .* twice"),
    ({"groups": {"圏": []}}, "groups.圏"),
    ({"groups": {"那覇市": ["函館市", "当別町"]}}, "has that name already"),
    ({"groups": {"那覇市": ["北海道", "沖縄県"]}}, "has that name already"),
    (
        {
            "groups": {"圏": ["函館市", "当別町"]},
            "visions": ["圏"],
            "local": {"圏": {"tfr": {2030: 2}}, "当別町": {"tfr": {2030: 1.8}}},
        },
        "当別町 .* targets twice",
    ),
]


@pytest.mark.parametrize(("mistake", "message"), MISTAKES)
def test_mistakes_in_groups(settings, mistake, message):
    with pytest.raises(InputError, match=message):
        Plan(settings | mistake)


def test_check_lists_every_groups_mistake(suikei, settings):
    groups = {"一": ["当別市"], "二": ["函館市", "よそ"]}
    write_settings(Path("config.yaml"), settings | {"groups": groups})
    status, printed = suikei("check")
    assert status == 1 and "groups.一: `当別市`" in printed and "groups.二: `よそ`" in printed


@pytest.mark.parametrize(("town", "is_warned"), [("函館市", False), ("青ヶ島村", True)])
def test_check_warns_only_of_the_towns_that_are_shown(suikei, settings, town, is_warned):
    write_settings(Path("config.yaml"), settings | {"visions": [town]})
    status, printed = suikei("check")
    assert status == 0 and printed.count("[town_upheaval]") == is_warned


def test_groups_subtotals_are_the_sums_of_their_printed_members(suikei, settings):
    groups = {"両端": ["北海道", "沖縄県"], "姉妹": ["当別町", "八王子市", "千代田区"]}
    mine = {"local": {"姉妹": {"added_migrants": [ADDED]}}}
    settings |= {"groups": groups, "municipalities": {}, "scenarios": {"mine": mine}}
    write_settings(Path("config.yaml"), settings)
    status, printed = suikei("run")
    assert status == 0, printed
    assert printed.count("WARNING: groups.姉妹: 北海道当別町") == 1

    def rows(book, sheet):
        table = next(rows for name, rows in sheets(book).items() if name.endswith(sheet))
        _heads, sides, values = figures(table, 2)
        return {name: row for (_code, name), row in zip(sides, values, strict=True)}

    north, tokyo, south = sorted(Path("results/medium/municipalities").glob("*.xlsx"))
    for sheet in ("_Population", "_Births"):
        main = rows("results/medium/tables.xlsx", sheet)
        np.testing.assert_array_equal(main["両端"], main["Hokkaido"] + main["Okinawa"])
        towns = rows(north, sheet) | rows(tokyo, sheet)
        for book in (north, tokyo):
            total = sum(towns[name] for name in groups["姉妹"])
            np.testing.assert_array_equal(rows(book, sheet)["姉妹"], total)
        np.testing.assert_array_equal(towns["Hokkaido"], towns["函館市"] + towns["当別町"])
        assert "姉妹" not in main | rows(south, sheet)
    by_age = figures(sheets(north)["G1_姉妹"], 3)[2]
    np.testing.assert_array_equal(by_age[0], rows(north, "_Population")["姉妹"])

    assert Path("results/mine/municipalities").is_dir()
    assert not Path("results/mine/tables.csv").exists()
    assert suikei("explain", "results/medium", "results/mine")[0] == 1
    assert not Path("difference.xlsx").exists()
