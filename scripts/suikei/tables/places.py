"""Places' names as people spell them, and a table's cell as a message names it."""

import unicodedata
from collections.abc import Mapping
from typing import Any

from suikei.language import _, in_both, listed, term
from suikei.tables.geography import NAMES, is_town

# In pairs: radicals that text from a PDF has for characters, old and variant forms, and kana that
# look like characters.
_ALIKE = (
    "⻘青 ⻑長 ⻄西 ⻲亀 ⻯竜 ⻤鬼 ⺠民 ⻩黄 ⻨麦 ⻫斉 ⻝食 戶戸 黑黒 靑青 黃黄 "
    "檮梼 竈釜 竃釜 鹽塩 龍竜 龜亀 澤沢 嶋島 嶌島 﨑崎 嵜崎 邊辺 邉辺 濱浜 條条 惠恵 曾曽 國国 "
    "舘館 繩縄 廣広 德徳 兒児 縣県 髙高 櫻桜 萬万 藪薮 諫諌 鰺鯵 檜桧 籠篭 冨富 峯峰 瀧滝 瀨瀬 "
    "眞真 關関 靜静 橫横 會会 與与 豐豊 巖巌 驒騨 鄕郷 "
    "ケヶ ヵヶ がヶ ガヶ ノの 之の ニ二 カ力 ロ口 タ夕 ハ八"
)
_VARIATION_SELECTORS = [*range(0xFE00, 0xFE10), *range(0xE0100, 0xE01F0)]
_AS_USUAL = {ord(odd): usual for odd, usual in map(tuple, _ALIKE.split())} | dict.fromkeys(
    _VARIATION_SELECTORS
)


def name_key(name: str) -> str:
    """The same for all spellings of a name, such as 檮原町 and 梼原町."""
    return unicodedata.normalize("NFKC", name).translate(_AS_USUAL)


def region_name(code: str) -> str:
    return in_both(NAMES["en"].get(code, code), NAMES["ja"].get(code, code))


def region_code(code: str) -> str:
    """For a fault in a file, where the code is what to look for."""
    return in_both(code, f"{NAMES['ja'][code]}（{code}）") if code in NAMES["ja"] else code


def named_area(code: str, name: str | None) -> str:
    """As in `秋田市 (05201)`, where a town's name is at hand."""
    return f"{name} ({code})" if name and name != code and is_town(code) else region_code(code)


def label_of(key: str, label: Any) -> str:
    """As in `Tokyo`, `male` or `age 20`."""
    if key == "region":
        return region_name(label)
    if key == "age":
        return _("age {age}", age=label)
    return _("{year}", year=label) if key == "year" else term(label)


def cell_of(labels: Mapping[str, Any]) -> str:
    """As in `region 13, sex male, age 20`."""
    return listed(in_both(f"{key} {label}", _in_cell(key, label)) for key, label in labels.items())


def _in_cell(key: str, label: Any) -> str:
    if key == "region":
        return region_code(str(label))
    if key in ("year", "age", "sex", "nationality"):
        return label_of(key, label)
    is_region = key in ("origin", "destination")
    return f"{term(key)} {region_code(str(label)) if is_region else term(label)}"
