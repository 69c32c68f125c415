"""The workflow on a user's own files: what runs again after a change, and after a failure."""

import filecmp
import os
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

import small_country as country
from suikei.settings.parse import merge
from support import ROOT, rules_run, run_script, snakemake, write_settings
from workbooks import figures, sheets

ODD = "案 '$HOME' & ;=1"
PUBLISHING = ["analyse", "compare", "export", "export_assumptions", "report"]
IN_WORDS = [*PUBLISHING, "check", "record", "households"]  # the last two wait for the check
PROJECTING = [
    "adjust",
    "check",
    "prefectures",
    "intervals",
    "households",
    "compare",
    "export",
    "export_assumptions",
    "report",
    "record",
]


class Office:
    """A copy of the workflow, so that its code can be edited, with data and settings."""

    def __init__(self, folder):
        self.folder, self.results, self.data = folder, folder / "results", folder / "資料 2020"
        for name in ("scripts", "rules", "config", "resources", "profiles"):
            shutil.copytree(ROOT / name, folder / name)
        shutil.copy(ROOT / "Snakefile", folder)
        self.settings = {
            "data_dir": self.data.name,
            "inputs": country.write_inputs(self.data, country.inputs()),
            "end_year": 2030,
            "intervals": True,
            "ranges": {"trajectories": 100},
            "analysis": {"replacement_years": [1990]},
        }

    def run(self, *arguments, changes=None, **options):
        file = write_settings(self.folder / "own.yaml", merge(self.settings, changes or {}))
        return snakemake(
            self.results, *arguments, "--configfile", file, root=self.folder, **options
        )

    def would_run(self, changes=None):
        return rules_run(self.run("--dry-run", changes=changes))

    def tables(self, copy):
        return shutil.copytree(
            self.results / "medium", copy, ignore=shutil.ignore_patterns("record.json", "editable")
        )


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    office = Office(tmp_path_factory.mktemp("office"))
    office.run()
    office.clean = office.tables(office.folder / "clean")
    return office


@pytest.fixture
def office(made):
    """Afterwards it is brought up to date, and must then equal the clean run byte for byte."""
    yield made
    made.run()
    names = [path.name for path in made.clean.iterdir()]
    assert filecmp.cmpfiles(made.clean, made.results / "medium", names, shallow=False)[1:] == (
        [],
        [],
    )
    assert not list(made.results.rglob(".part-*"))


def test_a_setting_runs_exactly_the_stages_that_depend_on_it(office):
    assert office.would_run() == []
    assert office.would_run({"language": "en"}) == sorted(IN_WORDS)
    homes = ["export", "households", "record", "report"]
    assert office.would_run({"households": {"years": 5}}) == homes
    assert office.would_run({"analysis": {"horizon": 20}}) == ["analyse", "report"]
    births = [*PROJECTING, "national", "analyse", "fertility", "update"]
    assert office.would_run({"fertility": {"variant": "low"}}) == sorted(births)
    assert office.would_run({"migration": {"model": "net"}}) == sorted(PROJECTING)
    publishing = ["export", "intervals", "past_errors", "record", "report"]
    assert (
        office.would_run({"ranges": {"method": "past_errors", "trajectories": 1000}}) == publishing
    )
    added = office.run(
        "--dry-run", changes={"scenarios": {"low": {"mortality": {"variant": "low"}}}}
    )
    assert "scenario=medium" not in added.stdout
    assert not {"ingest", "base", "fertility", "migration"} & set(rules_run(added))
    assert (
        1990
        in next(
            rows
            for name, rows in sheets(office.results / "analysis/analysis.xlsx").items()
            if "置換" in name
        )[1]
    )


def test_a_workbook_as_the_target_brings_the_unadjusted_projection_up_to_date(made):
    book = made.results / "medium/tables.xlsx"
    assert "prefectures" in rules_run(made.run(book, "--dry-run", changes={"end_year": 2035}))


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("scripts/export.py", ["export", "report"]),  # which links to the workbooks
        ("scripts/suikei/publish/page/report.js", ["report"]),
        ("scripts/suikei/language/ja.po", sorted(IN_WORDS)),
        ("scripts/suikei/analysis/stable.py", ["analyse", "report"]),
    ],
)
def test_code_runs_exactly_the_stages_that_use_it(made, path, expected):
    file = made.folder / path
    before, times = file.read_bytes(), file.stat()
    file.write_bytes(before + b"\n")
    try:
        assert made.would_run() == expected
    finally:
        file.write_bytes(before)
        os.utime(file, ns=(times.st_atime_ns, times.st_mtime_ns))


def test_a_changed_input_is_seen_even_with_an_old_date_and_bad_input_projects_nothing(office):
    file = office.data / "moves_by_age.csv"
    before = file.read_text(encoding="utf-8")
    file.write_text(before.rsplit("\n", 2)[0] + "\n", encoding="utf-8")
    os.utime(file, (0, 0))
    try:
        done = office.run(changes={"fertility": {"variant": "high"}}, check=False)
    finally:
        file.write_text(before, encoding="utf-8")
    assert done.returncode == 1
    assert (
        "moves_by_age.csv: " in done.stdout
        and "の行がない" in done.stdout
        and "Traceback" not in done.stdout
    )
    assert not {"national", "prefectures", "base"} & set(rules_run(done))


def test_an_assumption_is_exported_edited_and_fed_back(office):
    names = ["fertility", "mortality", "foreign_inflow", "japanese_migration", "naturalisation"]
    office.run(*(office.results / f"medium/editable/{name}.xlsx" for name in names))
    for name in names:
        shutil.copy(office.results / f"medium/editable/{name}.xlsx", office.data)
    book = load_workbook(office.data / "fertility.xlsx")
    for row in book.active.iter_rows(min_row=3):
        row[-1].value = row[-1].value and row[-1].value * 1.1
    book.save(office.data / "more.xlsx")
    scenarios = {
        "same": {"inputs": {name: f"{name}.xlsx" for name in names}, "intervals": False},
        ODD: {
            "inputs": {"fertility": "more.xlsx"},
            "end_year": 2025,
            "adjustment": {"warn_above": 0},
        },
    }
    done = office.run(changes={"scenarios": scenarios, "outputs": ["tables", "comparison"]})
    assert "補正が大きくなっています" in done.stdout
    usual, same, more = (
        pd.read_parquet(office.results / name / "components.parquet")
        for name in ("medium", *scenarios)
    )
    np.testing.assert_allclose(same["end"], usual["end"], rtol=1e-6)
    assert more.query("year == 2021")["births"].sum() == pytest.approx(
        1.1 * usual.query("year == 2021")["births"].sum()
    )
    assert ODD in str(sheets(office.results / "comparison.xlsx"))


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
@pytest.mark.parametrize("rule", ["adjust", "export"])
def test_a_killed_run_finishes_on_the_next_try(office, rule):
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "--forcerun",
        rule,
        "--cores",
        "2",
        "--configfile",
        "own.yaml",
    ]
    command += ["--config", f"results_dir={office.results}"]
    log = office.results / f"logs/{rule}/medium.log"
    log.unlink()
    with subprocess.Popen(
        command, cwd=office.folder, stderr=subprocess.DEVNULL, start_new_session=True
    ) as run:
        while not log.exists():
            assert run.poll() is None
            time.sleep(0.005)
        os.killpg(run.pid, signal.SIGKILL)
    assert rule in office.would_run()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")  # noqa: PTH110
@pytest.mark.parametrize("name", ["tables.xlsx", "components.parquet"])
def test_a_full_disk_leaves_no_half_file(office, name):
    (office.results / "medium" / name).unlink()
    (office.results / "medium" / f".part-{name}").symlink_to("/dev/full")
    done = office.run(office.results / "medium" / name, check=False)
    assert f"{name}: 書き込めません" in done.stdout and "Traceback" not in done.stdout
    assert not (office.results / "medium" / name).exists()


def test_a_workbook_that_cannot_be_replaced_is_named(made, tmp_path):
    (tmp_path / "book.xlsx" / "open").mkdir(parents=True)
    files = [
        "--indicators",
        made.results / "medium/indicators.parquet",
        "--observed",
        next(made.results.glob("assumptions/observed/*")),
    ]
    assert (
        "Close it if it is open in Excel"
        in run_script("export_assumptions", *files, "--output", tmp_path / "book.xlsx").stderr
    )
    assert [path.name for path in tmp_path.iterdir()] == ["book.xlsx"]


def test_municipalities_and_their_backtest(tmp_path):
    inputs = country.write_inputs(tmp_path / "data", country.inputs() | country.towns())
    settings = {
        "inputs": inputs,
        "step": 5,
        "end_year": 2040,
        "outputs": ["tables", "backtest"],
        "intervals": True,
        "ranges": {"trajectories": 100},
        "backtest": {"origins": [2015]},
    }
    results = tmp_path / "results"
    snakemake(
        results,
        results / "medium/migration_change.csv",
        "all",
        "--configfile",
        write_settings(tmp_path / "own.yaml", settings),
    )
    assert not (results / "report.html").exists()
    assert "municipality" in set(pd.read_csv(results / "backtest/errors.csv")["by"])
    assert pd.read_csv(results / "medium/migration_change.csv")[
        "arrival_share"
    ].median() == pytest.approx(1, abs=0.1)
    book = sheets(results / "medium/municipalities/13_東京都.xlsx")
    ranges = pd.read_parquet(results / "medium/town_intervals.parquet")
    assert ranges.groupby("year").size().to_dict() == dict.fromkeys([2025, 2030, 2035], 5)
    assert "13303" not in set(ranges["region"])  # evacuated
    assert any(name.endswith("80%範囲") for name in book)
    whole, *towns = (figures(rows, 3)[2] for name, rows in book.items() if name[:2].isdigit())
    np.testing.assert_array_equal(whole, sum(towns))
    np.testing.assert_array_equal(
        whole, figures(sheets(results / "medium/tables.xlsx")["13_東京都"], 3)[2][: len(whole)]
    )
    assert "13101_=町13101" in book
