"""Native Excel charts, each of the columns of a table."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from openpyxl.chart import AreaChart, BarChart, LineChart, ScatterChart, Series
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.marker import Marker
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
    RichTextProperties,
)

from suikei.publish.sheets import INK, UNSIGNED, PageTable

BLUE, GREEN, ORANGE, RED, GREY = "3D6FB4", "5B9A4A", "E39B3B", "D1605E", "8C8C8C"
DARK, LIGHT_BLUE = "222222", "9EB7DA"
_PALE_BLUE = "D3DFEF"
_POINT = 12_700


class Line(NamedTuple):
    """A series of any chart: a table's column, counted from 0, and how it looks."""

    column: int
    name: str
    colour: str
    dash: str = "solid"
    width: float = 1.75
    marker: str = "none"
    rows: range | None = None
    marker_size: int = 5


def men_and_women(column: int, names: Sequence[str], rows: range | None = None) -> list[Line]:
    """From that column and the next, in the colours that the sexes have in every chart."""
    return [Line(column, names[0], BLUE, rows=rows), Line(column + 1, names[1], RED, rows=rows)]


def trend(table: PageTable, lines: Sequence[Line], title: str) -> Any:
    """Over the years in the table's first column."""
    chart, years = _scatter(table, lines, title), [row[0] for row in table.rows]
    axis = chart.x_axis
    axis.scaling.min, axis.scaling.max = min(years) // 5 * 5, -(-max(years) // 5) * 5
    axis.majorUnit, axis.number_format = 10 if max(years) - min(years) > 50 else 5, "0"
    values = [row[line.column] for row in table.rows for line in lines]
    values = [value for value in values if value is not None]
    if min(values, default=-1) >= 0:  # the axis starts just below the lines, to tell them apart
        unit = 10 ** np.floor(np.log10(max(np.ptp(values), 1)))
        chart.y_axis.scaling.min = float(min(values) // (2 * unit) * 2 * unit)
    return chart


def rates(table: PageTable, lines: Sequence[Line], title: str) -> Any:
    """As `trend`, for fertility rates."""
    chart = trend(table, lines, title)
    lowest = min(value for row in table.rows for value in row[1:] if value is not None)
    chart.y_axis.scaling.min, chart.y_axis.number_format = float(np.floor(2 * lowest) / 2), "0.0"
    return chart


def trail(table: PageTable, lines: Sequence[Line], title: str, across: Line) -> Any:
    """One column against another, joined in the order of the rows."""
    chart = _scatter(table, lines, title, across.column)
    chart.x_axis.title, chart.x_axis.number_format = _title(across.name, 900), "#,##0"
    chart.y_axis.title = _title(table.heads[-1][lines[0].column], 900)
    chart.y_axis.tickLblPos = "low"
    return chart


def trade_off(table: PageTable, line: Line, title: str, across: str) -> Any:
    """Over the rates in the table's first column."""
    chart = _scatter(table, [line], title)
    chart.legend, chart.x_axis.title, chart.x_axis.number_format = None, _title(across, 900), "0.0"
    chart.x_axis.scaling.min = float(np.floor(5 * min(row[0] for row in table.rows)) / 5)
    return chart


def profile(
    table: PageTable, lines: Sequence[Line], title: str, rows: range, span: tuple[float, float]
) -> Any:
    """Over the labels in the table's first column. Charts of one `span` have the same scale."""
    chart, (low, high) = _framed(_lines(table, lines, rows), title), span
    least = max(high - low, 8) / 8
    power = 10 ** np.floor(np.log10(least))
    unit = float(next(power * step for step in (1, 2, 5, 10) if power * step >= least))
    axis = chart.y_axis
    axis.scaling.min, axis.scaling.max = (
        min(low, 0) // unit * unit,
        (max(high, 0) // unit + 1) * unit,
    )
    axis.majorUnit = unit
    return chart


def _lines(table: PageTable, lines: Sequence[Line], rows: range | None = None) -> Any:
    chart = LineChart(varyColors=False)
    for line in lines:
        chart.series.append(_styled(Series(table.cells(line.column, rows), title=line.name), line))
    chart.set_categories(table.cells(0, rows))
    return chart


def bars(table: PageTable, lines: Sequence[Line], title: str, grouping: str = "stacked") -> Any:
    """Over the labels in the table's first column."""
    overlap = 100 if grouping == "stacked" else 0
    chart = BarChart(grouping=grouping, overlap=overlap, gapWidth=40, varyColors=False)
    for line in lines:
        series = Series(table.cells(line.column, line.rows), title=line.name)
        series.graphicalProperties.solidFill, series.invertIfNegative = line.colour, False
        chart.series.append(series)
    chart.set_categories(table.cells(0, lines[0].rows))
    return _framed(chart, title)


def parts_by_area(table: PageTable, lines: Sequence[Line], total: Line, title: str) -> Any:
    """The parts as bars and their sum as a dot, over the names in the table's second column."""
    chart, dots = bars(table, lines, title), LineChart(varyColors=False)
    dots.series.append(sums := Series(table.cells(total.column), title=total.name))
    sums.marker = Marker("circle", 5, GraphicalProperties(solidFill=total.colour))
    sums.graphicalProperties = GraphicalProperties(solidFill=total.colour)
    sums.graphicalProperties.line.noFill, sums.smooth = True, False
    for layer in (chart, dots):
        layer.set_categories(table.cells(1))
    turn_labels(chart, 800)
    chart.y_axis.number_format = "General"
    chart += dots
    return chart


def pyramid(table: PageTable, lines: Sequence[Line], title: str, has_legend: bool = False) -> Any:
    """All pyramids of one table have the same scale."""
    chart = bars(table, lines, title)
    largest = max(2, *(abs(value) for row in table.rows for value in row[1:]))
    power = 10 ** np.floor(np.log10(largest / 2))
    unit = float(np.ceil(largest / 2 / power) * power)
    chart.type, chart.gapWidth, axis = "bar", 15, chart.y_axis
    chart.x_axis.axPos, axis.axPos = "l", "b"
    axis.scaling.min, axis.scaling.max, axis.majorUnit = -2 * unit, 2 * unit, unit
    axis.number_format, chart.legend = UNSIGNED, chart.legend if has_legend else None
    return chart


def fan(table: PageTable, names: tuple[str, str, str], title: str) -> Any:
    """A line from column 1, over three bands whose widths are in columns 6 to 8 and which stand on
    column 2. `names` are the line's, the inner band's and the outer one's."""
    middle, inner, outer = names
    chart = AreaChart(grouping="stacked", varyColors=False)
    bands = {2: None, 6: _PALE_BLUE, 7: LIGHT_BLUE, 8: _PALE_BLUE}
    for column, colour in bands.items():
        band = Series(table.cells(column), title=inner if colour == LIGHT_BLUE else outer)
        band.graphicalProperties = GraphicalProperties(noFill=not colour, solidFill=colour)
        band.graphicalProperties.line.noFill = True
        chart.series.append(band)
    chart.set_categories(table.cells(0))
    _framed(chart, title).legend.legendEntry = [LegendEntry(idx=i, delete=True) for i in (0, 3)]
    values = np.array([row[1:6] for row in table.rows], float)
    unit = 10 ** np.floor(np.log10(max(np.ptp(values), 1)))
    chart.y_axis.scaling.min = float(values.min() // unit * unit)
    chart.y_axis.crossBetween = "midCat"
    chart += _lines(table, [Line(1, middle, INK)])
    return chart


def turn_labels(chart: Any, size: int) -> None:
    """By a right angle, and small, so that every prefecture's name has room."""
    small = Paragraph(ParagraphProperties(defRPr=CharacterProperties(sz=size)), r=[])
    chart.x_axis.txPr = RichText(RichTextProperties(rot=-90 * 60_000), p=[small])
    chart.x_axis.tickLblSkip = 1


def _scatter(table: PageTable, lines: Sequence[Line], title: str, column: int = 0) -> Any:
    chart = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    for line in lines:
        values, across = table.cells(line.column, line.rows), table.cells(column, line.rows)
        chart.series.append(_styled(Series(values, across, title=line.name), line))
    chart.display_blanks, chart.x_axis.majorGridlines = "span", None
    return _framed(chart, title)


def _styled(series: Any, line: Line) -> Any:
    stroke = series.graphicalProperties.line
    stroke.solidFill, stroke.width = line.colour, round(line.width * _POINT)
    stroke.prstDash, series.smooth, series.marker.symbol = line.dash, False, line.marker
    if line.marker != "none":
        series.marker.size = line.marker_size
        series.marker.spPr = GraphicalProperties(solidFill=line.colour)
        series.marker.spPr.line.solidFill = line.colour
    return series


def _title(text: str, size: int) -> Title:
    run = RegularTextRun(CharacterProperties(sz=size, b=False), text)
    return Title(Text(rich=RichText(p=[Paragraph(r=[run])])), overlay=False)


@cache
def _small_print() -> RichText:
    properties = ParagraphProperties(defRPr=CharacterProperties(sz=900))
    return RichText(p=[Paragraph(pPr=properties, endParaRPr=CharacterProperties(sz=900), r=[])])


def _framed(chart: Any, title: str) -> Any:
    """Excel takes a switch that is left out as on, and LibreOffice as off. So each is stated."""
    chart.title, chart.legend.position, chart.roundedCorners = _title(title, 1100), "b", False
    chart.x_axis.delete = chart.y_axis.delete = chart.legend.overlay = False
    chart.x_axis.crosses = chart.y_axis.crosses = "autoZero"
    chart.x_axis.axPos, chart.y_axis.tickLblPos = "b", "nextTo"
    chart.y_axis.crossBetween = "midCat" if isinstance(chart, ScatterChart) else "between"
    chart.x_axis.txPr = chart.y_axis.txPr = chart.legend.txPr = _small_print()
    chart.x_axis.tickLblPos, chart.y_axis.number_format = "low", "#,##0"
    chart.y_axis.majorGridlines.spPr = GraphicalProperties()
    chart.y_axis.majorGridlines.spPr.line.solidFill = "DDDDDD"
    return chart
