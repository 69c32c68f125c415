"""A sheet of cells, and the limits on its size."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from suikei.errors import InputError
from suikei.language import _, in_both

MAX_FILE_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_CELLS = 4_000_000
MAX_COLUMNS = 16_384

Row = list[Any]


class Sheet(NamedTuple):
    file: str
    name: str  # empty for a text file
    rows: list[Row]
    decimal_comma: bool = False
    origins: Sequence[tuple[str, int]] = ()  # each row's file and row, if they were rearranged
    # What a workbook does not show, or shows otherwise than it holds.
    is_hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    merged_numbers: Sequence[tuple[int, int]] = ()  # the row and column of each

    def place(self, row: int | None = None, column: int | None = None) -> str:
        file, row = self.origins[row] if self.origins and row is not None else (self.file, row)
        parts = [
            file,
            _("sheet {name}", name=self.name) if self.name else "",
            "" if row is None else _("row {row}", row=row + 1),
            "" if column is None or self.origins else _("column {column}", column=column + 1),
        ]
        return in_both(", ", " ").join(filter(None, parts))

    def rearranged(self, numbered_rows: Sequence[tuple[int, Row]]) -> "Sheet":
        """Other rows, each with the number of the row that it came from."""
        origins = [self.origins[n] if self.origins else (self.file, n) for n, __ in numbered_rows]
        rows = [row for __, row in numbered_rows]
        return Sheet(self.file, self.name, rows, self.decimal_comma, origins)


def require_few_cells(file: Path | str, cells: int, columns: int = 0) -> None:
    if cells > MAX_CELLS:
        raise InputError(
            "{file}: spreads over more than {most:,} cells, which is the limit. Keep only the "
            "table that is needed.",
            file=file,
            most=MAX_CELLS,
        )
    if columns > MAX_COLUMNS:
        raise InputError(
            "{file}: has more than {most:,} columns, which is the limit. Keep only the table "
            "that is needed.",
            file=file,
            most=MAX_COLUMNS,
        )


def require_small_unpacked(file: Path, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            "{file}: unpacks to more than {most} MB, which is the limit. Keep only the table "
            "that is needed.",
            file=file,
            most=MAX_UNPACKED_BYTES // 10**6,
        )
