"""A town's register files as one table, in which each person of each date stands once."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from suikei.errors import InputError
from suikei.language import _, term
from suikei.sources import credits, numbers
from suikei.sources.diagnostics import Diagnostics, first_few
from suikei.sources.districts import dates, layouts, subtotals
from suikei.sources.districts.counts import Count, Grid, count_of, grid_of, require_equal
from suikei.sources.districts.layouts import Entry
from suikei.sources.file_options import FileOptions
from suikei.sources.files import read_sheets
from suikei.sources.metadata import IngestMetadata
from suikei.tables.district_names import key_of
from suikei.tables.metadata import RegisterMetadata
from suikei.tables.tidy import TOTAL, UNKNOWN_AGE, with_metadata

_GARBLED = re.compile(
    r"\ufffd|\?\?|[\xc2-\xef][\x80-\xbf]|[縺繧繝逕荳]|[一-龥][｡-ﾟ][一-龥].*[一-龥][｡-ﾟ]"
)
_NEAR = 0.005  # a sheet this near to the sum of the others is meant to be that sum
_TOTAL_WORD = re.compile("(合計|小計|総計|計|総数)$")


@dataclass
class Snapshot:
    """One date's districts."""

    path: Path
    date: date | None
    grid: Grid
    districts: list[Count]
    town: str

    @property
    def total(self) -> float:
        return sum(each.total for each in self.districts)

    @property
    def lacks_foreigners(self) -> bool:
        """Though registers have had them since July 2012."""
        is_later = str(self.date) >= "2012-08"
        return is_later and all(each.entry.lacks_foreigners for each in self.districts)

    @property
    def is_garbled(self) -> bool:
        garbled = [each for each in self.districts if _GARBLED.search(each.entry.name)]
        return len(garbled) > len(self.districts) / 5


def read_register(paths: Sequence[Path], stated: Mapping[Path, FileOptions]) -> pd.DataFrame:
    """Every date of all the files. A fault in one does not hide those of the next."""
    diagnostics, registers = Diagnostics(), []
    for path in paths:
        try:
            found = registers_in(path, diagnostics)
            registers += [dated(each, stated.get(path, FileOptions())) for each in found]
        except InputError as error:
            diagnostics.faults.append(error.text)
    if undated := [each.path for each in registers if not each.date]:
        diagnostics.faults.append(how_to_date(undated))
    diagnostics.raise_faults()
    return table_of(registers, diagnostics)


def how_to_date(paths: list[Path]) -> str:
    """The message for files that state no date, with the pattern that their names suggest."""
    pattern, day = dates.proposal(paths) or ("YYYYMM", "1")
    return _(
        "{files}: the date of the count is not in the file, and is never guessed. Run `suikei "
        "init` again with `--replace {flags}`, if that is how the names give it. Or state "
        "`{options}`, or `date: 2025-04-01`, beside the path in the settings.",
        files=first_few((path.name for path in paths), 3),
        flags=f"--date-in-name {pattern}" + f" --day {day}" * bool(day),
        options=f"date_in_name: {pattern}" + f", day: {day}" * bool(day),
    )


def dated(register: Snapshot, stated: FileOptions) -> Snapshot:
    """A file's own date goes before a pattern, and must agree with a date that is stated."""
    day = dates.in_cell(stated.date) if stated.date else None
    if stated.date and (not day or register.date not in (None, day)):
        raise InputError(
            "{path}: `date: {date}` is no date, or not the one in the file. Correct it.",
            path=register.path,
            date=stated.date,
        )
    if stated.date_in_name and not register.date:
        day = dates.NamePattern(stated.date_in_name, stated.day).date_of(register.path)
        if not day:
            raise InputError(
                "{path}: `date_in_name: {pattern}` finds no past date in this name. Rename the "
                "file, or correct the pattern.",
                path=register.path,
                pattern=stated.date_in_name,
            )
    return replace(register, date=register.date or day)


def registers_in(path: Path, diagnostics: Diagnostics) -> list[Snapshot]:
    """One for each date of the file."""
    entries, unread = list[Entry](), list[str]()
    for sheet in read_sheets(path):
        reading = layouts.Reading([], []) if sheet.is_hidden else layouts.read(sheet)
        entries, unread = entries + reading.entries, unread + reading.unread
        cells = (cell for row in sheet.rows for cell in row)
        if not reading.entries and (
            sum(map(numbers.is_number, cells)) > 20
            or (not sheet.is_hidden and layouts.blocks_of(sheet))
        ):
            sentence = _("This sheet has no table that we know, and is left out.")
            diagnostics.leave_out_and_warn("sheet_left_out", sheet.place(), sentence)
    if not any(entry.cells for entry in entries):
        raise InputError(
            "{path}: holds no register that we know. It needs ages across or down, under heads "
            "such as 町名, 性別 and 年齢. docs/formats.md lists the layouts.",
            path=path,
        )
    days = {entry.date for entry in entries}
    if None in days and len(days) > 2:
        raise InputError(
            "{place}: has no date, though other parts of the file have. Add it.",
            place=next(entry.place for entry in entries if not entry.date),
        )
    if None in days:  # one title may date the whole file
        return [_register(path, max(days - {None}, default=None, key=str), entries, unread)]
    return [
        _register(path, day, [entry for entry in entries if entry.date == day], unread)
        for day in sorted(days, key=str)
    ]


def _register(path: Path, day: date | None, entries: list[Entry], unread: list[str]) -> Snapshot:
    sheets: dict[str, list[Entry]] = {}
    for entry in _joined_across_sheets(entries):
        sheets.setdefault(entry.sheet, []).append(entry)
    sheets = {name: each for name, each in sheets.items() if any(one.cells for one in each)}
    grids = {name: grid_of(each) for name, each in sheets.items()}
    parted = {
        name: subtotals.part([count_of(entry, grids[name]) for entry in each])
        for name, each in sheets.items()
    }
    whole = _without_summaries(parted)
    districts = [count for each in parted.values() for count in each.districts]
    if unread and not whole:
        raise InputError(
            "{place}: these figures are of no age that we can read, or of a table beside the "
            "first. Correct the age, or give each table a sheet of its own.",
            place=unread[0],
        )
    grid, *others = (grids[name] for name in parted)
    if not any(count.total for count in districts):
        raise InputError("{path}: counts nobody. Check that it is the right file.", path=path)
    if any(other[:2] != grid[:2] for other in others):
        raise InputError(
            "{path}: its sheets have different sexes or age groups. Keep those of one kind.",
            path=path,
        )
    for name, each in parted.items():
        for count in each.districts:
            of_sheet = name if len(parted) > 1 else ""
            area = next(filter(None, [*count.entry.areas[::-1], count.area, of_sheet]), "")
            count.area = _TOTAL_WORD.sub("", area)
            if of_sheet and not count.entry.name and len(each.districts) == 1:
                count.entry.name, count.area = name, ""
    town = _town(path, entries)
    if len(districts) == 1 and (districts[0].entry.is_total or not town):
        whole, districts = districts[0], [replace(districts[0])]
        districts[0].entry = replace(whole.entry, name="")
    named = _TOTAL_WORD.sub("", whole.entry.name if whole else "")
    is_town = re.fullmatch("[^全].*[市区町村]", named)
    return Snapshot(path, day, grid, districts, town or (named if is_town else ""))


def _joined_across_sheets(entries: list[Entry]) -> list[Entry]:
    """A district's figures may be on a sheet for each sex or nationality."""
    joined, first = [], dict[tuple[object, ...], Entry]()
    for entry in entries:
        earlier = first.setdefault((entry.sheet, entry.areas, entry.name), entry)
        if earlier is not entry and earlier.cells.keys().isdisjoint(entry.cells):
            earlier.cells |= entry.cells
        else:
            joined.append(entry)
    if len(given := {cell[0] for entry in joined for cell in entry.cells}) == 1 and given != {
        TOTAL
    }:
        raise InputError(
            "{place}: counts one nationality alone. Give the table of all residents.",
            place=entries[0].place,
        )
    return joined


def _without_summaries(sheets: dict[str, subtotals.Parted]) -> Count | None:
    """Drop each sheet that sums up the others, or repeats one. Returns the printed total."""

    def total(name: str) -> float:
        return sum(each.total for each in sheets[name].districts)

    def contents(name: str) -> list[tuple[str, float]]:
        return [(each.entry.name, each.total) for each in sheets[name].districts]

    whole = None
    for name in sorted(sheets, key=lambda name: len(sheets[name].districts)):
        own, others = sheets[name], [other for other in sheets if other != name]
        rest = sum(map(total, others))
        is_twin = any(contents(name) == contents(other) for other in others)
        # A sheet of one entry is the town's by its words, or by its name if it outnumbers the rest.
        is_town = total(name) > rest and re.search("(?<!地)[市区村]$", name)
        is_total = len(own.districts) == 1 and (own.districts[0].entry.is_total or is_town)
        is_sum = abs(total(name) - rest) <= _NEAR * rest * (len(others) > 1)
        if others and (is_total or is_sum or is_twin):
            whole = own.whole or replace(own.districts[0], people=np.array([[total(name)]]))
            if not is_twin:
                parts = [count for other in others for count in sheets[other].districts]
                if all(each.people.shape == whole.people.shape for each in parts):
                    sheets[others[0]].districts.extend(subtotals.remainder(whole, parts))
                else:
                    require_equal(whole.entry, term(TOTAL), whole.total, rest)
            whole.entry.name = name if whole.entry.is_total else whole.entry.name
            del sheets[name]
    return whole or (next(iter(sheets.values())).whole if len(sheets) == 1 else None)


def _town(path: Path, entries: list[Entry]) -> str:
    """Its name, if the entries give it. They must not be of several."""
    names = {entry.town for entry in entries if not _GARBLED.search(entry.town)} - {""}
    codes = {entry.town_code for entry in entries} - {""}
    if len(names) > 1 and all(name.endswith("区") and "市" in name for name in names):
        names, codes = {name.partition("市")[0] + "市" for name in names}, set()
    if len(names) > 1 or (len(codes) > 1 and not names):
        raise InputError(
            "{path}: holds several towns ({towns}). Keep the rows of one.",
            path=path,
            towns=first_few(sorted(names or codes)),
        )
    return max(names, default="")


def table_of(registers: list[Snapshot], diagnostics: Diagnostics) -> pd.DataFrame:
    """Of registers that have their dates. A district is spelt as in the latest that has it."""
    registers = sorted(registers, key=lambda each: str(each.date))
    _require_one_town(registers)
    for each in registers:
        _warn_of_uncounted(each, diagnostics)
        if each.lacks_foreigners:
            sentence = _("By its title, it counts no foreigners. Give the table of all residents.")
            diagnostics.warn("register_break", str(each.path), sentence)
    readable = [each for each in registers if not each.is_garbled]
    shared = {key for each in readable for key in _in_several_areas(each)}
    names = {count: _full_name(count, shared) for each in readable for count in each.districts}
    spelling = {key_of(name): name for name in names.values()}
    names = {count: spelling[key_of(name)] for count, name in names.items()}
    counted_in = {}
    for each in readable:
        _require_each_once(each, names)
        hosts = {c.entry.mark[1:]: names[c] for c in each.districts if c.entry.mark[:1] == "@"}
        guests = [c for c in each.districts if c.entry.mark[:1] == "*" and not c.total]
        if pairs := {names[c]: hosts[n] for c in guests if (n := c.entry.mark[1:]) in hosts}:
            counted_in[str(each.date)] = pairs
    table = pd.concat(
        [_rows(each, names, counted_in.get(str(each.date), {})) for each in registers],
        ignore_index=True,
    )
    files = list(dict.fromkeys(each.path for each in registers))
    return with_metadata(
        table,
        IngestMetadata(
            source=first_few((path.name for path in files), 3),
            layouts={path.name: _("a town's register") for path in files},
            credits=[credits.UNKNOWN],
            left_out=diagnostics.left_out,
            warnings=diagnostics.warnings,
        ),
        RegisterMetadata(
            town=next((each.town for each in reversed(registers) if each.town), ""),
            counted_in=counted_in,
            garbled=[str(each.date) for each in registers if each.is_garbled],
            areas={name: count.area for count, name in names.items() if name and count.area},
        ),
    )


def _warn_of_uncounted(register: Snapshot, diagnostics: Diagnostics) -> None:
    """A district that is marked as counted in a neighbour lacks nobody."""
    lacking = [
        each.entry.name or _("the town")
        for each in register.districts
        if each.is_partial and not each.is_in_a_total and each.entry.mark[:1] != "*"
    ]
    if lacking:
        sentence = _(
            "Figures of {names} are suppressed, and no total has those people, so they are not "
            "counted. Add the town's total, or use a file that hides nothing.",
            names=first_few(lacking),
        )
        diagnostics.warn("suppressed_people", str(register.path), sentence)


def _require_each_once(register: Snapshot, names: dict[Count, str]) -> None:
    """Namesakes in one area are added up, if their codes differ."""
    seen, has_names = set(), any(map(names.get, register.districts))
    for count in register.districts:
        if (names[count] or not has_names) and (names[count], count.entry.number) in seen:
            raise InputError(
                "{place}: {name} is there twice for one date. Delete one, or tell them apart.",
                place=count.entry.place,
                name=names[count] or _("the town"),
            )
        seen.add((names[count], count.entry.number))


def _in_several_areas(register: Snapshot) -> set[str]:
    pairs = {(key_of(each.entry.name), each.area) for each in register.districts}
    return {key for key, times in Counter(key for key, __ in pairs).items() if key and times > 1}


def _full_name(count: Count, shared: set[str]) -> str:
    name = "" if _GARBLED.search(count.entry.name) else count.entry.name
    return f"{name}（{count.area}）" if key_of(name) in shared and count.area else name


def _require_one_town(registers: list[Snapshot]) -> None:
    for earlier, later in pairwise(registers):
        if earlier.date == later.date:
            raise InputError(
                "{one} and {other} are both of {date}. Keep one file for each date, and give "
                "each town or ward a folder of its own.",
                date=later.date,
                one=earlier.path,
                other=later.path,
            )
        known = {key_of(each.entry.name) for each in earlier.districts}
        common = sum(each.total for each in later.districts if key_of(each.entry.name) in known)
        is_named = not (earlier.is_garbled or later.is_garbled or known == {""})
        signs = [
            bool(earlier.town and later.town) and key_of(earlier.town) != key_of(later.town),
            is_named and len(later.districts) > 1 and common < later.total / 10,
            not 0.75 * earlier.total <= later.total <= earlier.total / 0.75,
        ]
        if sum(signs) > 1:
            raise InputError(
                "{one} and {other} seem to be of different towns, by their names and their "
                "people. Give each town or ward a folder of its own.",
                one=earlier.path,
                other=later.path,
            )


def _rows(register: Snapshot, names: dict[Count, str], guests: dict[str, str]) -> pd.DataFrame:
    """A suppressed district has rows of the unknown age, even if they hold nobody."""
    people: dict[str, np.ndarray] = {}
    suppressed = set()
    for count in register.districts:
        name = names.get(count, "")
        if name not in guests and (name or count.total or len(register.districts) == 1):
            people[name] = people.get(name, 0) + count.people
            suppressed |= {name} if count.is_suppressed else set()
    figures = np.array(list(people.values()))
    ages = [*(first for first, __ in register.grid.ages), UNKNOWN_AGE]
    is_suppressed = np.array([name in suppressed for name in people])[:, None, None]
    keep = (figures > 0) | (is_suppressed == (np.array(ages) == UNKNOWN_AGE))
    district, sex, age = np.nonzero(keep)
    return pd.DataFrame(
        {
            "date": str(register.date),
            "district": np.array(list(people), object)[district],
            "sex": np.array(register.grid.sexes, object)[sex],
            "age": np.array(ages)[age],
            "population": figures[keep],
        }
    )
