"""What a head means in any table: a key, or a measure with its unit and labels."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from suikei.settings.roles import ROLES
from suikei.sources import units, words
from suikei.sources.publication import Facets

_KEYS = {
    "year": r"year|年|年次|年度|年月|西暦|和暦|調査年|時間軸.*|(集計)?時点.*|time",
    "month": r"month|月",
    "variant": r"variant|仮定|ケース",
    "order": r"(birth)?order|出生順位",
    "sex": r"sex|gender|性|性別|男女|男女別",
    "age": r"age|agegroup|年齢(?!.*(不詳|中位|数|率|割合|構成|人口|\d$)).*|母の年齢.*",
    "nationality": r"nationality|国籍|国籍総数か日本人|日本人・外国人",
    "origin": r"origin|from|移動前(?!.*不詳).*|転出元|出発地",
    "destination": r"destination|to|移動後(?!.*不詳).*|転入先|到着地",
    "old_region": r"oldregion|旧|旧コード",
    "new_region": r"newregion|新|新コード",
    "name": r"name|(region|municipality|area)name|名称|市区町村名?|市町村名?",
    "region": (
        r"region|prefecture|pref|area|municipality|prefecturename|jis|団体|(標準)?地域名?"
        r"|都道府県名?|全国([・,、].*|.*の市)?"
    ),
    "class": r"class|市などの別",
    "measure": r"measure|表章項目|表章事項|tabulatedvariable",
    "unit": r"units?|単位",
    "note": (
        r"notes?|comments?|remarks?|source|annotation|備考|注|注記|メモ|出典|元号|地域識別"
        r"|.*(補助|auxiliary)|\d{4}年(都道府県|地域)"
    ),
}
_KEY_PATTERNS = {key: re.compile(pattern) for key, pattern in _KEYS.items()}
AREA_KEYS = ("region", "origin", "destination")
REGION_KEYS = (*AREA_KEYS, "old_region", "new_region")

# Counts add up over sexes, ages and regions; rates do not.
COUNTS = {
    "population": "人口 人口数 pop",
    "births": "出生数 出生児数 出生者数 livebirths",
    "deaths": "死亡数 死亡者数",
    "exposure": "exposures",
    "in_migrants": (
        "転入者数 転入者数(国内) 他都道府県(他市町村)からの転入者数 他都道府県からの転入者数"
        " 他市区町村からの転入者数 numberofinmigrantsfromotherprefectures"
    ),
    "out_migrants": (
        "転出者数 転出者数(国内) 他都道府県(他市町村)への転出者数 他都道府県への転出者数"
        " 他市区町村への転出者数 numberofoutmigrantstootherprefectures"
    ),
    "within_migrants": (
        "都道府県(自都市)内移動者数 都道府県内移動者数 numberofintraprefecturalmigrants"
    ),
    "migrants": "移動者数 都道府県間移動者数 numberofinterprefecturalmigrants",
    "arrivals": "",  # from elsewhere in Japan and from abroad, together
    "departures": "",
    "immigrants": "入国者数 転入者数(国外)",
    "emigrants": "出国者数 転出者数(国外)",
    "other_additions": "",
    "other_removals": "",
    "naturalisations": "naturalizations 帰化 その他(帰化等) その他(帰化)",
    "nationality_losses": "その他(国籍喪失)",
    "net_migrants": "入国超過数",
    "net_internal_migrants": "転入超過数 numberofnetmigration(netloss)",
    "natural_change": "自然増減",
    "social_change": "社会増減",
    "net_naturalisation": "国籍の異動による純増減",
    "net_change": "増減の計",
    "households": "一般世帯 一般世帯数",
    "household_members": "一般世帯人員 一般世帯人員数",
    "one_person": "単独世帯 単独世帯数",
    "one_person_65": "65歳以上の単独世帯 65歳以上の単独世帯数",
}
RATES = {
    "tfr": "合計特殊出生率 totalfertilityrate",
    "fertility_rate": "出生率 年齢別出生率 asfr",
    "death_rate": "mx deathrates",
    "qx": "死亡確率",
    "life_expectancy": "平均寿命 e0",
    "share": "割合 構成比",
    "japanese_share": "",
    "net_migration_rate": "入国超過率",
    "naturalisation_rate": "naturalizationrate 帰化率",
    "within_migration_rate": "都道府県内移動率 intraprefecturalmigrantsrate",
    "in_migration_rate": "転入率 他都道府県からの転入率 inmigrantsratefromotherprefectures",
    "out_migration_rate": "転出率 他都道府県への転出率 outmigrantsratetootherprefectures",
    "net_internal_migration_rate": "転入超過率 netmigrationrate(netloss)",
}
# A measure that only an input's record names has no other heads.
for _measure in " ".join(
    role.measures for role in ROLES.values() if not role.is_of_districts
).split():
    if _measure not in COUNTS | RATES:
        (RATES if _measure.endswith("_rate") else COUNTS)[_measure] = ""
SIGNED = {
    "share",
    "natural_change",
    "social_change",
    *(measure for measure in COUNTS | RATES if measure.startswith("net_")),
}
_MEASURES = {
    word: measure
    for measure, synonyms in (COUNTS | RATES).items()
    for word in [measure.replace("_", ""), *synonyms.split()]
}
KNOWN_HEADS = [*_KEYS, *COUNTS, *RATES]

_LONGEST_HEAD = 80
_LABELS: dict[str, Callable[[Any], str | None]] = {
    "sex": words.sex,
    "nationality": words.nationality,
    "variant": words.level,
    "region": words.prefecture,
}
_NO_MEANING = re.compile(r"\*?|values?|値|確定値|概算値|再掲|andover|外国人含む")
# A head in two parts: `人口(男)`, `出生数_男`, `日本人の入国超過率`.
_PARTS = [
    re.compile(r"(.*)[(\[【]([^()\[\]【】]*)[)\]】]"),
    re.compile(r"(.+)[_/:・、,](.+)"),
    re.compile(r"(.+?)[_/:・、,](.+)"),
    re.compile(r"(日本人|外国人|男性?|女性?)の?(.{2,})"),
    re.compile(r"([^\x00-\x7f]+)([a-z]{3,})"),  # with its English
]


@cache
def key_of(cell: Any) -> tuple[str | None, bool]:
    """The key that a head names, and whether the column holds its codes."""
    text = re.sub(r"[_-]|【.*】|\((年|歳|years?)\)$", "", words.label(cell)[:_LONGEST_HEAD])
    stem = re.sub(r"(コード|code)$", "", text)
    if not stem or re.match(r"a\d{4}", words.plain(cell)):
        return ("region", True) if text and not stem else (None, False)
    key = next((key for key, pattern in _KEY_PATTERNS.items() if pattern.fullmatch(stem)), None)
    return "region" if key == "name" and stem != text else key, stem != text


def measure_of(cell: Any) -> str | None:
    facets = facets_of(cell) or {}
    return facets.get("measure") or facets.get("implied_measure")


def facets_of(cell: Any) -> Facets | None:
    """All that a head says of the figures under it. None unless every word of it is known.

    Beside keys, `measure` and `unit`, it may say `is_total`, of whatever runs across; and
    `implied_measure`, as 総人口 does, which holds where no other head names one.
    """
    text = words.label(cell)
    return _facets_in(text) if len(text) <= _LONGEST_HEAD else None


@cache
def _facets_in(text: str) -> Facets | None:
    if (facets := _word(text)) is not None:
        return facets
    for pattern in _PARTS:
        if parts := pattern.fullmatch(text):
            first, second = map(_facets_in, parts.groups())
            if first is not None and second is not None:
                return merged(first, second)
    return None


def merged(first: Facets, second: Facets) -> Facets | None:
    """None if they contradict each other. A part narrows a total."""
    both = first | second
    for key in first.keys() & second.keys():
        labels = {first[key], second[key]}
        if len(labels - {words.TOTAL}) > 1:
            return None
        both[key] = first[key] if second[key] == words.TOTAL else second[key]
    return both


def _word(text: str) -> Facets | None:
    if measure := _MEASURES.get(re.sub(r"[_-]", "", text)):
        return {"measure": measure}
    if words.is_total(text):
        return {"is_total": True}
    if unit := units.unit_of(text):
        return {"unit": unit}
    for key, parse in _LABELS.items():
        if label := parse(text):
            is_population = key == "nationality" and text.endswith(("人口", "population"))
            return {key: label} | ({"implied_measure": "population"} if is_population else {})
    if age := words.printed_age(text):
        return {"age": age}
    if year := words.year(text):
        return {"year": year} | ({"month": month} if (month := words.month(text)) else {})
    if _NO_MEANING.fullmatch(text) or units.says_nothing(text) or key_of(text)[0]:
        return {}
    return None


def measures_in(caption: str) -> set[str]:
    """The measures that a title names. 割合 is in too many to count, and 人口 counts only alone."""
    pattern = "|".join(
        re.escape(word)
        for word in sorted(_MEASURES, key=len, reverse=True)
        if len(word) > (5 if word.isascii() else 2) or word == "人口"
    )
    named = {_MEASURES[word] for word in re.findall(pattern, re.sub("[_-]", "", caption))}
    named.discard("share")
    return named - {"population"} or named
