"""`suikei init --data`, on made-up files."""

import csv
import zipfile
from pathlib import Path

import pytest

import publishers
import small_country as country
from suikei.settings import parse
from suikei.sources.file_options import FileOptions
from suikei.sources.requirements import read_as
from suikei.tables.tidy import write_table
from suikei.workflow.scenarios import resolve


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "落とした 表/sub").mkdir(parents=True)
    return tmp_path / "落とした 表"


def put(path, rows):
    with path.open("w", encoding="cp932", newline="") as file:
        csv.writer(file).writerows(rows)


def put_table(path, table):
    write_table(table, path.with_name("new.csv"))
    path.with_name("new.csv").rename(path)


def settings():
    return resolve(parse.read_layers(Path("work/config.yaml")), [])[0]


def named():
    return {role: [one.path for one in own] for role, own in settings().inputs.items()}


def reasons():
    with Path("work/files.csv").open(encoding="utf-8-sig") as file:
        return {row["File"]: row["Why it is left aside"] for row in csv.DictReader(file)}


def test_files_are_known_by_content_and_the_rest_do_no_harm(suikei, folder):
    put(folder / "0123", publishers.census())
    put(folder / "sub/[7].pdf", publishers.census2025())
    put(folder / "3.xls", publishers.census2025("不詳補完値"))
    put(folder / "4.csv", publishers.census())
    wrong = publishers.census()
    wrong[-2][5] += 60
    put(folder / "5.csv", wrong)
    put(folder / "{6}.csv", publishers.ssds())
    (folder / "7.csv").write_bytes(b"%PDF-1.7\n" + bytes(range(256)))
    (folder / "8.xlsx").touch()
    for name, member in (("9", "word/document.xml"), ("10", "table.csv")):
        with zipfile.ZipFile(folder / name, "w") as archive:
            archive.writestr(member, "x")
    with (folder / "11.csv").open("wb") as file:
        file.truncate(10**9)

    status, printed = suikei("init", "work", "--data", folder)
    assert status == 0 and "starts from the 2025 census" in printed
    assert named() == {"census": ["sub/[7].pdf", "0123"], "census_imputed": ["3.xls"]}
    expected = {"4.csv": "copy", "5.csv": "add up", "{6}.csv": "Rename", "10": "archive"}
    expected |= dict.fromkeys(["7.csv", "8.xlsx", "9"], "no table") | {"11.csv": "larger"}
    assert {name for name, reason in reasons().items() if reason} == set(expected)
    assert all(expected[name] in reasons()[name] and name in printed for name in expected)
    assert "WARNING: A run cannot start without inputs.birth_rates" in printed


def test_the_settings_have_the_main_assumptions_and_project(suikei, folder, monkeypatch):
    tables = country.inputs()
    roles = ["birth_rates", "census", "death_rates", "history", "moves_by_age"]
    for number, role in enumerate(roles):
        put_table(folder / str(number), tables[role])
    printed = suikei("init", "work", "--data", folder)[1]
    assert named() == {role: [str(number)] for number, role in enumerate(roles)}
    main = parse.validate(parse.read_layers(parse.config_folder() / "japan2025.yaml"))
    assert settings().fertility.long_run_tfr == main.fertility.long_run_tfr
    assert settings().scenarios.keys() > main.scenarios.keys() - {"medium"}
    assert settings().mortality.target.female == 91.94  # IPSS 2023, medium
    assert "1. e-Stat, 国勢調査" in printed and "WARNING" not in printed

    monkeypatch.chdir("work")
    small = ["international.foreign_inflow={2035: 2000}", "end_year=2030", "outputs=[tables]"]
    others = [name for name in main.scenarios if name not in ("medium", "mortality_high")]
    status, printed = suikei("check", "--config", *small, f"without_scenarios={others}")
    assert status == 0, printed


def test_of_editions_that_disagree_the_later_holds(suikei, folder):
    put_table(folder / "c", country.inputs()["census"])
    rates = country.inputs()["birth_rates"]
    for name, first, last, rate in (
        ("1", 1990, 2015, 1),
        ("2", 2010, 2020, 2),
        ("3", 2012, 2014, 3),
    ):
        edition = rates[rates["year"].between(first, last)]
        put_table(folder / name, edition.assign(fertility_rate=rate / 100))
    suikei("init", "work", "--data", folder)
    stated = {
        folder / one.path: FileOptions.from_words("", **one.stated)
        for one in settings().inputs["birth_rates"]
    }
    by_year = read_as("birth_rates", list(stated), stated).groupby("year")["fertility_rate"].max()
    assert by_year.to_dict() == {year: 0.01 if year < 2010 else 0.02 for year in range(1990, 2021)}
    assert "later or a fuller" in reasons()["3"]


def test_parts_are_joined_and_what_is_no_whole_census_is_not_taken_for_one(suikei, folder):
    census, deaths = country.inputs()["census"], country.inputs()["death_rates"]
    put_table(folder / "1", census[census["region"] == "01"])
    put_table(folder / "2", census[census["region"] != "01"])
    put_table(folder / "one prefecture", census[census["region"] == "13"].assign(year=2025))
    put_table(folder / "projected", census.assign(year=2200))
    put_table(folder / "no deaths", deaths.drop(columns="deaths"))
    suikei("init", "work", "--data", folder)
    assert named() == {"census": ["2", "1"]}
    assert "only some" in reasons()["one prefecture"] and "pair" in reasons()["no deaths"]


def test_the_pages_of_a_reply_are_one_table(folder):
    from suikei.sources.folder.recognition import files_in, recognise

    pages = list(publishers.api_pages(10))
    for number, page in enumerate(pages):
        put(folder / str(99 - number), page)
    (download,), aside = recognise(files_in(folder, folder / "results"))
    assert len(download.paths) == len(pages) > 1 and not aside


def test_without_a_census_nothing_is_written(suikei, folder):
    put(folder / "1", publishers.vital_births())
    status, printed = suikei("init", "work", "--data", folder)
    assert status == 1 and "table 2-1" in printed and not Path("work").exists()
    assert "no folder" in suikei("init", "work", "--data", folder / "1")[1]


def test_settings_are_replaced_only_when_asked_and_speak_the_language(suikei, folder):
    put(folder / "1", publishers.census())
    suikei("init", "work")
    before = Path("work/config.yaml").read_bytes()
    assert suikei("init", "work", "--data", folder)[0] == 1
    assert suikei("init", "work", "--data", folder, "--replace", "--language", "ja")[0] == 0
    assert Path("work/config.old1.yaml").read_bytes() == before
    assert Path("work/config.yaml").read_text("utf-8").startswith("# 2020年国勢調査")
    assert settings().language == "ja"


def test_the_towns_flows_serve_the_prefectures_in_years_that_their_own_lack(suikei, folder):
    put(folder / "census.csv", publishers.census())
    put(folder / "2019.csv", publishers.register_flows())
    later = publishers.register_flows_of_towns("外国人住民")
    put(folder / "towns2024.csv", later)
    years = {ord("7"): "2", ord("6"): "元"}
    heads = [[cell.translate(years) for cell in row] for row in later[:2]]
    put(folder / "towns2019.csv", heads + later[2:])
    assert suikei("init", "work", "--data", folder)[0] == 0
    assert sorted(named()["register_flows"]) == ["2019.csv", "towns2024.csv"]
    flows = read_as("register_flows", [folder / name for name in named()["register_flows"]])
    assert flows.query("region == '13'")["year"].tolist() == [2019, 2024]


def test_the_latest_official_projection_is_told_from_an_older_one(suikei, folder):
    put_table(folder / "c", country.inputs()["census"])
    heads, rows = publishers.ipss_regional()[:2], publishers.ipss_regional()[2:]
    for name, first in (("2018", 2015), ("2023", 2020)):
        years = range(first, first + 35, 5)
        put(folder / name, heads + [[*row[:4], f"{y}年", *row[5:]] for y in years for row in rows])
    suikei("init", "work", "--data", folder)
    assert (named()["official_regional"], named()["official_latest"]) == (["2018"], ["2023"])


def test_official_totals_as_a_tidy_table_are_known_and_else_asked_for(suikei, folder):
    put_table(folder / "c", country.inputs()["census"])
    assert "suikei_kekka.xlsx" in suikei("init", "work", "--data", folder)[1]
    for name, code, first in (("p", "01", 2025), ("t", "01202", 2020)):
        rows = [[year, code, 900] for year in range(first, 2055, 5)]
        put(folder / name, [["year", "region", "population"], *rows])
    printed = suikei("init", "work", "--data", folder, "--replace")[1]
    assert sorted(named()["official_latest"]) == ["p", "t"] and "suikei_kekka" not in printed


def test_a_spare_table_of_prefectures_is_no_towns_register(suikei, folder):
    census = country.inputs()["census"]
    put_table(folder / "c.csv", census)
    spare = census.assign(age=census["age"] // 5 * 5).query("year == year.max()")
    spare = spare.groupby(["year", "region", "sex", "age"], observed=True)["population"].sum()
    put_table(folder / "spare.csv", spare.round().reset_index())
    assert suikei("init", "work", "--data", folder)[0] == 0
    assert "town_register" not in Path("work/config.yaml").read_text(encoding="utf-8")


def test_towns_earlier_censuses_are_asked_for(suikei, folder):
    towns = country.towns()
    put_table(folder / "c", country.inputs()["census"])
    for role in ("municipal_census", "municipal_history"):
        put_table(folder / role, towns[role])
    assert "Towns' censuses of 2005 would show" in suikei("init", "work", "--data", folder)[1]


def test_the_main_results_of_a_census_give_the_households(suikei, folder):
    put_table(folder / "c", country.inputs()["census"])
    title = ["令和２年国勢調査　都道府県・市区町村別の主な結果", "", ""]
    heads = ["都道府県・市区町村名", "一般世帯", "うち単独世帯"]
    put(folder / "h", [title, heads, ["01000_北海道", 40, 12], ["01303_当別町", 40, 12]])
    suikei("init", "work", "--data", folder)
    assert named()["household_counts"] == ["h"]


def test_a_prefectures_rates_are_left_aside_as_such(suikei, folder):
    put(folder / "census.csv", publishers.census())
    put_table(folder / "akita.csv", country.inputs()["death_rates"].assign(region="05"))
    suikei("init", "work", "--data", folder)
    assert "Japan as a whole" in reasons()["akita.csv"]
