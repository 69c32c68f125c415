"""Update past censuses with the register, and print the errors at the next census.

Usage: updates.py [DATA_DIR]
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

TESTS = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(TESTS), str(TESTS.parent / "scripts")]

from suikei.assumptions.censuses import census_totals
from suikei.runs import regional, update
from suikei.settings import parse
from suikei.sources.cutoff import known_at
from suikei.sources.requirements import read_as
from suikei.workflow import sources
from support import JAPAN, ROOT

from small_country import Run  # isort: skip

ORIGINS = range(1995, 2020, 5)
# The yearly estimates before 2020 were revised to the next census, so only the register may serve.
WITHOUT = "estimates estimates_ages margin_ages margin_nationality_ages margin_nationality_regions"


def share_errors(projected, actual):
    """Of prefectures' totals, and of their sexes and five-year ages."""
    cells = [np.add.reduceat(each, range(0, 90, 5), axis=1) for each in (projected, actual)]
    totals = [each.sum(axis=(0, 1)) for each in cells]
    return [
        100
        * np.abs(
            ours / ours.sum(-1, keepdims=True) / (true / true.sum(-1, keepdims=True)) - 1
        ).mean()
        for ours, true in (totals, cells)
    ]


if __name__ == "__main__":
    registers = ["published/register/*tnen.xls*", "published/register_to2012/*tnen.xls"]
    own = {
        "data_dir": sys.argv[1] if sys.argv[1:] else str(JAPAN),
        "inputs": dict.fromkeys(WITHOUT.split()) | {"register_ages": registers},
        "base": {"open_age": 85},
        "step": 1,
    }
    values = parse.merge(parse.read_layers(ROOT / "config/japan2025.yaml"), own)
    files = sources.find(parse.validate(values), Path())[0]
    inputs = {role: read_as(role, paths) for role, paths in files.items()}
    print("Years of data; totals and cells with the yearly moves alone; and with the update")
    for years in (2, 3, 4):
        errors = []
        for origin in ORIGINS:
            run = Run(
                values | {"data_cutoff": origin + years, "end_year": origin + 5}, start=inputs
            )
            followed = update.build_update(known_at(inputs, origin + years), run.assumed)
            updated = regional.project(replace(run.assumed, update=followed), run.settings)
            actual = census_totals(inputs, origin + 5, run.base)
            errors.append(
                [share_errors(a.end[-1].sum(axis=0), actual) for a in (run.accounts, updated)]
            )
        print(years, np.mean(errors, axis=0).ravel().round(3))
