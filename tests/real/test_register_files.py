"""Towns' real registers, against their published totals."""

from pathlib import Path

import pandas as pd
import pytest

from suikei.sources.file_options import FileOptions
from suikei.sources.requirements import read_as
from support import DATA, needs_data

pytestmark = needs_data
REGISTERS = DATA / "registers"
WARDS = [f"yokohama/{ward}" for ward in ("aoba", "nishi", "sakae", "totsuka", "tsuzuki")]


@pytest.mark.parametrize(
    "folder", [*WARDS, "hamamatsu/hamakitaku", "hamamatsu/hamanaku", "kobe", "takamatsu"]
)
def test_every_file_comes_to_its_published_total(folder):
    totals = pd.read_csv(REGISTERS / "totals.tsv", sep="\t")
    totals = totals[[Path(file).parent == Path(folder) for file in totals["file"]]]
    paths = [REGISTERS / file for file in totals["file"]]
    stated = dict.fromkeys(paths, FileOptions(date_in_name="YYMM", day="last"))
    table = read_as("town_register", paths, stated if folder in WARDS else {})
    found = table.groupby("date")["population"].sum()
    assert found.to_dict() == totals.set_index("date")["total"].to_dict()
    assert table.attrs["garbled"] == ["2023-04-01"] * (folder == "takamatsu")
    named = table[(table["district"] != "") | table["date"].isin(table.attrs["garbled"])]
    assert named["population"].sum() > 0.99 * found.sum()
    assert not table.attrs["warnings"]
