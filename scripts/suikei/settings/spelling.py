"""The ways in which people type a number or a prefecture."""

import re
from functools import cache

from suikei.tables.geography import NAMES, PREFECTURES
from suikei.tables.places import name_key

_NARROW = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
_MINUS_SIGNS = re.compile(r"^[−–▲△]")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", re.ASCII)
_WHOLE = re.compile(r"[-+]?\d{1,18}", re.ASCII)
_DECIMAL = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)


def narrow(text: str) -> str:
    """Full-width letters, digits and signs as plain ones, with no space around them."""
    return text.translate(_NARROW).strip()


def number(text: str) -> int | float | None:
    """Always in decimal, so `013` is 13. `1_000`, `163,791` and `▲２８` are numbers too."""
    text = _MINUS_SIGNS.sub("-", narrow(text))
    text = text.replace(",", "") if _THOUSANDS.fullmatch(text) else text
    text = re.sub(r"(?<=\d)_(?=\d)", "", text)
    if _WHOLE.fullmatch(text):
        return int(text)
    return float(text) if _DECIMAL.fullmatch(text) else None


def prefecture_code(name: object) -> str | None:
    """Of a name in Japanese or English, or of a code such as 13, 013, 13000 or 130001."""
    return _codes().get(name_key(narrow(str(name))).lower())


def with_check_digit(code: str) -> str:
    """A JIS code of five digits, as the six that local governments use."""
    return f"{code}{(11 - sum(int(digit) * (6 - i) for i, digit in enumerate(code)) % 11) % 10}"


@cache
def _codes() -> dict[str, str]:
    codes: dict[str, str] = {}
    for code in PREFECTURES:
        japanese = NAMES["ja"][code]
        names = [japanese, NAMES["en"][code].lower()]
        names += [japanese[:-1]] if japanese[-1] in "都府県" else []
        checked = with_check_digit(f"{code}000")
        numbers = [code, code.lstrip("0"), f"0{code}", f"{code}000", checked, checked.lstrip("0")]
        codes |= dict.fromkeys(names + numbers, code)
    return codes
