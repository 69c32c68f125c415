"""A vision's native Excel charts, each of the columns of a grid."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from openpyxl.chart import BarChart, LineChart, ScatterChart, Series
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
)

from suikei.publish.layout import Grid

BLUE, GREEN, ORANGE, RED, GREY = "3D6FB4", "5B9A4A", "E39B3B", "D1605E", "8C8C8C"
DARK, LIGHT_BLUE = "222222", "9EB7DA"
_POINT = 12_700


class Line(NamedTuple):
    column: int
    name: str
    colour: str
    dash: str = "solid"
    width: float = 1.75
    marker: str = "none"
    rows: range | None = None


def trend(grid: Grid, lines: Sequence[Line], title: str) -> Any:
    """Over the years in the grid's first column."""
    chart, years = _scatter(grid, lines, title), [row[0] for row in grid.rows]
    axis = chart.x_axis
    axis.scaling.min, axis.scaling.max = min(years) // 5 * 5, -(-max(years) // 5) * 5
    axis.majorUnit, axis.number_format = 10 if max(years) - min(years) > 50 else 5, "0"
    values = [row[line.column] for row in grid.rows for line in lines]
    values = [value for value in values if value is not None]
    if min(values, default=-1) >= 0:  # the axis starts just below the lines, to tell them apart
        unit = 10 ** np.floor(np.log10(max(np.ptp(values), 1)))
        chart.y_axis.scaling.min = float(min(values) // (2 * unit) * 2 * unit)
    return chart


def trade_off(grid: Grid, line: Line, title: str, across: str) -> Any:
    """Over the rates in the grid's first column."""
    chart = _scatter(grid, [line], title)
    chart.legend, chart.x_axis.title, chart.x_axis.number_format = None, _title(across, 900), "0.0"
    chart.x_axis.scaling.min = float(np.floor(5 * min(row[0] for row in grid.rows)) / 5)
    return chart


def profile(grid: Grid, lines: Sequence[Line], title: str, rows: range) -> Any:
    """Over the labels in the grid's first column."""
    chart = LineChart()
    for line in lines:
        chart.series.append(_styled(Series(grid.cells(line.column, rows), title=line.name), line))
    chart.set_categories(grid.cells(0, rows))
    return _framed(chart, title)


def bars(grid: Grid, lines: Sequence[Line], title: str, grouping: str = "stacked") -> Any:
    chart = BarChart(grouping=grouping, overlap=100 if grouping == "stacked" else 0, gapWidth=40)
    for line in lines:
        series = Series(grid.cells(line.column, line.rows), title=line.name)
        series.graphicalProperties.solidFill, series.invertIfNegative = line.colour, False
        chart.series.append(series)
    chart.set_categories(grid.cells(0, lines[0].rows))
    return _framed(chart, title)


def pyramid(grid: Grid, lines: Sequence[Line], title: str) -> Any:
    """All pyramids of one grid have the same scale."""
    chart = bars(grid, lines, title)
    largest = max(2, *(abs(value) for row in grid.rows for value in row[1:]))
    power = 10 ** np.floor(np.log10(largest / 2))
    unit = float(np.ceil(largest / 2 / power) * power)
    chart.type, chart.gapWidth, axis = "bar", 15, chart.y_axis
    axis.scaling.min, axis.scaling.max, axis.majorUnit = -2 * unit, 2 * unit, unit
    axis.number_format, chart.legend = "#,##0;#,##0", None
    return chart


def _scatter(grid: Grid, lines: Sequence[Line], title: str) -> Any:
    chart = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    for line in lines:
        values, across = grid.cells(line.column, line.rows), grid.cells(0, line.rows)
        chart.series.append(_styled(Series(values, across, title=line.name), line))
    chart.display_blanks, chart.x_axis.majorGridlines = "span", None
    return _framed(chart, title)


def _styled(series: Any, line: Line) -> Any:
    stroke = series.graphicalProperties.line
    stroke.solidFill, stroke.width = line.colour, round(line.width * _POINT)
    stroke.prstDash, series.smooth, series.marker.symbol = line.dash, False, line.marker
    if line.marker != "none":
        series.marker.size, series.marker.spPr = 5, GraphicalProperties(solidFill=line.colour)
        series.marker.spPr.line.solidFill = line.colour
    return series


def _title(text: str, size: int) -> Title:
    run = RegularTextRun(CharacterProperties(sz=size, b=False), text)
    return Title(Text(rich=RichText(p=[Paragraph(r=[run])])), overlay=False)


@cache
def _small_print() -> RichText:
    properties = ParagraphProperties(defRPr=CharacterProperties(sz=900))
    return RichText(p=[Paragraph(pPr=properties, endParaRPr=CharacterProperties(sz=900))])


def _framed(chart: Any, title: str) -> Any:
    chart.title, chart.legend.position, chart.roundedCorners = _title(title, 1100), "b", False
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.x_axis.txPr = chart.y_axis.txPr = chart.legend.txPr = _small_print()
    chart.x_axis.tickLblPos, chart.y_axis.number_format = "low", "#,##0"
    chart.y_axis.majorGridlines.spPr = GraphicalProperties()
    chart.y_axis.majorGridlines.spPr.line.solidFill = "DDDDDD"
    return chart
