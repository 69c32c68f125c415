"""check.py treats prefectures alike, whether or not towns lie below them."""

import numpy as np
import pytest

from assumptions.tiny import REGIONS, SEXES
from suikei.tables.cube import Cube
from suikei.tables.files import read_json
from support import run_script

TOWNS = ["01202", "13101", "47201"]
FLOWS = ("births", "deaths", "net_internal", "net_international", "net_naturalisation")


def written(folder, name, regions):
    """100 people of each sex in each area, and an update that adds two."""
    axes = {"nationality": ["total"], "sex": SEXES, "age": [0, 1], "region": regions}
    people = np.zeros((2, 1, 2, 2, len(regions)))
    people[:, :, :, 1] = np.reshape([100, 102], (2, 1, 1, 1))
    start, end = people[:1], people[1:]
    values = dict.fromkeys(FLOWS, 0 * end) | {"start": start, "end": end, "adjustment": end - start}
    paths = [folder / f"{name}_{part}.parquet" for part in ("base", "population", "components")]
    Cube({"year": [2020]} | axes, {"population": start}).write(paths[0])
    Cube({"year": [2020, 2021]} | axes, {"population": people}).write(paths[1])
    Cube({"year": [2021]} | axes, values, {"updated_to": 2021}).write(paths[2])
    return paths


@pytest.mark.parametrize("has_towns", [False, True])
def test_a_large_update_is_warned_of(tmp_path, has_towns):
    base, population, components = written(tmp_path, "prefectures", REGIONS)
    above = []
    if has_towns:
        above = ["--prefectures", population, "--prefecture-components", components]
        _, population, components = written(tmp_path, "towns", TOWNS)
    files = ["--base", base, "--population", population, "--components", components, *above]
    done = run_script("check", *files, "--output", tmp_path / "checks.json")
    assert done.returncode == 0, done.stderr
    warnings = read_json(tmp_path / "checks.json")["warnings"]
    assert [w["regions"] for w in warnings if w["name"] == "large_update"] == [REGIONS]
