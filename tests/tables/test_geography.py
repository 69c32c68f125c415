import pytest

from suikei.tables import geography
from suikei.tables.geography import Level

DISTRICT = geography.district_code("05201", "山王/一丁目")


@pytest.mark.parametrize(
    ("code", "level", "above"),
    [
        ("00", Level.NATION, []),
        ("05", Level.PREFECTURE, ["00"]),
        ("05201", Level.TOWN, ["00", "05"]),
        (DISTRICT, Level.DISTRICT, ["00", "05", "05201"]),
    ],
)
def test_an_area_knows_its_level_and_those_above_it(code, level, above):
    assert geography.level_of(code) == level
    assert geography.lineage(code) == [*above, code]


def test_children_lie_one_level_down():
    codes = ["00", "06201", "05", "05202", DISTRICT, "05201"]
    assert geography.children_of("00", codes) == ["05"]
    assert geography.children_of("05", codes) == ["05202", "05201"]
    assert geography.children_of("05201", codes) == [DISTRICT]
    assert geography.children_of("05202", codes) == []


def test_every_level_has_names():
    towns = {"05201": "秋田市"}
    names = [geography.name_of(code, "ja", towns) for code in geography.lineage(DISTRICT)]
    assert names == ["全国", "秋田県", "秋田市", "山王/一丁目"]
    assert geography.name_of("05202", "en", towns) == "05202"
