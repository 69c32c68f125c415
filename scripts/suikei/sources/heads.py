"""What a column's head means: a key, or a measure."""

import re
from functools import cache
from typing import Any

from suikei.sources.words import OPEN, label, plain

_KEYS = {
    "year": r"year|年|年次|年度|西暦|和暦|調査年|時間軸.*|time",
    "month": r"month|月",
    "variant": r"variant|仮定|ケース",
    "order": r"(birth)?order|出生順位",
    "sex": r"sex|gender|性|性別|男女|男女別",
    "age": r"age|agegroup|年齢.*|母の年齢",
    "nationality": r"nationality|国籍|国籍総数か日本人|日本人・外国人",
    "origin": r"origin|from|移動前.*|転出元|出発地",
    "destination": r"destination|to|移動後.*|転入先|到着地",
    "old_region": r"oldregion|旧コード",
    "new_region": r"newregion|新コード",
    "name": r"name|(region|municipality|area)name|名称|市区町村名?|市町村名?",
    "region": (
        r"region|prefecture|pref|area|municipality|prefecturename|code|jis|団体|地域名?|都道府県名?"
        r"|全国([・,、].*)?"
    ),
    "class": r"class|市などの別",
    "measure": r"measure|表章項目|表章事項",
    "unit": r"unit|単位",
    "note": r"notes?|comments?|remarks?|source|備考|注|注記|メモ|出典|地域識別",
}
_KEY_PATTERNS = {key: re.compile(pattern) for key, pattern in _KEYS.items()}
REGION_KEYS = ("region", "origin", "destination", "old_region", "new_region")

# Counts add up over sexes, ages and regions; rates do not.
COUNTS = {
    "population": "人口 総人口 人口数 pop",
    "births": "出生数 出生児数 出生者数",
    "deaths": "死亡数 死亡者数",
    "exposure": "exposures",
    "in_migrants": (
        "転入者数 転入者数(国内) 他都道府県(他市町村)からの転入者数 他都道府県からの転入者数"
    ),
    "out_migrants": (
        "転出者数 転出者数(国内) 他都道府県(他市町村)への転出者数 他都道府県への転出者数"
    ),
    "within_migrants": "都道府県(自都市)内移動者数 都道府県内移動者数",
    "migrants": "移動者数 都道府県間移動者数",
    "arrivals": "",  # from elsewhere in Japan and from abroad, together
    "departures": "",
    "immigrants": "入国者数 転入者数(国外)",
    "emigrants": "出国者数 転出者数(国外)",
    "other_additions": "",
    "other_removals": "",
    "naturalisations": "naturalizations 帰化 その他(帰化等) その他(帰化)",
    "nationality_losses": "その他(国籍喪失)",
    "net_migrants": "入国超過数",
    "natural_change": "自然増減",
    "social_change": "社会増減",
    "net_naturalisation": "国籍の異動による純増減",
    "net_change": "増減の計",
}
RATES = {
    "tfr": "合計特殊出生率",
    "fertility_rate": "出生率 年齢別出生率 asfr",
    "death_rate": "mx",
    "qx": "死亡確率",
    "life_expectancy": "平均寿命 e0",
    "share": "割合 構成比",
    "japanese_share": "",
    "net_migration_rate": "入国超過率",
    "naturalisation_rate": "naturalizationrate 帰化率",
}
SIGNED = {
    "share",
    "natural_change",
    "social_change",
    *(m for m in COUNTS | RATES if m.startswith("net_")),
}
_MEASURES = {
    word: measure
    for measure, words in (COUNTS | RATES).items()
    for word in [measure.replace("_", ""), *words.split()]
}
KNOWN_HEADS = [*_KEYS, *COUNTS, *RATES]

_UNIT = re.compile(
    r"【.*】|[(\[](単位:?)?(in)?(千人|万人|人|年|1,?000人?|thousands?|persons?|years?)[)\]]$"
)
_SSDS = re.compile(r"(a\d{4})(0[12])?(?:_|$)")
_SSDS_ITEMS: dict[str, dict[str, Any]] = {
    "a1101": {"measure": "population", "age": (-3, -3)},
    "a1102": {"measure": "population", "nationality": "japanese"},
    **{
        f"a12{n:02}": {"measure": "population", "age": (5 * n - 5, 5 * n - 1)} for n in range(1, 21)
    },
    "a1221": {"measure": "population", "age": (100, OPEN)},
    "a1418": {"measure": "population", "age": (80, OPEN)},
    "a4101": {"measure": "births", "nationality": "japanese"},
    "a4103": {"measure": "tfr", "nationality": "japanese"},
    "a4200": {"measure": "deaths", "nationality": "japanese"},
    "a5101": {"measure": "in_migrants", "nationality": "japanese"},
    "a5102": {"measure": "out_migrants", "nationality": "japanese"},
    "a5103": {"measure": "in_migrants"},
    "a5104": {"measure": "out_migrants"},
}


def _bare(cell: Any) -> str:
    return re.sub(r"[_-]", "", _UNIT.sub("", label(cell)))


@cache
def key_of(cell: Any) -> tuple[str | None, bool]:
    """The key that a head names, and whether the column holds its codes."""
    text = "" if is_ssds(cell) else _bare(cell)
    if text.endswith("補助コード"):
        return "note", False
    if re.fullmatch(r"\d{4}年(都道府県|地域(コード)?)", text):
        return "note", False
    stem = re.sub(r"(コード|code)$", "", text)
    if not stem:
        return ("region", True) if text else (None, False)
    key = next((key for key, pattern in _KEY_PATTERNS.items() if pattern.fullmatch(stem)), None)
    if key == "age" and re.search(r"不詳|中位|総数|\d+$", stem):
        key = None
    if key == "name" and stem != text:
        key = "region"
    return key, stem != text


def measure_of(cell: Any) -> str | None:
    return _MEASURES.get(_bare(cell))


def is_ssds(cell: Any) -> bool:
    return bool(re.match(r"a\d{4,7}(_|$)", plain(cell)))


def ssds_item(cell: Any) -> dict[str, Any] | None:
    """One of the indicators of 社会・人口統計体系 that a projection uses."""
    found = _SSDS.match(plain(cell))
    if not found or found[1] not in _SSDS_ITEMS:
        return None
    sex = {"01": "male", "02": "female", None: "total"}[found[2]]
    return {"nationality": "total", "sex": sex} | _SSDS_ITEMS[found[1]]


def register_entry(heads: list[Any]) -> str | None:
    """A column of the register's flows, whose meaning depends on the side of the account."""
    texts = [plain(head) for head in heads]
    side = (
        "additions" if "住民票記載数" in texts else "removals" if "住民票消除数" in texts else None
    )
    for text in texts if side else []:
        if text in ("計(a)", "計(b)"):
            return f"_{side}"
        if text in ("転入者数", "転出者数"):
            return "arrivals" if side == "additions" else "departures"
        if text in ("その他", "その他(その他)") or text.startswith("その他(法第"):
            return f"other_{side}"
        if measure := measure_of(text):
            return measure
    return None


def scale_of(text: str) -> float | None:
    """Persons in the unit that a plain text states, if it states one."""
    unit = r"(?:^|[(\[【:]|単位|in)(千人|1,?000人|thousands?|万人|人|persons?)(?:$|[)\]】,、|])"
    found = re.search(unit, text)
    return {"万": 1e4, "人": 1.0, "p": 1.0}.get(found[1][0], 1e3) if found else None
