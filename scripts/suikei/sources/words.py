"""Labels as people write them: sexes, nationalities, ages, years and regions.

Each parser takes a cell and returns None for what is not of its kind.
"""

import datetime
import re
import unicodedata
from functools import cache
from typing import Any

from suikei.settings.spelling import with_check_digit
from suikei.tables.geography import NAMES, NATION
from suikei.tables.places import name_key
from suikei.tables.tidy import TOTAL, UNKNOWN_AGE

FIRST_YEAR, LAST_YEAR = 1850, 2300
OPEN = 999  # the upper end of an open age group
ALL_AGES = (-3, -3)
UNKNOWN = (UNKNOWN_AGE, UNKNOWN_AGE)
BARE = -1  # the upper end of an age given as a plain number: its group reaches the next age
AND_UNDER = 997  # the upper end of `14歳以下`, whose start depends on what is counted
ELSEWHERE = "--"  # an area that is no JIS region of ours, such as a metropolitan area
UNPLACED = "99"  # abroad or unknown: in no prefecture, but in the nation's total

_LONGEST = 2000  # characters of a cell that are looked at
_DASHES = str.maketrans(dict.fromkeys("〜~‐‑‒–—―−", "-") | dict.fromkeys("\u200b\ufeff"))
_READING = re.compile(r"(?<=[一-龥々ぁ-ん)])(?!コード)[ァ-ヶー]{2,}$|\([ぁ-んァ-ヶー]+\)$")
_TOTALS = {"総数", "計", "合計", "総計", "total", "all", "sum"}
_ERAS = {"令和": 2018, "r": 2018, "平成": 1988, "h": 1988, "昭和": 1925, "s": 1925, "大正": 1911}


def text_of(cell: Any) -> str:
    """A cell as it would be typed: 5.0 is `5`."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell).strip()


@cache
def plain(cell: Any) -> str:
    """Narrow, in lower case, without spaces, footnote marks or a phonetic reading."""
    text = unicodedata.normalize("NFKC", text_of(cell)[:_LONGEST]).translate(_DASHES).lower()
    text = re.sub(r"(?<=\d)ー(?=\d)", "-", "".join(text.split())).removeprefix("'")
    text = re.sub(r'^="(.*)"$', r"\1", text)
    if re.fullmatch(r"\d(\.\d+)?e\+\d\d", text):
        text = text_of(float(text))
    return _READING.sub("", text.rstrip("*※") or text)


@cache
def label(cell: Any) -> str:
    """`plain`, without e-Stat's code prefix, as in `001_0歳`, or a footnote's number."""
    return re.sub(r"^[a-z]?\d+_(?=.)|(?<=[^\x00-\x7f])\d\)$", "", plain(cell))


def is_filled(cell: Any) -> bool:
    return cell != "" and plain(cell) != ""


def _table(**words: str) -> dict[str, str]:
    return {word: meaning for meaning, each in words.items() for word in each.split()}


_SEXES = _table(
    male="男 男性 男子 male males men man m",
    female="女 女性 女子 female females women woman f",
    total="男女計 男女総数 男女 both bothsexes",
) | dict.fromkeys(_TOTALS, TOTAL)
_NATIONALITIES = _table(
    japanese=(
        "日本人 うち日本人 日本人人口 日本人住民 日本人移動者 日本 japanese japanesepopulation"
    ),
    foreign=(
        "外国人 うち外国人 外国人人口 外国人住民 外国人移動者 外国 foreign foreigner foreigners"
        " foreignpopulation"
    ),
    total="国籍総数 総人口 移動者 totalpopulation allnationalities",
) | dict.fromkeys(_TOTALS, TOTAL)
_LEVELS = _table(medium="中位 medium", high="高位 high", low="低位 low")
_PREFECTURES = (
    {name.lower(): code for names in NAMES.values() for code, name in names.items()}
    | {name[:-1]: code for code, name in NAMES["ja"].items() if name[-1] in "都府県"}
    | dict.fromkeys([*_TOTALS, "全国計", "日本", "alljapan"], NATION)
    | {"gumma": "10"}
)


def is_total(cell: Any) -> bool:
    return label(cell) in _TOTALS


def sex(cell: Any) -> str | None:
    return _SEXES.get(label(cell))


def nationality(cell: Any) -> str | None:
    return _NATIONALITIES.get(label(cell))


def level(cell: Any) -> str | None:
    """Medium, high or low."""
    return _LEVELS.get(re.sub("^(出生|死亡)|(仮定|推計)$", "", label(cell)))


def variant(cell: Any) -> str | None:
    return _LEVELS.get(label(cell), text_of(cell)) or None


def order(cell: Any) -> int | None:
    """The birth order."""
    found = re.fullmatch(r"第?(\d)(子|子以上|\+|p)?", label(cell))
    return int(found[1]) if found else None


def age(cell: Any) -> tuple[int, int] | None:
    """The first and last age of a group of people."""
    group = printed_age(cell)
    return (0, group[0]) if group and group[1] == AND_UNDER else group


def printed_age(cell: Any) -> tuple[int, int] | None:
    """The same, where the group may be of mothers."""
    text = re.sub(r"^-(\d+)[歳才]$", r"\1以下", label(cell))
    text = re.sub(r"\(再掲\)|うち|歳|才|yearsold|years?|^ages?|[「」]", "", text)
    if text in _TOTALS or text in ("年齢総数", "全年齢", "allages"):
        return ALL_AGES
    if text in ("不詳", "不詳者", "年齢不詳", "不明", "unknown", "notreported"):
        return UNKNOWN
    if under := re.fullmatch(r"(\d{1,3})未満|(?:under|<)(\d{1,3})", text):
        return 0, int(under[1] or under[2]) - 1
    if up_to := re.fullmatch(r"(\d\d?)(?:以下|まで|(?:and|or)under)", text):
        return int(up_to[1]), AND_UNDER
    found = re.fullmatch(
        r"(\d{1,3})(?:\.0+)?(?:(?:-|to)(\d{1,3})|(以上|\+|andover|orover|-))?", text
    )
    if not found or int(found[1]) > 130 or int(found[2] or found[1]) < int(found[1]):
        return None
    low = int(found[1])
    if found[3]:  # a young `12-` has other groups after it, as in the Human Fertility Database
        return low, BARE if found[3] == "-" and low < 50 else OPEN
    return low, int(found[2]) if found[2] else BARE


def saved_age(cell: Any) -> tuple[int, int] | None:
    """Also as a spreadsheet spoils it on saving: `100-` as -100, and `5-9` as the 9th of May."""
    text = f"{cell.month}月{cell.day}日" if isinstance(cell, datetime.date) else plain(cell)
    if text in ("1月4日", "5月9日", "10月14日"):
        return age(text.replace("月", "-").rstrip("日"))
    return printed_age(re.sub(r"^-([89]\d|1\d\d)$", r"\1+", text))


def years_in(text: str) -> list[int]:
    """Every year that a plain text names."""
    pattern = r"(令和|平成|昭和|大正|(?<![a-z])[rhs])\.?(元|\d{1,2})(?!\d)|(?<![\d.,])(\d{4})(?!\d)"
    years = [
        int(western) if western else _ERAS[era] + (1 if number == "元" else int(number))
        for era, number, western in re.findall(pattern, text)
    ]
    return [year for year in years if FIRST_YEAR <= year <= LAST_YEAR]


def clashing_years(cell: Any) -> list[int]:
    """The two years of a date whose era and Western year disagree, as 令和2(2021)年 does."""
    text = plain(cell)
    is_one_date = "-" not in text and not ("度" in text and "月" in text)
    is_both_ways = len(re.findall(r"(?<!\d)\d{4}(?!\d)", text)) == 1
    years = years_in(text) if is_one_date and is_both_ways and year(cell) else []
    return years if len(set(years)) == 2 else []


def year(cell: Any) -> int | None:
    """A period counts as the year in which it ends."""
    if isinstance(cell, datetime.date):
        return cell.year
    text = re.sub(r"^(\d),(\d{3})$|^(\d{4})(?:\.0+|\d{6})$", r"\1\2\3", plain(cell))
    if re.fullmatch(r"[\d年度月日現在令和平成昭大正元rhsfy()./-]+", text) and (
        found := years_in(text)
    ):
        return found[-1]
    return None


def month(cell: Any) -> int | None:
    """A period counts as the month in which it ends."""
    found = re.fullmatch(r"(?:.+年)?(\d{1,2})月末?(?:\d+日)?(?:現在)?|(\d{1,2})", plain(cell))
    number = int(found[1] or found[2]) if found else 0
    return number if 1 <= number <= 12 else None


@cache
def prefecture(cell: Any) -> str | None:
    """By name. The nation is `00`."""
    text = unicodedata.normalize("NFKD", label(cell)) if label(cell)[:1].isascii() else label(cell)
    text = name_key(re.sub(r"^\d+[.:-]?|[\u0300-\u036f]", "", text))
    return _PREFECTURES.get(text) or _PREFECTURES.get(
        re.sub(r"-?(ken|fu|to|prefecture)$", "", text)
    )


def digits_of(cell: Any) -> str | None:
    """The code that a cell is, or starts with. Former areas have a letter in theirs."""
    found = re.match(
        r"(?:jp-|r(?=\d{5}))?(\d{1,6}|\d{4}[a-z])(?:\.0+)?(?:$|[_.:]?(?=[^\d.,]))",
        plain(cell).replace(",", ""),
    )
    lettered = re.match(r"\d{4}[a-z](?![a-z])", plain(cell))
    return lettered[0] if lettered else found[1] if found else None


def has_check_digits(codes: list[str]) -> bool:
    """Whether a column's codes are of six digits, some of which may have lost their zero."""
    return any(len(code) == 6 or (len(code) == 5 and "001" <= code[2:] <= "099") for code in codes)


def region(code: str, has_check_digit: bool) -> str | None:
    """`00`, two digits for a prefecture, or five for a municipality."""
    if not code.isdigit():
        return ELSEWHERE
    if len(code) <= 2:
        return code.zfill(2) if int(code) <= 47 else None
    if has_check_digit and len(code) >= 5 and int(code):
        six = code.zfill(6)
        if int(six[5]) == int(with_check_digit(six[:5])[5]):
            code = six[:5]
        elif len(code) == 6 or code[2:] != "000":
            return None
    code = code.zfill(5)
    if code[2:] == "000" and code[:2] <= "47":
        return code[:2]
    return code if "01" <= code[:2] <= "47" and code[2:] >= "100" else None
