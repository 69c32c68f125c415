import json
import re
import shutil
import subprocess
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook

from planned import call_script

pytestmark = pytest.mark.slow

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
OFFLINE = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)
MARKUP = "</script><img src=x onerror=alert(1)>"
# Text that leaves its element or the window, and labels that leave their chart.
CLIPPED = """() => {
  const faults = [], box = (each) => each.getBoundingClientRect();
  const apart = ".chart, .chart *, .scroll, .scroll *, select";
  for (const each of document.querySelectorAll(`body *:not(${apart})`)) {
    const spills = each.clientWidth && each.scrollWidth > each.clientWidth + 1;
    if (spills || box(each).right > innerWidth) faults.push(each.outerHTML.slice(0, 80));
  }
  for (const plot of document.querySelectorAll(".chart")) {
    const frame = box(plot), labels = [...plot.querySelectorAll("text")];
    for (const label of labels) {
      const { left, right, top, bottom } = box(label);
      if (left < frame.left || right > frame.right || top < frame.top || bottom > frame.bottom)
        faults.push(`${plot.id}: ${label.textContent}`);
    }
  }
  return faults;
}"""


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("there is no chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE.split())


@pytest.fixture
def opened(browser):
    """Opens a page, and afterwards insists on no error and no request but for the page itself."""
    errors, requests, page = [], [], browser.new_page()
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: requests.append(request.url))
    yield lambda path: page.goto(path.as_uri()) and page
    page.close()
    assert errors == []
    assert [url.partition(":")[0] for url in {each.partition("#")[0] for each in requests}] == [
        "file"
    ]


def test_choosing_a_prefecture_and_a_year_changes_the_charts_numbers(opened, sample):
    page = opened(sample / "report.html")
    model = (
        pd.read_parquet(sample / "medium/population.parquet")
        .groupby(["region", "year"])["population"]
        .sum()
    )

    def in_pyramid():
        return page.evaluate(
            "document.getElementById('pyramid').data.flatMap(t => t.x).reduce((a, b) => a +"
            " Math.abs(b), 0) * 10000"
        )

    for region, year in [("05", 2050), ("13", 2050), ("13", 2030)]:
        page.select_option("#region", region)
        page.select_option("#year", str(year))
        assert in_pyramid() == pytest.approx(model[region, year], abs=1)
    page.click("#map button:last-child")
    assert in_pyramid() == pytest.approx(model["47", 2030], abs=1)
    assert page.locator("#checks li").count() >= 5


def report_of(sample, folders, settings, books=()):
    """A report of copies of the sample's scenario."""
    names = "population.parquet components.parquet indicators.parquet adjustment.csv checks.json"
    words = []
    for name in names.split():
        words.append(f"--{Path(name).stem}")
        for folder in folders:
            folder.mkdir(exist_ok=True)
            words.append(folder / name)
            if not words[-1].exists():
                shutil.copy(sample / "medium" / name, folder)
    path, observed = folders[0].parent / "r.html", next(sample.glob("assumptions/observed/*"))
    words += ["--observed", observed, "--settings", json.dumps(settings), "--output", path]
    call_script(
        "report", *words, "--workbooks", *(each / "tables.xlsx" for each in folders), *books
    )
    return path


def test_users_text_stays_text(opened, sample, tmp_path):
    folder = tmp_path / "a&amp;'b #$x"
    own = {"title": MARKUP, "sources": [MARKUP], "issuer": MARKUP}
    page = opened(report_of(sample, [folder], {"language": "en", "publish": own}))
    assert page.inner_text("h1") == MARKUP and MARKUP in page.inner_text(".imprint")
    assert page.input_value("#scenario") == folder.name
    assert folder.name in page.inner_text("#trend + .legend")
    assert linked(page) == [folder / "tables.xlsx"]


def resize(page, width):
    """Waits until every chart has followed."""
    page.set_viewport_size({"width": width, "height": 800})
    page.wait_for_function(
        """[...document.querySelectorAll('.js-plotly-plot')].every(
            plot => !plot.clientWidth || plot.layout.width == plot.clientWidth)"""
    )


def linked(page):
    addresses = page.eval_on_selector_all("#workbooks a", "links => links.map(a => a.href)")
    return [Path(url2pathname(urlsplit(address).path)) for address in addresses]


def test_the_workbooks_are_linked(opened, sample):
    books = linked(opened(sample / "report.html"))
    assert set(books) == set(sample.rglob("*.xlsx"))


@pytest.mark.parametrize("language", ["ja", "en"])
def test_every_line_is_named_and_nothing_is_clipped(opened, sample, tmp_path, language):
    names = ["出生率が大きく回復して転出超過もなくなる場合", "a_long_name_" * 5, *"ABCDEFG"]
    folders = [tmp_path / name for name in names]
    folders[0].mkdir()
    checks = json.loads((sample / "medium/checks.json").read_bytes())
    checks["warnings"] = [{"name": "part_of_table", "message": "data/" + "long" * 40}]
    (folders[0] / "checks.json").write_text(json.dumps(checks), encoding="utf-8")
    page = opened(report_of(sample, folders, {"language": language}))
    for width in (390, 1280):
        resize(page, width)
        for region in ("00", "31"):
            page.select_option("#region", region)
            assert page.evaluate(CLIPPED) == []
        assert page.locator("#caveats li").first.bounding_box()["y"] < 800
    assert page.locator("#trend + .legend li").all_inner_texts()[: len(names)] == names
    looks = page.evaluate("byId('trend').data.filter(t => t.mode == 'lines').map(t => t.line)")
    assert len({(look["color"], look["dash"]) for look in looks}) == len(names)
    for chart in page.locator(".js-plotly-plot").all():
        named = chart.locator("+ .legend li").all_inner_texts()
        assert all(named) and len(set(named)) == chart.evaluate("plot => plot.data.length")
    assert not re.search(r"\de-\d|…|undefined|NaN", page.inner_text("main"))
    assert ("万人" in page.inner_text(".unit:has(+ #trend)")) == (language == "ja")


def test_a_vision_and_its_worksheet_are_linked_by_the_areas_name(opened, sample, tmp_path):
    books = [tmp_path / "visions" / name for name in ("05201.xlsx", "05201_worksheet.xlsx")]
    books[0].parent.mkdir()
    for path, title in zip(books, ["秋田市 人口ビジョン", None], strict=True):
        book = Workbook()
        book.properties.title = title
        book.save(path)
    page = opened(report_of(sample, [tmp_path / "medium"], {}, books))
    assert linked(page)[1:] == books
    assert page.locator("#workbooks a").all_inner_texts()[1:] == [
        "秋田市 人口ビジョン",
        "秋田市 人口ビジョンの試算ワークシート",
    ]


@pytest.fixture(scope="module")
def varied(sample, tmp_path_factory):
    """The sample's report with made-up ranges and errors, and a scenario of twice the people."""
    folder = tmp_path_factory.mktemp("varied")
    path = report_of(sample, [folder / "medium", folder / "twice"], {})
    before, text, after = re.split(
        r'(?<=id="data">)(.*?)(?=</script>)', path.read_text(encoding="utf-8")
    )
    data = json.loads(text)
    medium, twice = data["scenarios"]
    twice["people"] = (2 * np.array(medium["people"])).tolist()
    fan = np.add.outer([5000, 1000, 3000, 7000, 9000], medium["years"]).tolist()
    groups = ("total", "0-14", "15-64", "65+", "percent_65+")
    medium["fans"], twice["fans"] = {group: [fan] * 48 for group in groups}, {}
    names = [name for _code, name in data["regions"]]
    data["leans"] = [{"title": "誤差", "labels": names, "series": [["5年", list(range(48))]]}]
    before = before.replace('id="backtest" hidden', 'id="backtest"')
    path.write_text(before + json.dumps(data) + after, encoding="utf-8")
    return path


def choose(page, **choice):
    for name, value in choice.items():
        page.select_option(f"#{name}", value)


def cells(page, table):
    return [row.split("\t") for row in page.locator(f"{table} tbody tr").all_inner_texts()]


def persons(text):
    return int(text.replace(",", ""))


def test_what_is_shown_is_what_the_address_holds(opened, varied, sample):
    model = pd.read_parquet(sample / "medium/population.parquet")
    akita = model.query("region == '05' and year == 2050")["population"].sum()
    page = opened(varied)

    def shows(scenario, name, times):
        page.wait_for_selector(f"#headline h2:text-is('秋田県\u30002050年\u3000シナリオ：{name}')")
        chosen = [page.input_value(f"#{each}") for each in ("region", "year", "scenario")]
        assert chosen == ["05", "2050", scenario]
        assert page.url.endswith(f"#region=05&year=2050&scenario={scenario}")
        total = persons(page.locator("#headline b").first.inner_text())
        assert total == pytest.approx(times * akita, abs=2)

    choose(page, region="05", year="2050", scenario="twice")
    page.goto("about:blank")
    page.go_back()
    shows("twice", "twice", 2)
    page.reload()
    shows("twice", "twice", 2)
    page.go_back()
    shows("medium", "中位", 1)
    page.go_forward()
    shows("twice", "twice", 2)
    assert page.is_hidden("#unknown")
    page.goto(f"{varied.as_uri()}#region=13&year=1999&scenario=gone")
    page.wait_for_selector("#unknown:has-text('year=1999, scenario=gone')")
    assert page.inner_text("#headline h2").split() == ["東京都", "2070年", "シナリオ：中位"]


def test_scenarios_ranges_and_components_can_be_read_as_figures(opened, varied, sample):
    page = opened(varied)
    choose(page, region="05", year="2050")
    assert cells(page, "#ranges")[0] == ["総人口", "7,050", "5,050～9,050", "3,050～11,050"]
    assert page.is_visible("#ranges-meaning")
    flows = pd.read_parquet(sample / "medium/components.parquet").query("region == '05'")
    shown = np.array([list(map(persons, row[1:3])) for row in cells(page, "#components-figures")])
    assert shown.sum(axis=0) == pytest.approx(flows[["births", "deaths"]].sum().to_numpy(), abs=10)
    medium, twice = cells(page, "#gaps-table")
    assert medium[2:] == ["0", "0.0"] and twice[2:] == [f"+{medium[1]}", "+100.0"]
    for scenario, name in [("medium", "中位"), ("twice", "twice")]:
        choose(page, scenario=scenario)
        for plot in ("trend", "gaps"):
            top = f"byId('{plot}').data.findLast(trace => trace.mode == 'lines').name"
            assert page.evaluate(top) == name
    assert page.is_hidden("#ranges") and page.is_hidden("#fan-0")
    assert "中位" in page.inner_text("#ranges-note")


def test_the_maps_classes_follow_the_data_and_say_what_they_hold(opened, varied):
    page, random = opened(varied), np.random.default_rng(0)
    for middle, spread in [(-45, 12), (-3, 2), (0, 5), (30, 40)]:
        changes = random.normal(middle, spread, 47).round(1).tolist()
        classes = page.evaluate(
            "all => classesOf(all).map(({ text, holds }) => [text, all.filter(holds)])", changes
        )
        assert sorted(change for _text, held in classes for change in held) == sorted(changes)
        for text, held in classes:
            start, end = (re.search(rf"([\d.]+)％{each}", text) for each in ("以上", "未満"))
            assert len(held) <= 12
            for change in held:
                assert (
                    float(start[1] if start else 0) <= abs(change) < float(end[1] if end else "inf")
                )
                assert text.endswith("減少" if change < 0 else "増加" if change else "増減なし")
    choose(page, year="2020")
    assert page.inner_text("#scale") == "増減なし"


def test_the_page_keeps_its_shape_focus_and_folds(opened, varied):
    page = opened(varied)
    for width in (1008, 390, 844, 1060):
        resize(page, width)
        hokkaido, okinawa = (page.locator("#map button").nth(i).bounding_box() for i in (0, 46))
        assert width == 390 or hokkaido["x"] > okinawa["x"] + 300
    was_open = page.locator("#caveats details").last.evaluate("fold => fold.open")
    page.locator("#caveats summary").last.click()
    page.locator("#map button").nth(4).press("Enter")
    assert page.input_value("#region") == "05"
    assert page.evaluate("document.activeElement.title").startswith("秋田県")
    assert page.locator("#caveats details").last.evaluate("fold => fold.open") != was_open


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="there is no pdftoppm on the PATH")
@pytest.mark.parametrize("landscape", [False, True])
def test_charts_print_whole_and_in_colour(opened, varied, tmp_path, landscape):
    page, path = opened(varied), tmp_path / "report.pdf"
    count = page.evaluate(
        """() => [...document.querySelectorAll('.js-plotly-plot')].map((plot, i) => {
            plot.parentNode.prepend(`top${i}.`);
            plot.parentNode.append(`foot${i}.`);
        }).length"""
    )
    last_ticks = page.locator(".xtick:has-text('2070')").count()
    page.pdf(path=path, format="A4", landscape=landscape, print_background=False)
    text = subprocess.check_output(["pdftotext", "-raw", path, "-"], encoding="utf-8")
    sheets = text.split("\f")[:-1]
    assert count == 12 and len(sheets) <= 5
    for i in range(count):
        assert sum(f"top{i}." in sheet and f"foot{i}." in sheet for sheet in sheets) == 1
    assert len(re.findall(r"2060 2070", text)) == last_ticks >= 5
    pixels = subprocess.check_output(["pdftoppm", "-r", "60", "-l", "2", path])
    assert bytes.fromhex("7f2704" * 8) in pixels  # the map's darkest class
    resize(page, 1280)  # and the screen has its own charts again
