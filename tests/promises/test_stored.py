"""What users stored with each release still opens.

New projections are never compared with a release's, as a better method may change them.
"""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
import yaml

from planned import call_script
from suikei.settings import parse
from suikei.tables.tidy import read_table
from suikei.workflow.scenarios import resolve
from support import ROOT, snakemake, write_settings

pytestmark = pytest.mark.slow

PROMISES = ROOT / "tests/promises"


class Release:
    def __init__(self, folder):
        self.folder, self.stored, self.settings = folder, folder / "stored", folder / "config.yaml"
        self.builds = {path.parent.name: path for path in self.stored.glob("assumptions/*/*")}
        self.tables = {path.stem: path for path in self.stored.glob("medium/*.parquet")}

    def flags(self, *names):
        files = self.builds | self.tables
        return [word for name in names for word in (f"--{name}", files[name])]


@pytest.fixture(params=sorted(path.parent.name for path in PROMISES.glob("*/stored")))
def release(request):
    return Release(PROMISES / request.param)


def people_by_year(path):
    return pd.read_parquet(path).groupby("year")["population"].sum()


@pytest.mark.parametrize(
    "name", sorted(path.relative_to(PROMISES).as_posix() for path in PROMISES.rglob("*.parquet"))
)
def test_a_stored_table_opens_with_its_figures(name):
    plain = pd.read_parquet(PROMISES / name).select_dtypes(float)
    assert plain.size
    np.testing.assert_array_equal(read_table(PROMISES / name)[list(plain)], plain)


def test_stored_results_are_checked_and_published(release, tmp_path):
    results = release.flags("population", "components")
    call_script(
        "check", *results, *release.flags("base", "control"), "--output", tmp_path / "checks.json"
    )
    assert json.loads((tmp_path / "checks.json").read_bytes())["checks"]
    outputs = ["--output", tmp_path / "tables.xlsx", "--csv", tmp_path / "tables.csv"]
    call_script(
        "export", *results, *release.flags("indicators"), "--settings", release.settings, *outputs
    )
    published = pd.read_csv(tmp_path / "tables.csv").groupby("year")["population"].sum()
    np.testing.assert_allclose(
        published, people_by_year(release.tables["population"]), rtol=0, atol=1
    )


def test_stored_assumptions_are_projected(release, tmp_path):
    given = [*release.flags(*release.builds), "--settings", release.settings]
    call_script("national", *given, "--output", tmp_path / "national.parquet")
    call_script(
        "prefectures", *given, *release.flags("control"), "--output", tmp_path / "free.parquet"
    )
    adjusted = tmp_path / "adjusted.parquet"
    call_script("adjust", *given, *release.flags("control", "unadjusted"), "--output", adjusted)
    base = pd.read_parquet(release.builds["base"])["population"].sum()
    for path in tmp_path.iterdir():
        people = people_by_year(path)
        assert people[2020] == pytest.approx(base) and 0.95 < people[2025] / base < 1
    control = pd.read_parquet(release.tables["control"])["end"].sum()
    assert people_by_year(adjusted)[2025] == pytest.approx(control)


def test_the_settings_file_keeps_its_meaning(release):
    def leaves(values, above=()):
        for key, value in values.items():
            if isinstance(value, dict):
                yield from leaves(value, (*above, key))
            else:
                yield (*above, key), value

    settings, scenarios = resolve(parse.read_layers(release.settings), [])
    written = json.loads(json.dumps(yaml.safe_load(release.settings.read_bytes())))
    now = dict(leaves(settings.model_dump(mode="json")))
    # Overrides are kept as typed, and get their types in each scenario's own settings.
    assert scenarios["秋田"].local["05"].model_dump(exclude_defaults=True) == {
        "tfr": {2025: 1.5},
        "net_migration_zero_by": 2025,
    }
    expected = {
        name: str(v) if name[0] == "scenarios" and isinstance(v, int | float) else v
        for name, v in leaves(written)
    }
    assert {name: now.get(name) for name in expected} == expected
    assert scenarios["秋田"].local["05"].tfr == {2025: 1.5}


def test_a_run_into_the_old_folder_takes_the_edited_workbook(release, tmp_path):
    results = shutil.copytree(release.stored, tmp_path / "results")
    edited = release.folder / "edited_fertility.xlsx"
    returned = results / "mine/editable/fertility.xlsx"
    snakemake(results, "sample", "--configfile", release.settings)
    inputs = {path.stem: str(path) for path in (results / "sample").iterdir()}
    own = {
        "inputs": inputs,
        "outputs": ["comparison"],
        "scenarios": {"mine": {"inputs": {"fertility": str(edited)}}},
    }
    before = (results / "medium/population.parquet").stat().st_mtime_ns
    files = [release.settings, write_settings(tmp_path / "own.yaml", own)]
    snakemake(results, "all", returned, "--configfile", *files)

    assert (results / "medium/population.parquet").stat().st_mtime_ns > before
    assert (results / "comparison.xlsx").is_file()
    for path in release.stored.glob("visions/*.csv"):
        now, then = pd.read_csv(results / "visions" / path.name), pd.read_csv(path)
        assert (results / "visions" / path.name).with_suffix(".xlsx").is_file()
        assert set(then) - {"note"} <= set(now)  # only the sample's has a note
        assert {"baseline", "fertility", "balanced"} <= set(then["scenario"]) & set(now["scenario"])
    for name, path in release.tables.items():
        columns = set(pd.read_parquet(results / f"medium/{name}.parquet"))
        assert set(pd.read_parquet(path)) <= columns, name

    def rates_of_2025(path):
        cells = pd.read_excel(path, header=None, engine="openpyxl")
        cells = cells.replace({"日本人": "japanese", "外国人": "foreign", "総数": "total"})
        return cells[cells[0] == 2025].set_index([1, 2])[3].astype(float)

    assert rates_of_2025(edited).sum() > 2
    pd.testing.assert_series_equal(rates_of_2025(returned), rates_of_2025(edited))
