"""How wide a table's columns must be, and how it falls on A4 pages."""

import math
import unicodedata
from collections.abc import Sequence
from functools import cache
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

LINE = 13.5  # points

# Widths are in Excel's unit, one digit. A sheet is shrunk to the page's width, so a wider one also
# gets more lines on a page.
_NARROWEST = 80
_WIDEST = {"portrait": 175, "landscape": 230}
_LINES_PER_WIDTH = {"portrait": 0.53, "landscape": 0.24}
_UNSHRUNK = {"portrait": 92, "landscape": 138}
_AROUND = 10  # lines for the title, heads and notes
_SQUEEZE = 1.6  # a block up to this many pages long is shrunk on to one; a longer one is cut evenly


class Paper(NamedTuple):
    widths: list[float]
    orientation: str = "portrait"
    pages_wide: int = 1
    pages_tall: int = 0  # as many as it takes
    row_height: float = LINE
    breaks: Sequence[int] = ()  # rows that start a page

    @property
    def columns_on_first_page(self) -> int:
        room = sum(self.widths) / self.pages_wide * (1 if self.pages_wide == 1 else 0.7)
        return max(sum(edge <= room + 0.01 for edge in accumulate(self.widths)), 1)


@cache
def width_of(text: str) -> float:
    """In half-width characters, as Excel measures columns."""
    return sum(2 if unicodedata.east_asian_width(char) in "WFA" else 1 for char in text)


def text_height(text: str, width: float, scale: float = 1) -> float:
    """In points, of text wrapped in a cell of that width."""
    lines = sum(math.ceil(1.05 * scale * width_of(line) / width) or 1 for line in text.split("\n"))
    return min(scale * LINE * lines + 3, 409)


def column_widths(
    heads: list[list[Any]], rows: list[list[Any]], sides: int, formats: list[str]
) -> list[float]:
    widths = []
    columns = zip(*rows, strict=True) if rows else [()] * len(formats)
    for i, (values, number_format) in enumerate(zip(columns, formats, strict=True)):
        if i < sides:
            widest = max(
                (width_of(str(value)) for value in set(values) if value is not None), default=0
            )
        else:
            largest = max(map(abs, filter(None, values)), default=0)
            shown = f"{largest:,.{number_format.partition('.')[2].count('0')}f}"
            widest = 1.1 * len(shown) - 0.5 * shown.count(",") + 0.5
        unmerged = [
            row[i]
            for row in heads
            if row[max(i - 1, 0) : i + 2].count(row[i]) == 1 or row[i] == heads[-1][i]
        ]
        words = [width_of(word) for head in unmerged for word in str(head).split()]
        widths.append(min(max(widest, *(min(word, 14) for word in words), 4) + 1.4, 60))
    return widths


def fitted(widths: list[float], rows: int, breaks: Sequence[int]) -> Paper:
    """Pages such that no block of rows spills a few lines on to another."""
    total = sum(widths)
    block = max(end - start for start, end in pairwise([0, *breaks, rows])) + _AROUND
    is_wide = total > _WIDEST["portrait"] or (total > 120 and block < 36)
    orientation = "landscape" if is_wide else "portrait"
    pages_wide = math.ceil(total / _WIDEST[orientation])
    room = max(total / pages_wide, _UNSHRUNK[orientation]) * _LINES_PER_WIDTH[orientation]
    breaks = _cut([0, *breaks, rows], _SQUEEZE * room - _AROUND)
    block = max(end - start for start, end in pairwise([0, *breaks, rows])) + _AROUND
    needed = block / _LINES_PER_WIDTH[orientation] * pages_wide if block > room else _NARROWEST
    height = round(min(max(LINE * room / block, LINE), 18), 1)
    return Paper(
        [width * max(needed / total, 1) for width in widths],
        orientation,
        pages_wide,
        0 if breaks else 1,
        height,
        breaks,
    )


def _cut(edges: list[int], longest: float) -> list[int]:
    """The inner edges, and more where a block must be cut into equal parts."""
    starts = []
    for start, end in pairwise(edges):
        parts = math.ceil((end - start) / longest)
        starts += [start + (end - start) * part // parts for part in range(parts)]
    return starts[1:]
