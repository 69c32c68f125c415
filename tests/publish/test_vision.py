import numpy as np
import pandas as pd
import pytest
import yaml
from openpyxl import load_workbook

from suikei.evaluation.town_ranges import PastErrors
from suikei.projection.engine import Accounts
from suikei.publish.figures import FLOWS, Figures
from suikei.publish.sheets import title_of
from suikei.publish.vision import published_persons, write
from suikei.settings.local import Local
from suikei.settings.schema import Settings
from suikei.tables.cube import Cube
from suikei.tables.tidy import to_table
from vision_examples import censuses, goal, group, past_inputs, vision
from workbooks import assert_fit_for_excel, sheets

TOWN = vision(goal=goal(), caveats=["shock"], attrs={"is_estimate": True})
PREFECTURE = vision("05", "秋田県", 880_000.3)


def text_of(rows):
    return "\n".join(str(cell) for row in rows for cell in row if cell != "")


def book_of(folder, one, language="ja", **more):
    write(folder, [one], {}, Settings(language=language), {}, **more)
    return sheets(folder / f"{one.code}.xlsx")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("visions")
    write(folder, [TOWN, PREFECTURE], past_inputs(), Settings(), {})
    return folder


@pytest.mark.parametrize("one", [TOWN, PREFECTURE], ids=["town", "prefecture"])
def test_the_csv_has_one_row_for_each_path_and_year(folder, one):
    table = pd.read_csv(folder / f"{one.code}.csv").set_index(["scenario", "year"])
    assert table.index.is_unique
    for name, path in one.paths.items():
        rows = table.loc[name]
        assert list(rows.index) == list(range(2025, path.years[-1] + 1))
        assert list(rows.index[rows["interpolated"] == 0]) == path.years
        np.testing.assert_allclose(
            rows["population"][path.years], path.people.sum((1, 2)), atol=0.01
        )
    assert table.loc["official", 2030]["population"] == (880_000 if one is PREFECTURE else 28_000)


def test_the_first_page_states_targets_doubts_and_an_estimated_base(folder):
    town, prefecture = (text_of(sheets(folder / f"{c}.xlsx")["概要"]) for c in ("05201", "05"))
    for said in (
        "2030年に1.50、2045年に1.85",
        "2040年以降はゼロ",
        "急な変動",
        "推定値",
        "80%範囲がない",
        "公表値ではなく推定値",
    ):
        assert said in town
    assert "2025年の30,000人（推定）から2060年には17,676人（41.1％減）" in town  # 0.985 ** 35
    assert "88.0万人" in prefecture and "推定値" not in prefecture and "注意" not in prefecture


def test_all_sheets_show_the_same_persons(folder):
    book = sheets(folder / "05201.xlsx")
    total = next(row for row in book["総人口"] if row[0] == 2040)[2]
    broad = next(row for row in book["年齢3区分"] if row[0] == "2040*")
    heads, *rows = (row for row in book["各歳・各年1"] if row[2] != "")
    assert "2041†" in heads
    single = np.array([row[heads.index(2040)] for row in rows]).reshape(3, -1)
    assert total == broad[1] == sum(broad[2:5]) == single[0, 0] == single[1:, 1:].sum()
    assert next(row for row in book["若年女性"] if row[0] == 2040)[2] == single[2, 21:41].sum()
    assert next(row for row in book["子ども"] if row[0] == 2040)[1] == single[0, 1:7].sum()
    by_group = np.add.reduceat(single[1:, 1:], range(0, 101, 5), axis=1)
    assert np.abs(by_group - TOWN.paths["baseline"].people[3]).max() < 1


def test_the_past_is_marked_as_observed_or_estimated(folder):
    book = sheets(folder / "05201.xlsx")
    assert [2020, 112, 310, -198, -38] in book["自然・社会増減"]
    assert "実績ではなく推定値" in text_of(book["年齢別純移動（推定）"])
    assert ["総数", -57, -76] in sheets(folder / "05.xlsx")["年齢別純移動"]


def test_every_sheet_prints_on_a4_and_charts_point_at_their_figures(folder):
    book = load_workbook(folder / "05201.xlsx")
    assert {sheet.page_setup.paperSize for sheet in book} == {9}
    (chart,) = book["概要"]._charts
    series = next(series for series in chart.series if series.tx.v == "基準推計")
    (name, across), (_, down) = (ref.numRef.f.split("!") for ref in (series.xVal, series.yVal))
    sheet = book[name.strip("'")]
    drawn = {x.value: y.value for (x,), (y,) in zip(sheet[across], sheet[down], strict=True)}
    assert (drawn[2010], drawn[2025], drawn[2060]) == (None, 30_000, 17_676)


def test_a_goal_comes_with_the_settings_that_run_it_forward(folder):
    book = sheets(folder / "05201.xlsx")
    page = text_of(book["目標人口"])
    assert "毎年124人" in page and "出生率だけでは届かない" in page and "scenarios" not in page
    lines = next(row[0] for row in book["目標の設定"] if str(row[0]).startswith("scenarios:"))
    added = [{"years": [2026, 2060], "ages": [20, 39], "per_year": 123.4568}]
    assert yaml.safe_load(lines)["scenarios"] == {
        "by_migrants": {"local": {"05201": {"added_migrants": added}}}
    }


def test_a_goal_out_of_reach_is_called_so_in_english_too(tmp_path):
    book = book_of(tmp_path, vision(name="Ko", goal=goal(by_migrants=None, trade_off=[])), "en")
    for name in ("Summary", "Goal"):
        assert "Even with the two together, the goal is out of reach." in text_of(book[name])
    assert not any("\u3040" <= char <= "\u9fff" for rows in book.values() for char in text_of(rows))


def test_an_empty_town_gets_the_reason_and_no_projection(tmp_path):
    book = book_of(tmp_path, vision(size=0, caveats=["empty"], natural=None, social=None))
    assert "推計できない" in text_of(book["概要"]) and "総人口" not in book


def test_figures_that_are_published_elsewhere_are_kept(tmp_path):
    people = np.add.reduceat(PREFECTURE.paths["baseline"].people[0], range(0, 101, 5), axis=1)
    counts = np.ceil(people).astype(int)
    book = book_of(tmp_path, PREFECTURE, published={"05": {2025: counts}})
    assert next(row for row in book["総人口"] if row[0] == 2025)[1:7] == [counts.sum()] * 6


def test_an_emptied_town_is_told_its_last_counts(tmp_path):
    inputs = {
        "municipal_history": censuses(["05201"], [2015], 100),
        "municipal_census": censuses(["05201"], [2020], 0),
    }
    write(
        tmp_path,
        [vision(size=0, caveats=["empty"], natural=None, social=None)],
        inputs,
        Settings(),
        {},
    )
    book = sheets(tmp_path / "05201.xlsx")
    assert "2015年には3,800人で、2020年には0人" in text_of(book["概要"]) and "総人口" not in book
    assert set(pd.read_csv(tmp_path / "05201.csv")["doubts"]) == {"empty"}


def test_a_town_is_told_of_its_prefectures_targets(tmp_path):
    town, added = (
        vision(),
        {"years": (2027, 2040), "ages": (20, 34), "per_year": 500, "sex": "female"},
    )
    town.paths["mine"] = town.paths["mine"]._replace(
        prefecture_targets=Local(added_migrants=[added])
    )
    said = "秋田県全体の目標（2027～2040年に、20～34歳の女性の転入超過を毎年500人"
    assert said in text_of(book_of(tmp_path, town)["概要"])


def test_areas_are_rounded_as_in_the_tables_of_their_scenario():
    def cubes(regions, people):
        axes = {"nationality": ["total"], "sex": ["male", "female"], "age": list(range(0, 90, 5))}
        axes["region"] = regions
        flows = dict.fromkeys(FLOWS, 0 * people[1:])
        return Cube({"year": [2025, 2030], **axes}, {"population": people}), Cube(
            {"year": [2030], **axes}, flows
        )

    people = np.random.default_rng(0).uniform(0, 50, (2, 1, 2, 18, 4))
    towns = cubes(["05201", "05202", "05203"], people[..., 1:])
    prefectures = cubes(["04", "05"], np.add.reduceat(people, [0, 1], axis=-1))
    parent = Figures.of(*prefectures, None)
    persons = published_persons(["05202"], prefectures[0], towns[0])
    assert (persons["05"][2030] == parent.counts[1, 0, ..., 1]).all()
    assert (persons["05202"][2030] == Figures.of(*towns, None, parent).counts[1, 0, ..., 1]).all()


@pytest.mark.parametrize(
    ("early", "late", "said", "reason"),
    [
        (-2586, 333, "年2,586人の転出超過、2055～2060年に年333人の転入超過", "転出する若者"),
        (-16.4, -7.4, "年16人の転出超過、2055～2060年に年7人の転出超過", "転出する若者"),
        (-100, -51, "年100人の転出超過、2055～2060年に年51人の転出超過", None),
        (40, -20, "年40人の転入超過、2055～2060年に年20人の転出超過", "転入元の人口"),
    ],
)
def test_net_migration_is_told_at_both_ends(tmp_path, early, late, said, reason):
    town = vision()
    town.paths["baseline"].net_migration[:] = 5 * np.linspace(early, late, 7)
    page = text_of(book_of(tmp_path, town)["概要"])
    assert f"2025～2030年に{said}" in page
    assert reason in page if reason else "政策の" not in page


def test_a_prefecture_shows_its_range_or_says_that_it_has_none(folder, tmp_path):
    rows = [("05", "total", 48e4, 56e4), ("05", "65+", 1, 2), ("04", "total", 3, 4)]
    intervals = pd.DataFrame(rows, columns=["region", "group", "lower", "upper"]).assign(year=2060)
    page = book_of(tmp_path, PREFECTURE, intervals=intervals)["概要"]
    ends = [[cell for cell in row[1:] if cell != ""] for row in page if "80%範囲の" in str(row[0])]
    assert ends == [[48], [56]] and "範囲がない" not in text_of(page)
    assert "80%範囲がない" in text_of(sheets(folder / "05.xlsx")["概要"])


@pytest.mark.parametrize(
    ("population", "year", "said"),
    [
        (30_000, 2050, "では2050年に24,543人で、目標に5,457人届かない"),  # 0.992 ** 25
        (20_000, 2050, "では2050年に24,543人で、目標を4,543人上回る"),
        (20_000, 2060, "は2060年より前に終わる"),
    ],
)
def test_the_users_path_is_set_against_the_goal(tmp_path, population, year, said):
    town = vision(goal=goal(population=population, year=year), attrs={"targets_only": ["mine"]})
    page = text_of(book_of(tmp_path, town)["概要"])
    assert f"「mine」{said}" in page and f"{population // 10_000}万人。" in page
    assert "そのほかは" not in page


def test_sources_are_named_and_a_goals_lines_are_on_its_own_page(tmp_path):
    town = vision(goal=goal(), attrs={"is_estimate": True, "observed_to": 2025})
    town.paths["goal_migrants"] = town.paths["balanced"]
    official = censuses(["05201"], [2015, 2030, 2045], 700).query("age >= 0")
    official.attrs["credits"] = ["ipss"]
    inputs = {"official_regional": official, "municipal_census": censuses(["05201"], [2020], 700)}
    write(tmp_path, [town], inputs, Settings(), {})
    book = load_workbook(tmp_path / "05201.xlsx")
    first, of_goal = ({s.tx.v for s in book[n]._charts[0].series} for n in ("概要", "目標人口"))
    assert {"社人研（平成30年推計）", "出生率2.07", "目標"} <= first
    assert of_goal - first == {"目標達成（移動で）"}
    contents = text_of(list(sheets(tmp_path / "05201.xlsx").values())[1])
    assert "日本の地域別将来推計人口" in contents and "日本の将来推計人口" not in contents
    assert "(2020)年までの実績" in contents


def test_a_group_is_the_sum_of_its_members_and_has_their_doubts(tmp_path):
    members = [vision(), vision("05202", "乙町", 900.4, caveats=["few_people"])]
    inputs = {
        "municipal_census": censuses(["05201", "05202"], [2020], 700.3),
        "official_regional": censuses(["05201", "05202"], [2015, 2030], 100).query("age >= 0"),
    }
    write(tmp_path, [*members, group(*members)], inputs, Settings(), {})
    *parts, whole = (sheets(tmp_path / f"{name}.xlsx") for name in ("05201", "05202", "甲乙圏域"))

    def totals(book):
        rows = [row for row in book["総人口"] if isinstance(row[0], int | float)]
        return np.array([[cell or 0 for cell in row[1:]] for row in rows])

    assert (totals(whole) == sum(map(totals, parts))).all() and totals(whole)[2, -1] == 7200
    assert next(row[1] for row in whole["構成地域"] if row[0] == "乙町") == 900
    assert "乙町は人口が少なく" in text_of(whole["概要"])
    assert "圏域には80%範囲がない" in text_of(whole["概要"])


def test_the_gap_from_the_official_projection_is_split_at_the_base(tmp_path):
    """30,000 is 4% below 31,250, and 4% of 25,000 is 1,000. Ours is 30,000.4 * 0.985 ** 25."""
    axes = {"year": [2020, 2025, 2050], "region": ["05201"]}
    inputs = {"official_latest": to_table(axes, population=np.array([[32e3], [31_250], [25e3]]))}
    members = [vision(), vision("05202", "乙町", 900)]
    write(tmp_path, [*members, group(*members)], inputs, Settings(), {})
    town, lacking, whole = (sheets(tmp_path / f"{n}.xlsx") for n in ("05201", "05202", "甲乙圏域"))
    assert [2050, 20_560, 25_000, -4440, -1000, -3440] in town["国の推計との比較"]
    assert "社人研（令和5年推計）は2050年に25,000人" in text_of(town["概要"])
    assert "2025年では1,250人少ない" in text_of(town["概要"])
    assert "出発点の違いで1,000人少なく、その後の見通しの違いで3,440人少なく" in text_of(
        town["概要"]
    )
    assert "国の推計には乙町だけの値がない" in text_of(lacking["概要"])
    assert "そろわない" in text_of(whole["概要"]) and "国の推計との比較" not in whole


def test_a_prefecture_shows_moves_at_home_and_abroad_its_foreigners_and_a_reversal(tmp_path):
    one = vision("05", "秋田県", 880_000)
    path = one.paths["baseline"]
    people = path.people[:, None] * np.reshape([0.98, 0.02], (2, 1, 1))
    at_home = np.full(people[1:].shape, -2000 / people[0].size)
    accounts = Accounts._make([0 * at_home] * len(Accounts._fields))
    accounts = accounts._replace(start=people[:-1], net_internal=at_home, end=people[1:])
    one.paths["baseline"] = path._replace(accounts=accounts, net_migration=np.full(35, 444.0))
    inputs = past_inputs()
    inputs["history"] = pd.concat([censuses(["05"], [2015], 9000), censuses(["05"], [2020], 7000)])
    write(tmp_path, [one], inputs, Settings(), {})
    page = text_of(sheets(tmp_path / "05.xlsx")["概要"])
    assert "年444人の転入超過（国内は年2,000人の転出超過、国外からは年2,444人の転入超過）" in page
    assert "外国人が2025年の17,600人（人口の2.0％）" in page and "実績と推計で逆" in page


def test_a_town_is_told_where_its_migration_comes_from(folder, tmp_path):
    write(tmp_path, [TOWN], {"municipal_census": censuses(["05201"], [2020], 700)}, Settings(), {})
    said = "住民基本台帳の年齢別人口の変化から"
    assert said in text_of(sheets(tmp_path / "05201.xlsx")["概要"])
    assert said not in text_of(sheets(folder / "05201.xlsx")["概要"])


def test_a_vision_has_no_other_areas_warnings(tmp_path):
    warnings = [
        {"name": "town_upheaval", "message": "双葉町", "regions": ["05201", "07546"]},
        {"name": "growth", "message": "of another town", "regions": ["05202"]},
        {"name": "growth", "message": "of its prefecture", "regions": ["05"]},
    ]
    write(tmp_path, [TOWN, PREFECTURE], {}, Settings(), {"warnings": warnings})
    for code in ("05201", "05"):
        record = text_of(sheets(tmp_path / f"{code}.xlsx")["担当者向けの記録"])
        assert [w["message"] in record for w in warnings] == [False, False, True]


def test_the_first_chart_has_the_chosen_lines_and_tells_a_scenario_from_a_path(tmp_path):
    town, once = vision(), {"years": (2028, 2028), "ages": (20, 34), "per_year": 8.3}
    town.paths["scenario:closed"] = town.paths.pop("mine")._replace(
        scenario="closed", targets=Local(added_migrants=[once])
    )
    write(tmp_path, [town], {}, Settings(vision={"chart": ["closed", "scenario:closed"]}), {})
    (chart,) = load_workbook(tmp_path / "05201.xlsx")["概要"]._charts
    assert [s.tx.v for s in chart.series][1:] == ["転入も転出もない場合", "closed（シナリオ）"]
    page = text_of(sheets(tmp_path / "05201.xlsx")["概要"])
    assert "2028年に、20～34歳の男女の転入超過を8人上乗せ" in page and "～2028" not in page


def test_a_town_has_the_range_of_its_past_errors(tmp_path):
    """In 2040 it has 30,000.4 * 0.985 ** 15 = 23,915; times exp(-0.15) and exp(0.075)."""
    errors = PastErrors(*np.array([[1000.0], [-1], [0.5], [20]]))
    page = book_of(tmp_path, vision(), town_errors=errors)["概要"]
    ends = [[cell for cell in row[1:] if cell != ""] for row in page if "80%範囲の" in str(row[0])]
    assert [own[1:] for own in ends] == [[20_584], [25_778]]


def test_plain_pages_come_first_and_the_sexes_share_a_scale(folder):
    book = load_workbook(folder / "05201.xlsx")
    is_appendix = [sheet["A1"].value.startswith("付録") for sheet in book]
    assert is_appendix == sorted(is_appendix) and book["各歳・各年1"]["A1"].value.startswith("付録")
    men, women = (chart.y_axis.scaling for chart in book["年齢別純移動（推定）"]._charts)
    assert men.min < 0 < men.max and (men.min, men.max) == (women.min, women.max)
    assert title_of(folder / "05201.xlsx") == "甲市 人口ビジョン"


def test_an_area_whose_official_figures_start_late_names_the_same_edition(tmp_path):
    rows = {"year": [2020, 2050, 2025, 2050], "region": ["05201", "05201", "05", "05"]}
    inputs = {"official_latest": pd.DataFrame(rows).assign(population=25e3)}
    write(tmp_path, [PREFECTURE], inputs, Settings(), {})
    assert "社人研（令和5年推計）は2050年" in text_of(sheets(tmp_path / "05.xlsx")["概要"])


@pytest.mark.parametrize("measure", ["births", "tfr"])
def test_the_baselines_fertility_is_set_beside_the_last_published(tmp_path, measure):
    """The town's first births are 0.006 of 30,000.4 a year."""
    rates = {"year": [2023, 2023, 2025], "region": ["05", "00", "00"], "tfr": [1.4, 1.3, 1.14]}
    inputs = past_inputs() | {"vital_statistics": pd.DataFrame(rates)}
    write(tmp_path, [TOWN, PREFECTURE], inputs, Settings(fertility={"gap_measure": measure}), {})
    town, prefecture = (sheets(tmp_path / f"{code}.xlsx") for code in ("05201", "05"))
    assert "公表値は2023年に1.40" in text_of(prefecture["概要"])
    assert "公表値は" not in text_of(town["概要"])
    for page in (text_of(book["出生率"]) for book in (town, prefecture)):
        assert "秋田県の公表値は2023年に1.40、基準推計は2025年に1.20" in page
        assert "全国の公表値は1.30から1.14" in page
        assert ("推計人口" in page) == (measure == "births")
    assert "2020年の実績が112人、基準推計では2025～2030年に年180人" in text_of(town["出生率"])


@pytest.mark.parametrize(("more", "said"), [(100, "700人多く"), (-100, "700人少なく"), (1, None)])
def test_the_migrants_that_come_with_higher_fertility_are_told(tmp_path, more, said):
    town = vision()
    net = town.paths["baseline"].net_migration + more
    town.paths["fertility"] = town.paths["fertility"]._replace(net_migration=net)
    book = book_of(tmp_path, town)
    page = text_of(book["概要"])
    assert f"基準推計より{said}" in page if said else "増えた世代" not in page
    assert "出生率が2040年に2.07になると" in text_of(book["影響度"])
    assert "目標" not in text_of(book["影響度"])


def test_nothing_is_left_to_excels_defaults(folder):
    paths = list(folder.glob("*.xlsx"))
    assert paths
    for path in paths:
        assert_fit_for_excel(path)
