"""Writing a sheet's rows as XML, in place of openpyxl's own way, which takes six times as long."""

from collections.abc import Iterable
from typing import Any
from xml.sax.saxutils import escape

from openpyxl.utils import get_column_letter


class Rows:
    """Takes what is appended to a write-only sheet: styled cells of text, a number or nothing."""

    def __init__(self, sheet: Any) -> None:
        self._sheet, self._own_append, sheet.append = sheet, sheet.append, self._append
        self._rows: list[bytes] = []
        self._style_ids: dict[bytes, int] = {}

    def put_into(self, xml: bytes) -> bytes:
        """The sheet as openpyxl wrote it, with these rows."""
        before, __, rest = xml.partition(b"<sheetData>")
        return b"".join([before, b"<sheetData>", *self._rows, rest[rest.index(b"</sheetData>") :]])

    def _append(self, cells: Iterable[Any]) -> None:
        if not self._rows:
            self._own_append([])  # which opens the sheet, and its list of links
        number, style_ids = str(len(self._rows) + 1), self._style_ids
        shape = dict(self._sheet.row_dimensions.get(int(number), {}))
        parts = [f'<row r="{number}"', *(f' {key}="{shape[key]}"' for key in shape), ">"]
        for column, cell in enumerate(cells, 1):
            place, style, value = (
                get_column_letter(column) + number,
                bytes(cell._style),
                cell._value,
            )
            if style not in style_ids:
                style_ids[style] = cell.style_id
            if cell.hyperlink:
                cell.hyperlink.ref = place
                self._sheet._hyperlinks.append(cell.hyperlink)
            if value is None or value == "":
                content = ">"
            elif isinstance(value, str):
                content = f' t="inlineStr"><is><t xml:space="preserve">{escape(value)}</t></is>'
            else:
                content = f"><v>{value:.16g}</v>"
            parts.append(f'<c r="{place}" s="{style_ids[style]}"{content}</c>')
        self._rows.append("".join([*parts, "</row>"]).encode())
