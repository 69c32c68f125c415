"""A sheet that reads as one A4 page: paragraphs, charts and small tables, one below another."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.utils import get_column_letter

from suikei.publish.paper import LINE, Paper, text_height, width_of
from suikei.publish.sheets import PageTable, Styles, set_up

_WIDTH = 104
_ROW = LINE + 1.5
_SCALES = {"cover": 1.9, "title": 1.3, "section": 1.15, "lead": 1.15, "note": 0.9}


class Text(NamedTuple):
    text: str
    look: str = "text"
    term: str = ""  # stands beside the text, in the first column


class Charts(NamedTuple):
    """Side by side. They are drawn when the book is written, and every table has its place."""

    drawings: Sequence[Callable[[], Any]]
    rows: int = 19


Block = Text | PageTable | Charts


@dataclass
class Page:
    name: str
    title: str
    blocks: list[Block]
    side: float = 22  # the width of the first column; the others share the rest
    title_look: str = "title"

    def __post_init__(self) -> None:
        row = 3  # below the title and the notice
        for block in self.blocks:
            if isinstance(block, PageTable):
                block.place = self.name, row + len(block.heads)
            row += _rows_of(block)

    def write(self, sheet: Any, styles: Styles, notice: str) -> None:
        count = max((len(b.heads[0]) for b in self.blocks if isinstance(b, PageTable)), default=2)
        widths = [self.side, *[(_WIDTH - self.side) / (count - 1)] * (count - 1)]
        set_up(sheet, Paper(widths, pages_tall=1, row_height=_ROW))
        row = 1
        for block in [Text(self.title, self.title_look), Text(notice, "notice"), *self.blocks]:
            if isinstance(block, Text):
                _write_text(sheet, styles, block, row, widths)
            elif isinstance(block, PageTable):
                _write_table(sheet, styles, block, row, widths)
            else:
                _write_charts(sheet, block, row, widths)
            row += _rows_of(block)
        sheet.print_area = f"A1:{get_column_letter(count)}{row - 1}"


def _rows_of(block: Block) -> int:
    if isinstance(block, PageTable):
        return len(block.heads) + len(block.rows) + 1
    return block.rows + 1 if isinstance(block, Charts) else 1


def _write_text(sheet: Any, styles: Styles, block: Text, row: int, widths: list[float]) -> None:
    first = 1 if block.term else 0
    sheet.merged_cells.add(f"{'AB'[first]}{row}:{get_column_letter(len(widths))}{row}")
    height = text_height(block.text, sum(widths[first:]), _SCALES.get(block.look, 1))
    sheet.row_dimensions[row].height = (
        max(height, text_height(block.term, widths[0])) if block.text else 6
    )
    values = [block.term, block.text] if block.term else [block.text or None]
    sheet.append(styles.row([styles.cell(block.look)] * len(values), values))


def _wrapped(head: Any, width: float) -> Any:
    """A head too long for its column breaks before a bracket, which then stays whole."""
    if isinstance(head, str) and 1.1 * width_of(head) > width:
        return re.sub("(?<=.)(?=[（＋])", "\n", head)
    return head


def _write_table(
    sheet: Any, styles: Styles, table: PageTable, top: int, widths: list[float]
) -> None:
    count = len(table.heads[0])
    for row in range(top, top + len(table.heads)):
        values: list[Any] = []
        height = _ROW
        for above, run in groupby(zip(*table.heads[: row - top + 1], strict=True)):
            first, span = len(values), len(list(run))
            if span > 1:
                left, right = get_column_letter(first + 1), get_column_letter(first + span)
                sheet.merged_cells.add(f"{left}{row}:{right}{row}")
            width = sum(widths[first : first + span]) - 1
            values += [_wrapped(above[-1], width)] + [None] * (span - 1)
            height = max(height, text_height(str(values[first]), width))
        sheet.row_dimensions[row].height = height
        sheet.append(styles.row([styles.cell("head")] * count, values))
    formats = [table.formats] * (count - 1) if isinstance(table.formats, str) else table.formats
    looks = [
        styles.cell("side", table.side_format),
        *(styles.cell("plain", pattern) for pattern in formats),
    ]
    for i, values in enumerate(table.rows):
        if (height := text_height(str(values[0]), widths[0])) > 2 * LINE:
            sheet.row_dimensions[top + len(table.heads) + i].height = height
        sheet.append(styles.row(looks, values))
    sheet.row_dimensions[top + _rows_of(table) - 1].height = 8
    sheet.append(styles.row([styles.cell("end")] * count, [None] * count))


def _write_charts(sheet: Any, charts: Charts, top: int, widths: list[float]) -> None:
    def corner(part: int, row: int) -> AnchorMarker:
        """At the edge between two columns that is nearest to that part of the page's width."""
        wanted = _WIDTH * part / len(charts.drawings)
        column = min(range(len(widths) + 1), key=lambda i: abs(sum(widths[:i]) - wanted))
        return AnchorMarker(col=column, row=row)

    for i, draw in enumerate(charts.drawings):
        chart = draw()
        chart.anchor = TwoCellAnchor(
            _from=corner(i, top - 1), to=corner(i + 1, top - 1 + charts.rows)
        )
        sheet.add_chart(chart)
    sheet.row_dimensions[top + charts.rows].height = 8
    for _ in range(charts.rows + 1):
        sheet.append([])
