import shutil

import pandas as pd
import pytest

from support import run_script

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
MARKUP = "</script><img src=x onerror=alert(1)>"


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
            " Math.abs(b), 0)"
        )

    for region, year in [("05", 2050), ("13", 2050), ("13", 2030)]:
        page.select_option("#region", region)
        page.select_option("#year", str(year))
        assert in_pyramid() == pytest.approx(model[region, year], abs=1)
    page.click("#map button:last-child")
    assert in_pyramid() == pytest.approx(model["47", 2030], abs=1)
    assert page.locator("#checks li").count() >= 5


def test_users_text_stays_text(opened, sample, tmp_path):
    folder = shutil.copytree(sample / "medium", tmp_path / "a&amp;'b $x")
    ends = {
        "population": "parquet",
        "components": "parquet",
        "indicators": "parquet",
        "adjustment": "csv",
        "checks": "json",
    }
    files = [word for name, end in ends.items() for word in (f"--{name}", folder / f"{name}.{end}")]
    observed = next(sample.glob("assumptions/observed/*"))
    settings = f'{{"language": "en", "publish": {{"title": "{MARKUP}", "sources": ["{MARKUP}"]}}}}'
    assert (
        run_script(
            "report",
            *files,
            "--observed",
            observed,
            "--settings",
            settings,
            "--output",
            tmp_path / "r.html",
        ).returncode
        == 0
    )
    page = opened(tmp_path / "r.html")
    assert page.inner_text("h1") == MARKUP
    assert page.input_value("#scenario") == folder.name
    assert folder.name in page.text_content("#trend")
