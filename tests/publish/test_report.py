import json
import re
import shutil
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pandas as pd
import pytest

from planned import call_script

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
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


@pytest.fixture
def opened():
    """Opens a page, and afterwards insists on no error and no request but for the page itself."""
    if not CHROMIUM:
        pytest.skip("there is no chromium on the PATH")
    from playwright.sync_api import sync_playwright

    errors, requests = [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=CHROMIUM, args=["--disable-background-networking"]
        )
        page = browser.new_page()
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: requests.append(request.url))
        yield lambda path: page.goto(path.as_uri()) and page
        browser.close()
    assert errors == []
    assert [url.partition(":")[0] for url in requests] == ["file"]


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


def report_of(sample, folders, settings):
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
    call_script("report", *words, "--workbooks", *(folder / "tables.xlsx" for folder in folders))
    return path


def test_users_text_stays_text(opened, sample, tmp_path):
    folder = tmp_path / "a&amp;'b #$x"
    own = {"title": MARKUP, "sources": [MARKUP], "issuer": MARKUP}
    page = opened(report_of(sample, [folder], {"language": "en", "publish": own}))
    assert page.inner_text("h1") == MARKUP and MARKUP in page.inner_text(".imprint")
    assert page.input_value("#scenario") == folder.name
    assert folder.name in page.inner_text("#trend + .legend")
    assert linked(page) == [folder / "tables.xlsx"]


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
        page.set_viewport_size({"width": width, "height": 800})
        page.evaluate(
            "Promise.all([...document.querySelectorAll('.js-plotly-plot')].map(Plotly.Plots.resize))"
        )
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
