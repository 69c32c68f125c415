"""Towns go through the same check and export as prefectures, and their covers say as much."""

import pytest

from suikei.publish import caveats
from suikei.publish.labels import Words
from suikei.settings.parse import validate

WORDS = Words(validate({"language": "en"}, "test"))
CHECKS = {
    "warnings": [
        {"name": "old_series", "message": "of everyone"},
        {"name": "growth", "message": "of the nation", "regions": ["00"]},
        {"name": "growth", "message": "of Akita", "regions": ["05"]},
        {"name": "town_upheaval", "message": "of two towns", "regions": ["04581", "05201"]},
    ],
    "accepted_warnings": [{"name": "growth", "message": "of Tokyo", "regions": ["13"]}],
    "fallbacks": ["a fallback"],
}


@pytest.mark.parametrize(
    ("area", "expected"),
    [
        ("00", ["of Akita", "of two towns", "of Tokyo"]),
        ("05", ["of Akita", "of two towns"]),
        ("04", ["of two towns"]),
        ("13", ["of Tokyo"]),
        ("37", []),
        ("05202", ["of Akita"]),
    ],
)
def test_a_cover_has_the_caveats_of_its_own_area_and_of_everyone(area, expected):
    sections = caveats.sections(CHECKS, WORDS, area).values()
    texts = [text for entries in sections for _, text in entries]
    assert texts == ["of everyone", "of the nation", *expected, "a fallback"]
    assert all(sections)
