"""The manual's table of the papers' methods names only what exists."""

import re
from pkgutil import resolve_name

import pytest

from suikei.settings.roles import ROLES
from suikei.settings.schema import Settings
from support import ROOT

PAGE = (ROOT / "docs" / "method.md").read_text(encoding="utf-8")
SECTION = PAGE.split("## The papers' methods\n")[1].split("\n## ")[0]
ROWS = [line.split("|")[2:5] for line in SECTION.splitlines() if line.startswith("|")][2:]


def names_in(cell):
    names = re.findall("`(.+?)`", cell)
    assert names
    return names


def test_the_table_covers_the_five_papers():
    for paper in ("IPSS", "Koike", "Inaba", "Suzuki", "Schedules"):
        assert f"\n| {paper}" in SECTION


@pytest.mark.parametrize(
    ("method", "functions", "ways"), ROWS, ids=[row[0].strip() for row in ROWS]
)
def test_a_method_has_its_functions_and_a_way_to_reach_them(method, functions, ways):
    first, *others = names_in(functions)
    for name in (first, *(f"{first.rpartition('.')[0]}.{other}" for other in others)):
        assert resolve_name(f"suikei.{name}")
    for way in names_in(ways):
        if way.startswith("scripts/"):
            assert (ROOT / way).is_file()
        elif way.startswith("inputs."):
            assert way.removeprefix("inputs.") in ROLES
        else:
            section = Settings
            for key in way.split("."):
                section = section.model_fields[key].annotation
