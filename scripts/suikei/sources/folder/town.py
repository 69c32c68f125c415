"""Which of a folder's files are a town's register, and which are its small tables."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from suikei.errors import InputError
from suikei.sources import words
from suikei.sources.diagnostics import Diagnostics
from suikei.sources.districts import layouts, small_tables
from suikei.sources.districts.register import Snapshot, registers_in
from suikei.sources.files import read_sheets
from suikei.sources.folder.recognition import quiet


@dataclass
class TownFiles:
    registers: list[Snapshot] = field(default_factory=list)
    tables: dict[str, list[Path]] = field(default_factory=dict)  # by input
    faults: dict[Path, str] = field(default_factory=dict)  # of registers that cannot be read

    @property
    def inputs(self) -> dict[str, list[Path]]:
        paths = list(dict.fromkeys(each.path for each in self.registers))
        return {"town_register": paths, **self.tables} if paths else {}


def town_files(paths: Iterable[Path], has_census: bool) -> TownFiles:
    """Beside national tables, ages with neither a date nor districts are no sign of a town."""
    found = TownFiles()
    for path in paths:
        try:
            sheets = read_sheets(path)
        except InputError:
            continue
        if not any(map(layouts.blocks_of, sheets)) or small_tables.role_of(sheets) == "need_rates":
            if role := small_tables.role_of(sheets):
                found.tables.setdefault(role, []).append(path)
            continue
        try:
            with quiet():
                registers = registers_in(path, Diagnostics())
        except InputError as error:
            found.faults[path] = error.text
            continue
        names = {count.entry.name for each in registers for count in each.districts}
        is_national = sum(bool(words.prefecture(name)) for name in names) > len(names) / 2
        if not is_national and (not has_census or registers[0].date or len(names) > 1):
            found.registers += registers
    return found
