"""Areas and how they nest: the nation, its prefectures, their towns, and a town's districts.

An area is known by its code. A prefecture's and a town's are those of JIS, as in `05` and `05201`.
A district has none, so it takes its town's code and its own name, as in `05201/山王`. No other
module takes a code apart.
"""

from collections.abc import Iterable, Mapping
from enum import IntEnum

NATION = "00"
REMAINDER = "（その他）"  # as a district: the people of a town whom no named district holds


class Level(IntEnum):
    """From the largest area down. A town is any municipality, or one of Tokyo's wards."""

    NATION = 0
    PREFECTURE = 1
    TOWN = 2
    DISTRICT = 3


_JAPANESE = """北海道 青森県 岩手県 宮城県 秋田県 山形県 福島県 茨城県 栃木県 群馬県 埼玉県 千葉県
東京都 神奈川県 新潟県 富山県 石川県 福井県 山梨県 長野県 岐阜県 静岡県 愛知県 三重県 滋賀県 京都府
大阪府 兵庫県 奈良県 和歌山県 鳥取県 島根県 岡山県 広島県 山口県 徳島県 香川県 愛媛県 高知県 福岡県
佐賀県 長崎県 熊本県 大分県 宮崎県 鹿児島県 沖縄県"""
_ENGLISH = """Hokkaido Aomori Iwate Miyagi Akita Yamagata Fukushima Ibaraki Tochigi Gunma Saitama
Chiba Tokyo Kanagawa Niigata Toyama Ishikawa Fukui Yamanashi Nagano Gifu Shizuoka Aichi Mie Shiga
Kyoto Osaka Hyogo Nara Wakayama Tottori Shimane Okayama Hiroshima Yamaguchi Tokushima Kagawa Ehime
Kochi Fukuoka Saga Nagasaki Kumamoto Oita Miyazaki Kagoshima Okinawa"""

PREFECTURES = [f"{number:02}" for number in range(1, 48)]
NAMES = {
    "ja": {NATION: "全国"} | dict(zip(PREFECTURES, _JAPANESE.split(), strict=True)),
    "en": {NATION: "Japan"} | dict(zip(PREFECTURES, _ENGLISH.split(), strict=True)),
}

# Each block is a run of codes.
BLOCKS = {
    block: PREFECTURES[first - 1 : last]
    for block, first, last in [
        ("hokkaido", 1, 1),
        ("tohoku", 2, 7),
        ("north_kanto", 8, 10),
        ("south_kanto", 11, 14),
        ("chubu", 15, 23),
        ("kinki", 24, 30),
        ("chugoku", 31, 35),
        ("shikoku", 36, 39),
        ("kyushu_okinawa", 40, 47),
    ]
}


def is_japan(regions: Iterable[str]) -> bool:
    """Only then are Japan's own counts those of the regions' sum."""
    return set(PREFECTURES) <= set(regions)


def level_of(code: str) -> Level:
    if "/" in code:
        return Level.DISTRICT
    if code == NATION:
        return Level.NATION
    return Level.PREFECTURE if len(code) <= 2 else Level.TOWN


def is_prefecture(code: str) -> bool:
    return level_of(code) == Level.PREFECTURE


def is_town(code: str) -> bool:
    return level_of(code) == Level.TOWN


def district_code(town: str, name: str) -> str:
    return f"{town}/{name}"


def lineage(code: str) -> list[str]:
    """By level: the nation, and each smaller area that holds this one, down to itself."""
    return [NATION, code[:2], code.partition("/")[0], code][: level_of(code) + 1]


def parent_of(code: str) -> str:
    """The area one level up. The nation has none."""
    return lineage(code)[-2]


def prefecture_of(code: str) -> str:
    """The prefecture that holds an area, or that it is."""
    return lineage(code)[Level.PREFECTURE]


def concerns(regions: Iterable[str], areas: Iterable[str]) -> bool:
    """Whether a warning of those regions is of one of the areas, or of an area that holds one.
    Without regions it is of everyone."""
    holding = {code for area in areas for code in lineage(area)}
    return bool(holding & (set(regions) or {NATION}))


def by_parent(codes: Iterable[str]) -> dict[str, list[str]]:
    """Those areas under their parents, both in the order in which they come."""
    families: dict[str, list[str]] = {}
    for code in codes:
        if code != NATION:
            families.setdefault(parent_of(code), []).append(code)
    return families


def children_of(parent: str, codes: Iterable[str]) -> list[str]:
    """Those of `codes` that lie one level below `parent`, and in it."""
    return by_parent(codes).get(parent, [])


def name_of(code: str, language: str, towns: Mapping[str, str] | None = None) -> str:
    """Towns' names come with the user's census. An area without a name is called by its code."""
    if level_of(code) == Level.DISTRICT:
        return code.partition("/")[2]
    return NAMES[language].get(code) or (towns or {}).get(code) or code
