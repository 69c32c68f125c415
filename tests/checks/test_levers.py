"""Each slip in an area's targets gets one warning."""

import pytest

from slips import said
from suikei import notes
from suikei.checks.levers import check_levers, check_vision_settings
from suikei.language import localised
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


def warned(check, *arguments):
    with notes.collected() as noted:
        check(*arguments)
    return [(w["name"], w.get("regions"), localised(w["message"])) for w in noted.warnings]


@pytest.mark.parametrize(
    ("targets", "words"),
    [
        ({"tfr": {2071: 2}}, "local.05, 13.tfr: 2071 is after the projection's last year, 2070"),
        ({"added_migrants": [added(5)] * 2}, "05, 13.added_migrants: the entry for 2027 to 2040"),
        ({"added_migrants": [added(0.49)]}, "05, 13.added_migrants: per_year is 0.98,"),
    ],
)
def test_a_warning_names_its_areas_and_figures(targets, words):
    local = dict.fromkeys(["05", "13"], Local.model_validate(targets))
    ((_, regions, message),) = warned(check_levers, local, 2070)
    assert regions == ["05", "13"] and words in message


@pytest.mark.parametrize("per_year", [0, 1])
def test_nobody_and_one_person_are_no_share(per_year):
    assert not warned(check_levers, {"05": Local(added_migrants=[added(per_year)])}, 2070)


def test_classes_are_ratios_up_to_ten_and_the_usual_year_is_never_late():
    ten, eleven = (VisionSettings(social_classes=[first, 20, 30, 40]) for first in (10, 11))
    ((_, _, message),) = warned(check_vision_settings, ten, 2025)
    assert "vision.social_classes starts at 10," in message
    assert not warned(check_vision_settings, eleven, 2025)
    ((_, regions, message),) = warned(check_vision_settings, VisionSettings(year=2071), 2070)
    assert message.startswith("vision.year: 2071 is after") and regions is None
