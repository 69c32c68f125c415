"""Writing a sheet's rows as XML, in place of openpyxl's own way, which takes four times as long."""

from collections.abc import Iterable
from functools import partial
from typing import Any
from xml.sax.saxutils import escape

from openpyxl.utils import get_column_letter
from openpyxl.xml.functions import fromstring


def speed_up(sheet: Any) -> None:
    """For a write-only sheet whose rows are all of styled cells: texts, numbers or nothing."""
    start_writer, write_row = sheet._get_writer, partial(_write_row, sheet, {})

    def with_our_rows() -> None:
        start_writer()
        sheet._writer.write_row = write_row

    sheet._get_writer, sheet._values_to_row = with_our_rows, lambda cells, number: cells


def _write_row(
    sheet: Any, style_ids: dict[bytes, int], file: Any, cells: Iterable[Any], number: int
) -> None:
    parts = []
    for column, cell in enumerate(cells, 1):
        place, style, value = (
            f"{get_column_letter(column)}{number}",
            bytes(cell._style),
            cell._value,
        )
        if style not in style_ids:
            style_ids[style] = cell.style_id
        if cell.hyperlink:
            cell.hyperlink.ref = place
            sheet._hyperlinks.append(cell.hyperlink)
        if value is None or value == "":
            content = ">"
        elif isinstance(value, str):
            content = f' t="inlineStr"><is><t xml:space="preserve">{escape(value)}</t></is>'
        else:
            content = f"><v>{value:.16g}</v>"
        parts.append(f'<c r="{place}" s="{style_ids[style]}"{content}</c>')
    row = fromstring(f'<row r="{number}">{"".join(parts)}</row>')
    row.attrib.update(dict(sheet.row_dimensions.get(number, {})))
    file.write(row)
