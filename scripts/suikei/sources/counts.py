"""A table of counts for the multiregional analysis, whose regions may have any names."""

import re
from pathlib import Path
from typing import Any
from unicodedata import normalize

import numpy as np
import pandas as pd

from suikei.errors import InputError
from suikei.language import _, term
from suikei.sources import heads, numbers, units, words
from suikei.sources.diagnostics import MOST_SHOWN, Diagnostics, first_few
from suikei.sources.files import read_sheets
from suikei.sources.layout import texts_in
from suikei.sources.metadata import IngestMetadata
from suikei.sources.sheet import Row, Sheet, require_few_cells
from suikei.tables.tidy import with_metadata


def _age(cell: Any) -> int | None:
    group = words.age(cell)
    return group[0] if group and group[0] >= 0 else None


_KEYS = {
    "sex": words.sex,
    "nationality": words.nationality,
    "region": lambda cell: normalize("NFKC", words.text_of(cell)) or None,
    "age": _age,
}


def read_counts(path: Path) -> pd.DataFrame:
    """Keys: region, age, and optionally sex (else women) and nationality. Other columns are
    counts."""
    diagnostics = Diagnostics()
    sheet, at = _table_in(path, diagnostics)
    width = len(sheet.rows[at])
    require_few_cells(path, width * len(sheet.rows))
    rows = {
        number: [*row, *[""] * (width - len(row))]
        for number, row in enumerate(sheet.rows)
        if number > at and sum(map(words.is_filled, row)) > 1
    }
    if not rows:
        raise InputError("{path}: has heads but no rows. Add them.", path=path)
    for number in (number for number, row in rows.items() if any(map(words.plain, row[width:]))):
        diagnostics.fault(
            sheet.place(number), "has more cells than there are heads. Take out the stray one."
        )
    captions = texts_in([row for n, row in enumerate(sheet.rows) if n != at and n not in rows])
    stated = {unit for caption in captions for unit in units.units_in(caption)}
    table: dict[str, Any] = {"sex": "female", "nationality": "total"}
    for column, head in enumerate(sheet.rows[at]):
        name = _name_of(head)
        if name in _KEYS or name in heads.COUNTS or name.startswith("to_"):
            its_units = units.units_in(words.plain(head)) or stated
            table[name] = _column(sheet, rows, column, name, its_units, diagnostics)
        elif any(words.is_filled(row[column]) for row in rows.values()):
            sentence = _(
                "The column `{head}` is not known, and is left out.", head=name or column + 1
            )
            diagnostics.leave_out_and_warn("column_left_out", sheet.place(), sentence)
    diagnostics.raise_faults()
    result = pd.DataFrame(table)
    spelling = {f"to_{region}".casefold(): f"to_{region}" for region in result["region"].unique()}
    result = result.rename(columns=lambda name: spelling.get(name.casefold(), name))
    metadata = IngestMetadata(
        source=str(path), left_out=diagnostics.left_out, warnings=diagnostics.warnings
    )
    return with_metadata(result, metadata)


def _table_in(path: Path, diagnostics: Diagnostics) -> tuple[Sheet, int]:
    """The first sheet that is shown and has the heads, and their row."""
    sheets = read_sheets(path)
    for sheet in (sheet for sheet in sheets if not sheet.is_hidden):
        for at, row in enumerate(sheet.rows[:100]):
            if {"region", "age"} <= {heads.key_of(cell)[0] for cell in row}:
                if others := first_few(other.name for other in sheets if other is not sheet):
                    sentence = _(
                        "Only this sheet is read, and these are left out: {others}.", others=others
                    )
                    diagnostics.leave_out_and_warn("sheet_left_out", sheet.place(), sentence)
                return sheet, at
    raise InputError(
        "{path}: no row of heads has `region` and `age`. docs/analysis.md shows the layout.",
        path=path,
    )


def _name_of(head: Any) -> str:
    text = normalize("NFKC", words.text_of(head))
    if destination := re.match(r"(?i)to[_ ](.+?)( ?[(\[【].*)?$", text):
        has_unit = destination[2] and units.unit_of(words.plain(destination[2]))
        return f"to_{destination[1] if has_unit else text[3:]}"
    return heads.key_of(head)[0] or heads.measure_of(head) or text


def _column(
    sheet: Sheet,
    rows: dict[int, Row],
    column: int,
    name: str,
    stated: set[float],
    diagnostics: Diagnostics,
) -> Any:
    cells = [row[column] for row in rows.values()]
    values: Any
    if name in _KEYS:
        values = list(map(_KEYS[name], cells))
        is_wrong = np.array([value is None for value in values])
    else:
        values, kinds = numbers.parse_all(np.array(cells, dtype=object), sheet.decimal_comma)
        is_wrong = ~(values >= 0) | (kinds == numbers.PERCENT)
        if len(stated) > 1 or min(stated, default=1) < 1:
            diagnostics.fault(
                sheet.place(), "`{name}` needs one unit, of people. Put it in its head.", name=name
            )
        values = values * np.where(kinds == numbers.PERSONS, 1, min(stated, default=1))
    row_numbers = list(rows)
    for i in np.flatnonzero(is_wrong)[: 2 * MOST_SHOWN]:
        diagnostics.fault(
            sheet.place(row_numbers[i]),
            "`{text}` is not a valid {name}. Correct the cell.",
            text=words.text_of(cells[i]),
            name=term(name),
        )
    return values
