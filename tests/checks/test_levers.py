"""Each slip in an area's targets gets one warning."""

import pytest

from slips import said
from suikei.checks.levers import check_levers, check_vision_settings
from suikei.settings.local import Local
from suikei.settings.vision import VisionSettings


def added(per_year, years=(2027, 2040)):
    return {"years": years, "ages": [20, 34], "per_year": per_year}


def names(check):
    return [line.partition(":")[0] for line in said(check).splitlines()]


@pytest.mark.parametrize(
    ("targets", "expected"),
    [
        ({"tfr": {2030: 1.5, 2140: 2.07}}, ["target_year"]),
        ({"net_migration_zero_by": 2071}, ["target_year"]),
        ({"added_migrants": [added(10, (2127, 2140))]}, ["target_year"]),
        ({"added_migrants": [added(0.05)]}, ["added_share"]),
        ({"added_migrants": [added(-0.5)]}, ["added_share"]),
        ({"added_migrants": [added(300)] * 3}, ["added_twice"]),
        ({"tfr": {2070: 2}, "added_migrants": [added(2), added(3, (2030, 2100))]}, []),
    ],
)
def test_an_areas_slip_and_a_groups_are_told_once(targets, expected):
    local = Local.model_validate(targets)
    assert names(lambda: check_levers({"05": local}, 2070)) == expected
    members = local.among({"37201": 400, "37364": 3})
    assert names(lambda: check_levers(members, 2070)) == expected


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"natural_classes": [1, 1.05, 1.1, 1.15]}, ["influence_classes"]),
        ({"social_classes": [0, 10, 20, 30]}, ["influence_classes"]),
        ({"year": 2140}, ["target_year"]),
        ({"natural_classes": [95, 100, 105, 110], "year": 2070}, []),
    ],
)
def test_slips_in_a_visions_settings(settings, expected):
    vision = VisionSettings.model_validate(settings)
    assert names(lambda: check_vision_settings(vision, 2070)) == expected
