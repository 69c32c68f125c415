"""The date of a count: in a cell, in a title, or by a pattern in the file's name."""

import calendar
import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from suikei.errors import InputError
from suikei.sources import words

_ERA_YEAR = r"(?:令和|平成|昭和|(?<![a-z])[rhs])\.?(?:元|\d{1,2})"
_DATE = re.compile(
    rf"({_ERA_YEAR}|(?<!\d)\d{{4}})年?(?:\([^)]*\))?[年./-]?(?<!\d(?=\d))(\d{{1,2}})[月./-]"
    r"(\d{1,2}|末)日?"
)
_EXCEL_EPOCH = date(1899, 12, 30)
_FIELDS = {
    "YYYY": r"(?P<year>\d{4})",
    "EYY": r"(?P<era>(?:令和|平成|[rh])(?:元|\d{1,2}))",
    "YY": r"(?P<short>\d\d)",
    "HH": r"(?P<heisei>\d\d)",
    "RR": r"(?P<reiwa>\d\d)",
    "MM": r"(?P<month>\d\d|(?<!\d)\d(?!\d))",
    "DD": r"(?P<day>\d\d|(?<!\d)\d(?!\d))",
}
_YEAR_FROM = {"year": 0, "short": 2000, "heisei": 1988, "reiwa": 2018}


def _valid(year: int, month: int, day: int | str) -> date | None:
    try:
        last = calendar.monthrange(year, month)[1]
        found = date(year, month, last if day in ("末", "last") else int(day))
    except (ValueError, OverflowError):
        return None
    return found if 1950 <= year <= words.LAST_YEAR else None


def _matched(found: re.Match[str]) -> date | None:
    return _valid(max(words.years_in(found[1]), default=0), int(found[2]), found[3])


@cache
def in_cell(cell: Any) -> date | None:
    """Registers count on a month's first or last day, which tells 4/1/2019 and 1/4/2019 apart."""
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    text = words.plain(re.sub(r"[ T]\d\d?:\d\d.*", "", words.text_of(cell)))
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text)
    if found := _DATE.fullmatch(re.sub("(現在|時点)$", "", text)):
        return _matched(found)
    if re.fullmatch(r"[345]\d{4}", text):
        return _EXCEL_EPOCH + timedelta(int(text))
    if found := re.fullmatch(r"(\d\d?)[./-](\d\d?)[./-](\d{4})", text):
        one, other, year = map(int, found.groups())
        readings = set(filter(None, [_valid(year, one, other), _valid(year, other, one)]))
        likely = [each for each in readings if each.day == 1 or len(readings) == 1]
        return likely[0] if likely else None
    return None


def in_titles(cells: Iterable[Any]) -> date | None:
    """The one date that is said to be the count's. A bare one may be that of printing."""
    text = "|".join(map(words.plain, cells))
    found = {
        _matched(each)
        for each in _DATE.finditer(text)
        if each[3] == "末"
        or re.match(r"[|)]*(現在|時点)", text[each.end() :])
        or re.search(r"(基準日|調査年月日|asof)[:|]*$", text[: each.start()])
    }
    return found.pop() if len(found) == 1 else None


class NamePattern(NamedTuple):
    """As `YYMM` and `last`, by which town2109.csv is of 30 September 2021."""

    pattern: str
    day: str | None = None  # a number or `last`; with the month, as 04-01, if the name has none

    def date_of(self, path: Path) -> date | None:
        """None unless the pattern fits the name just once, and gives a day that is past."""
        parts = re.split(f"({'|'.join(_FIELDS)})", unicodedata.normalize("NFKC", self.pattern))
        expression = "".join(_FIELDS.get(part) or re.escape(part) for part in parts)
        fields = parts[1::2]
        month, __, day = (self.day or "").rpartition("-")
        if (
            len(fields) != len(set(fields))
            or len(set(fields) - {"MM", "DD"}) != 1
            or ("MM" in fields) == bool(month)
            or ("DD" in fields) == bool(day)
            or not re.fullmatch(r"(\d\d?-)?(\d\d?|last)|", self.day or "")
        ):
            raise InputError(
                "`date_in_name: {pattern}` and `day` must give the year, the month and the day, "
                "each once. Write the year as YYYY, YY or EYY (as in r03), the month as MM, and "
                "the day as DD, or else as `day: 1` or `day: last`.",
                pattern=self.pattern,
            )
        name = unicodedata.normalize("NFKC", path.name)
        matches = list(re.finditer(rf"(?<!\d){expression}(?!\d)", name, re.IGNORECASE))
        if len(matches) != 1:
            return None
        found = matches[0].groupdict()
        years = [int(found[key]) + start for key, start in _YEAR_FROM.items() if key in found]
        year = max(years or words.years_in(found["era"].lower()), default=0)
        result = _valid(year, int(found.get("month", month)), found.get("day", day))
        return result if result and result <= date.today() else None


def proposal(paths: Sequence[Path]) -> NamePattern | None:
    """A pattern that gives each file a date. Only the user can tell if it is right."""
    forms = [
        "MMDD",
        "-MM-DD",
        "_MM_DD",
        ".MM.DD",
        "年MM月DD日",
        "MM",
        "-MM",
        "_MM",
        ".MM",
        "年MM月",
    ]
    patterns = [year + form for year in ("YYYY", "EYY") for form in forms] + ["YYYY", "EYY"]
    patterns += [year + form for form in ("MM", "MMDD") for year in ("YY", "HH", "RR")]
    for pattern in patterns:
        day = None if "DD" in pattern else "1" if "MM" in pattern else "04-01"
        dates = {NamePattern(pattern, day).date_of(path) for path in paths}
        months = {each.month for each in dates if each}
        if None not in dates:
            return NamePattern(pattern, "last" if day == "1" and months <= {3, 9, 12} else day)
    return None
