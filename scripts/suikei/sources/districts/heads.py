"""What the heads of a register's columns say."""

import datetime
import re
from functools import cache
from itertools import pairwise, zip_longest
from typing import Any, NamedTuple

from suikei.sources import numbers, words
from suikei.sources.districts import dates
from suikei.sources.sheet import Row

Ages = tuple[int, int]

_KEYS = {
    "code": "全国地方公共団体コード|(都道府県コード又は)?市区?町村コード|団体コード|prefcode",
    "number": ".*(コード|cd|code|番号)",
    "other": r".*(カナ|かな|ガナ|がな|世帯.*|平均.*|割合.*|率.*|比.*|%\)?)"
    r"|#.*|no\.?|id|備考|notes?|都道府県名?|prefname|.*households|location",
    "town": "地方公共団体名|市区?町村名?|自治体名|cityname|town|municipality",
    "date": "date|surveydate|日付|(調査|基準|集計)?(年月日|日|時点)",
    "sex": "sex|gender|性別?|男女別?",
    "age": r"age|agegroup|年[齢令](区分|階級|階層|別|\(.*\))?",
    "nationality": "nationality|国籍|住民区分",
    "suffix": "丁目名?|小字名?",
    "place": ".*(町|丁|丁目|字|地域|区|支所|出張所|自治会|町内会|集落|住所)[名別]?(称|等)?"
    "|区分|名称|(district|region|area|ward)_?(name)?|name",
}
_PEOPLE = r"人口|人数|住民|totalpopulation|population|persons|\(人\)"
_FEWEST_AGES = 8
_is_number = cache(numbers.is_number)


class Head(NamedTuple):
    """A column of labels has a `key`. A column of figures says whose they are, as far as it can."""

    key: str = ""
    sex: str | None = None
    ages: Ages | None = None
    nationality: str | None = None
    date: datetime.date | None = None
    name: str = ""  # words that we do not know, which may be a district's name


@cache
def head(cell: Any) -> Head:
    """What one cell says, taken as the head of a column."""
    text = words.plain(cell)
    if not text:
        return Head("empty")
    if found := re.fullmatch(r"(man|woman)(\d\d?)", text):  # the open data's five-year groups
        first = 5 * (int(found[2]) - 1)
        return Head("", words.sex(found[1]), (first, words.OPEN if first == 85 else first + 4))
    rest, said = re.sub(rf"{_PEOPLE}|再掲|^再|[_()・の]", "", text), {}
    for kind, pattern in (
        ("nationality", "日本人|外国人"),
        ("sex", "男女計|[男女][性子]?|(fe)?males?|(wo)?m[ae]n"),
    ):
        if found := re.search(pattern, rest):
            rest, said[kind] = rest.replace(found[0], "", 1), found[0]
    rest = re.sub("^(総数|合計|計|総|total)|(総数|合計|計|total)$", "", rest)
    if not rest or words.age(rest):
        ages = words.age(rest) if rest else None
        sex, nationality = said.get("sex", ""), said.get("nationality", "")
        return Head("", words.sex(sex), ages, words.nationality(nationality))
    if key := next((key for key, pattern in _KEYS.items() if re.fullmatch(pattern, text)), ""):
        return Head(key, name=words.text_of(cell))
    return Head("unknown", date=dates.in_cell(cell), name=words.text_of(cell))


def heads_at(rows: list[Row], at: int) -> tuple[list[Head], int] | None:
    """The heads that start at this row, if any do, and the row after them."""
    heads = list(map(head, rows[at]))
    has_age_column = any(each.key == "age" for each in heads)
    if not has_age_column and not _has_ages_across(rows[at]):
        return None
    if at + 1 < len(rows) and _names_sexes(rows[at + 1]):
        return _joined(rows[at], rows[at + 1]), at + 2
    if at and _names_sexes(rows[at - 1]) and not has_age_column:
        return _joined(rows[at - 1], rows[at]), at + 1
    figures = [each for each in heads if not each.key]
    if at and len(set(figures)) < len(figures) and sum(each.key == "age" for each in heads) == 1:
        return _joined(rows[at - 1], rows[at]), at + 1
    named = [each.key in ("unknown", "place") for each in heads]
    first = next((i for i, each in enumerate(heads) if each.key == "age"), len(heads))
    if sum(named[first:]) > 2 and not any(each.sex for each in figures):  # districts across
        heads[first:] = [
            _of_column(each) if is_named or each == Head() else each
            for each, is_named in zip(heads[first:], named[first:], strict=True)
        ]
    return (heads, at + 1) if any(not each.key for each in heads) else None


def _has_ages_across(row: Row) -> bool:
    """Bare numbers are ages if they rise evenly from 0, which a row of counts does not."""
    ages = {cell: found for cell in row if (found := head(cell).ages)}
    if len(ages) < _FEWEST_AGES:
        return False
    bare = [first for cell, (first, __) in ages.items() if _is_number(cell)]
    is_even = {later - earlier for earlier, later in pairwise(bare)} <= {1, 5}
    return len(ages) - len(bare) >= _FEWEST_AGES or (bare[:1] == [0] and is_even)


def _names_sexes(row: Row) -> bool:
    sexes = {words.sex(cell) for cell in row}
    return sexes >= {"male", "female"} and not any(map(numbers.is_number, row))


def _of_column(named: Head) -> Head:
    return Head(date=named.date, name="" if named.date else named.name or "計")


def _joined(upper: Row, lower: Row) -> list[Head]:
    """Two rows of heads. An upper one stands over the columns up to the next."""
    heads, over = [], Head()
    for above, below in zip_longest(map(head, upper), map(head, lower), fillvalue=Head("empty")):
        over = over if above.key == "empty" else above
        if below.key:
            heads.append(above if below.key == "empty" else below)
            over = Head() if heads[-1].key else over
        elif over.key in ("unknown", "place"):
            heads.append(_of_column(over)._replace(sex=below.sex, ages=below.ages))
        elif over.key == "other":
            heads.append(over)
        else:
            sex, ages = below.sex or over.sex, below.ages or over.ages
            heads.append(Head("", sex, ages, below.nationality or over.nationality))
    return heads
