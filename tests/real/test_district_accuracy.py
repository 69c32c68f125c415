"""The districts' method on towns' real registers. With `-s`, it prints the manual's figures."""

from functools import cache

import numpy as np
import pytest

from district_scores import WARDS, boom_ages, five_years_ahead
from suikei.assumptions.districts.build import build_register
from suikei.assumptions.districts.estates import BOOM_AGES
from suikei.notes import collected
from suikei.runs.districts import DistrictRun
from suikei.sources.file_options import FileOptions
from suikei.sources.requirements import read_as
from support import DATA, needs_data

pytestmark = needs_data


@cache
def register(folder):
    paths = sorted((DATA / "registers" / folder).iterdir())
    dating = FileOptions(date_in_name="YYMM", day="last")
    return read_as(
        "town_register", paths, dict.fromkeys(paths if "yokohama" in folder else [], dating)
    )


def test_five_years_ahead_it_beats_plain_ratios_and_its_ranges_hold():
    results = {ward: five_years_ahead(register(ward), *years) for ward, years in WARDS.items()}
    for ward, (score, errors, held) in results.items():
        print(ward, f"{score:.2f}", errors.round(1), f"{sum(held)} of {len(held)} in range")
    scores = [score for score, _, _ in results.values()]
    assert np.mean(scores) <= 0.78 and max(scores) <= 0.90
    held = [each for ward in WARDS if "yokohama" in ward for each in results[ward][2]]
    assert len(held) > 250 and 0.65 <= np.mean(held) <= 0.90


def test_an_estates_ages_are_those_of_past_booms():
    ages, booms = boom_ages(map(register, WARDS))
    print(booms, "booms", ages.round(1))
    np.testing.assert_allclose(BOOM_AGES, ages, atol=0.51)


@pytest.mark.parametrize("folder", [*WARDS, "hamamatsu/hamanaku", "takamatsu"])
def test_sound_registers_are_not_doubted(folder):
    with collected() as notes:
        build_register(register(folder))
    assert {warning["name"] for warning in notes.warnings} <= {"short_register", "garbled_register"}


@pytest.mark.parametrize("folder", [*WARDS, "hamamatsu/hamanaku", "kobe", "takamatsu"])
def test_from_any_origin_districts_add_up_and_none_of_200_people_doubles(folder):
    table = register(folder)
    for origin in sorted({int(day[:4]) for day in table["date"].unique()})[1:]:
        town, _ = build_register(table, None, None, origin)
        projected = DistrictRun(town, 10 // town.step).project()
        assert abs(projected.districts.sum(axis=-1) - projected.town[..., 0]).max() < 1e-6
        base, end = town.counts[-1].sum(axis=(0, 1)), projected.districts[-1].sum(axis=(0, 1))
        assert (end < 2 * base)[base >= 200].all(), origin
