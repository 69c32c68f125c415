"""The four tables that a user fills in: changes, groups, rates of need, and estates.

A table with heads and no rows is a template that is not filled in yet, and gives no rows.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from suikei.errors import InputError
from suikei.language import _
from suikei.settings.roles import ROLES
from suikei.sources import credits, numbers, words
from suikei.sources.diagnostics import Diagnostics, first_few
from suikei.sources.districts import dates
from suikei.sources.files import read_sheets
from suikei.sources.metadata import IngestMetadata
from suikei.sources.sheet import Sheet
from suikei.tables.district_names import counting_runs, key_of, slips_among
from suikei.tables.tidy import TOTAL, with_metadata

_DISTRICT = "(町丁|町丁目|町丁字|町字|町|地域|地区|行政区|大字)名?|district"
_HEADS = {
    "date": "date|日付|年月日|(変更|実施|施行)(年月)?日",
    "old_district": f"old(_?district)?|(旧|変更前の?)({_DISTRICT}|名称?)?",
    "new_district": f"new(_?district)?|(新|変更後の?)({_DISTRICT}|名称?)?",
    "district": _DISTRICT,
    "share": "share|割合|按分率?|比率",
    "grouping": "grouping|区分|(区域|グループ)の?(種類|種別)",
    "group": "group|(区域|グループ)名?",
    "need": "need|(需要|ニーズ|項目|指標)名?",
    "sex": "sex|性別?|男女",
    "age": "age|年齢(階級|区分)?",
    "rate": "rate|率",
    "year": "year|(入居|完成)?(開始)?年度?",
    "dwellings": "dwellings|(住宅|計画)?戸数",
    "note": "notes?|remarks?|備考|メモ|参考.*|.*コード|code|no\\.?|番号|人口|population",
}
_NEEDED = {
    "district_changes": {"date", "old_district", "new_district"},
    "estates": {"district", "year", "dwellings"},
    "need_rates": {"age", "need", "rate"},
    "district_groups": {"district"},
}
_TYPES = {"age": int, "year": int, "share": float, "rate": float, "dwellings": float}
_DITTO = '〃|同上|上に同じ|々|["″“”]|ditto'
_NO_GROUP = "[-ー×?]*|なし|無し?|該当なし|未定|不明|none"
_SCHOOL = "^.*[市区町村]立(?=..)|(?<=[小中])(学校区?|校区?|学区)$"  # 東小 is 市立東小学校(区)
_ADULT, _OLD = 18, 65

Record = dict[str, Any]


class SmallTable(NamedTuple):
    sheet: Sheet
    at: int  # the row of the heads
    columns: dict[str, int]  # those that we know
    others: dict[str, int]  # by their heads


class Line(NamedTuple):
    """A row, whose cells are read by their column's name."""

    table: SmallTable
    at: int

    def cell(self, column: int | None) -> Any:
        """A ditto mark stands for the cell above it."""
        for row in reversed(self.table.sheet.rows[self.table.at + 1 : self.at + 1]):
            cell = row[column] if column is not None and column < len(row) else ""
            if not re.fullmatch(_DITTO, words.text_of(cell)):
                return cell
        return ""

    def text(self, name: str) -> str:
        return words.text_of(self.cell(self.table.columns.get(name)))

    def get(self, name: str, parse: Callable[[Any], Any], wanted: str) -> Any:
        """What `parse` makes of a cell. If that is None, the error asks for what is `wanted`."""
        column = self.table.columns.get(name)
        if (value := parse(self.cell(column))) is None:
            raise InputError(
                "{place}: `{cell}` cannot be read. Write {wanted}.",
                place=self.table.sheet.place(self.at, column),
                cell=self.text(name)[:30],
                wanted=wanted,
            )
        return value

    def name(self, name: str) -> str:
        return str(self.get(name, lambda cell: words.text_of(cell) or None, _("a name")))

    def fraction(self, name: str) -> float:
        """A head such as 割合(%) says that its numbers are per cent."""
        sheet = self.table.sheet
        is_percent = "%" in words.plain(sheet.rows[self.table.at][self.table.columns[name]])

        def parse(cell: Any) -> float | None:
            value, kind = numbers.parse(cell, sheet.decimal_comma)
            value /= 100 if kind == numbers.PERCENT or is_percent else 1
            return value if 0 <= value <= 1 else None

        return float(self.get(name, parse, _("a number from 0 to 1, or a percentage with its %")))

    def share(self) -> float:
        return self.fraction("share") if self.text("share") else float("nan")


def table_in(sheet: Sheet, role: str) -> SmallTable | None:
    """The first row that has the heads which this input needs."""
    for at, row in enumerate(sheet.rows[:30]):
        table = SmallTable(sheet, at, {}, {})
        for column, cell in enumerate(row):
            text = re.sub(r"\(.*\)$", "", words.plain(cell))
            name = next((name for name in _HEADS if re.fullmatch(_HEADS[name], text)), "")
            if name == "share" and role == "need_rates":
                name = "rate"
            if name and name not in table.columns:
                table.columns[name] = column
            elif text and name != "note":
                table.others[words.text_of(cell)] = column
        has_groups = role != "district_groups" or table.others or "group" in table.columns
        if _NEEDED[role] <= set(table.columns) and has_groups:
            return table
    return None


def role_of(sheets: list[Sheet]) -> str | None:
    """The input that a file's heads tell. Any list has districts, so groups need more than that."""
    for role in _NEEDED:
        for table in filter(None, (table_in(sheet, role) for sheet in sheets)):
            heads = " ".join(map(words.plain, table.others))
            is_grouped = "group" in table.columns or re.search("[校学]区|圏域|区域|school", heads)
            if role != "district_groups" or is_grouped:
                return role
    return None


def read_small_table(role: str, paths: Sequence[Path]) -> pd.DataFrame:
    """The rows of all the files, with each name spelt as it first comes."""
    diagnostics, records = Diagnostics(), list[Record]()
    for path in paths:
        for line in _lines(role, path, diagnostics):
            try:
                place = line.table.sheet.place(line.at)
                records += [each | {"place": place} for each in _RECORDS[role](line)]
            except InputError as error:
                diagnostics.faults.append(error.text)
    diagnostics.raise_faults()
    columns = [*ROLES[role].keys.split(), ROLES[role].measures]
    table = pd.DataFrame(records, columns=[*columns, "place"])
    table = table.astype({name: _TYPES.get(name, "str") for name in columns})
    for name in (name for name in columns if name not in _TYPES and len(table)):
        table[name] = table.groupby(table[name].map(key_of))[name].transform("first")
    if role == "district_groups":
        table = _with_whole_districts(_with_one_name_each(table, diagnostics), diagnostics)
        _warn_of_alike_names(table, "grouping", diagnostics)
        for __, rows in table.groupby("grouping", sort=False):
            _warn_of_alike_names(rows, "group", diagnostics)
    if role == "need_rates":
        _warn_of_dragged_needs(table, diagnostics)
        _warn_of_alike_names(table, "need", diagnostics)
    if role == "estates":  # two may open in one district and year
        for place in table["place"][table.duplicated(columns)]:
            sentence = _("repeats an earlier row, and both estates are counted.")
            diagnostics.warn("added_twice", place, sentence)
    else:
        for place in table["place"][table.duplicated(columns[:-1])]:
            diagnostics.fault(place, "repeats an earlier row. Delete one of them.")
    diagnostics.raise_faults()
    metadata = IngestMetadata(
        source=first_few(path.name for path in paths),
        layouts={path.name: ROLES[role].holds for path in paths},
        credits=[credits.UNKNOWN],
        left_out=diagnostics.left_out,
        warnings=diagnostics.warnings,
    )
    return with_metadata(table[columns].reset_index(drop=True), metadata)


def _lines(role: str, path: Path, diagnostics: Diagnostics) -> Iterator[Line]:
    sheets = [sheet for sheet in read_sheets(path) if not sheet.is_hidden]
    tables = list(filter(None, (table_in(sheet, role) for sheet in sheets)))
    if not tables:
        raise InputError(
            "{path}: has no row of heads for inputs.{role}, which needs: {columns}. `suikei init` "
            "writes a template, and docs/formats.md lists the Japanese heads.",
            path=path,
            role=role,
            columns=", ".join(sorted(_NEEDED[role])),
        )
    for table in tables:
        if table.others and (role != "district_groups" or "group" in table.columns):
            sentence = _("These columns are not read: {heads}.", heads=first_few(table.others))
            diagnostics.leave_out_and_warn("column_left_out", table.sheet.place(), sentence)
        rows = table.sheet.rows
        read = [i for name, i in table.columns.items() if name != "note"]
        for at in range(table.at + 1, len(rows)):
            line = Line(table, at)
            texts = [words.plain(line.cell(i)) for i in [*read, *table.others.values()]]
            first, *rest = [text for text in texts if text] or ["※"]
            is_note = not rest and re.match("[※#注]|資料|出典|source|note", first)
            if not is_note and rows[at] != rows[table.at] and not words.is_total(line.cell(0)):
                yield line


def _change(line: Line) -> Iterator[Record]:
    """An empty share is NaN: the step then finds it from the counts."""
    yield {
        "date": str(line.get("date", dates.in_cell, _("a date, as 2025-04-01"))),
        "old_district": line.name("old_district"),
        "new_district": line.name("new_district"),
        "share": line.share(),
    }


def _groups(line: Line) -> Iterator[Record]:
    table = line.table
    if "group" in table.columns:
        grouping = line.name("grouping") if "grouping" in table.columns else "区域"
        groups = {grouping: line.text("group")}
    else:
        groups = {name: words.text_of(line.cell(i)) for name, i in table.others.items()}
    for grouping, group in groups.items():
        if not re.fullmatch(_NO_GROUP, words.plain(group)):
            district, share = line.name("district"), line.share()
            yield {"grouping": grouping, "group": group, "district": district, "share": share}


def _with_one_name_each(table: pd.DataFrame, diagnostics: Diagnostics) -> pd.DataFrame:
    """A school under two names, or two in one cell, would be a school more, with its classes."""

    def key(name: str) -> str:
        return re.sub(_SCHOOL, "", key_of(name))

    known = {(row.grouping, key(str(row.group))) for row in table.itertuples()}
    for row in table.itertuples():
        parts = re.split("[・･、,，/／\n]", str(row.group))
        if len(parts) > 1 and all((row.grouping, key(part)) in known for part in parts):
            diagnostics.fault(
                str(row.place),
                "`{group}` is several groups. Give each a row of its own, with its share.",
                group=row.group,
            )
    keys = [table["grouping"], table["group"].map(key)]
    return table.assign(group=table.groupby(keys)["group"].transform("first"))


def _with_whole_districts(table: pd.DataFrame, diagnostics: Diagnostics) -> pd.DataFrame:
    """A district that one grouping divides has several rows, which may agree in another."""
    table = table.assign(share=table["share"].fillna(1.0))
    shares = table.groupby(["grouping", "district"])["share"].transform("sum")
    for row in table[shares > 1.011].drop_duplicates("district", keep="last").itertuples():
        diagnostics.fault(
            str(row.place),
            "the shares of {district} in {grouping} add up to more than 1. Give each of its rows "
            "its share.",
            district=row.district,
            grouping=row.grouping,
        )
    rows = table.groupby(["grouping", "group", "district"], sort=False, as_index=False)
    return rows.agg({"share": "sum", "place": "first"})


def _need(line: Line) -> Iterator[Record]:
    """A rate holds from its age up to the next row's. So a closed group is followed by a rate of 0,
    unless a row starts there. A child's `0歳` is that age alone."""

    def ages_of(cell: Any) -> tuple[int, int] | None:
        ages = words.age(words.text_of(cell).removesuffix("児"))
        if ages and ages[1] == words.BARE and ages[0] < _ADULT and re.search("[歳才]", str(cell)):
            return ages[0], ages[0]
        return (
            (0, words.OPEN) if ages == words.ALL_AGES else ages if ages != words.UNKNOWN else None
        )

    first, last = line.get("age", ages_of, _("an age group, as 65-69 or 90+"))
    sex = line.get("sex", words.sex, _("男, 女 or nothing")) if line.text("sex") else TOTAL
    record = {"need": line.name("need"), "sex": sex}
    yield record | {"age": first, "rate": line.fraction("rate")}
    lines = (Line(line.table, at) for at in range(line.table.at + 1, len(line.table.sheet.rows)))
    starts = [
        (ages_of(other.text("age")) or (-1,))[0]
        for other in lines
        if key_of(other.text("need")) == key_of(record["need"])
        and (words.sex(other.text("sex")) or TOTAL) == sex
    ]
    if any(first < start <= last for start in starts):
        raise InputError(
            "{place}: these ages overlap another row's. Keep the finer groups.",
            place=line.table.sheet.place(line.at),
        )
    if (
        last == words.BARE
        and first < _OLD
        and line.fraction("rate")
        and max([first, *starts]) == first
    ):
        raise InputError(
            "{place}: this last rate would hold for everyone from age {age} up. Write its ages as "
            "`{age}-{age}`, with the last that it is for, or as `{age}+`.",
            place=line.table.sheet.place(line.at),
            age=first,
        )
    if last not in (words.BARE, words.OPEN) and last + 1 not in starts:
        yield record | {"age": last + 1, "rate": 0.0}


def _warn_of_alike_names(rows: pd.DataFrame, column: str, diagnostics: Diagnostics) -> None:
    """The rarer spelling is taken for the slip."""
    counts, places = rows[column].value_counts(), rows.groupby(column)["place"].first()
    for pair in slips_among([*rows[column].unique()], _SCHOOL):
        usual, odd = sorted(pair, key=lambda name: -counts[name])
        sentence = _(
            "`{odd}` is so like `{usual}` that it may be a slip, but the two are counted apart. "
            "If they are one, spell them alike.",
            odd=odd,
            usual=usual,
        )
        diagnostics.warn("alike_names", places[odd], sentence)


def _warn_of_dragged_needs(table: pd.DataFrame, diagnostics: Diagnostics) -> None:
    """要介護1, 要介護2 and so on are true needs where they are of the same ages."""
    rows = table.drop_duplicates("place")
    for run in counting_runs([*rows["need"]]):
        if rows["age"].iloc[run].is_unique:
            sentence = _(
                "{names} count up from row to row, as when a cell is dragged in Excel. If they are "
                "one, copy the cell instead.",
                names=first_few(rows["need"].iloc[run]),
            )
            diagnostics.warn("dragged_names", rows["place"].iloc[run[0]], sentence)


def _estate(line: Line) -> Iterator[Record]:
    def dwellings(cell: Any) -> float | None:
        text = words.plain(cell).removesuffix("戸")
        value, kind = numbers.parse(text, line.table.sheet.decimal_comma)
        return value if kind == numbers.NUMBER and value > 0 and value.is_integer() else None

    def year(cell: Any) -> int | None:
        """A day, a fiscal year or a period does not say which register first has the people."""
        is_one = re.fullmatch(r"\D*(\d[\d,]*|元)年?(\(\D*\d+年?\)年?)?", words.plain(cell))
        return words.year(cell) if is_one else None

    wanted = _("a year, as 2030 or 令和12年: that of the first register with these people")
    yield {
        "district": line.name("district"),
        "year": line.get("year", year, wanted),
        "dwellings": line.get("dwellings", dwellings, _("a whole number of dwellings")),
    }


_RECORDS = {
    "district_changes": _change,
    "district_groups": _groups,
    "need_rates": _need,
    "estates": _estate,
}
