"""A sheet with native Excel charts of the trend and the pyramids, over the figures that they
show."""

from typing import Any

import numpy as np
from openpyxl.chart import AreaChart, BarChart, LineChart, Reference, Series
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor

from suikei.publish.figures import AGE_GROUPS, Figures
from suikei.publish.labels import Words
from suikei.publish.parts import labelled
from suikei.publish.sheets import INK, Table

_AGE_COLOURS, _SEX_COLOURS = ("7FB069", "3D6FB4", "E39B3B"), ("3D6FB4", "D1605E")
_UNSIGNED = "#,##0;#,##0"


def stacked_bars(
    sheet: Any,
    first: int,
    count: int,
    columns: dict[int, tuple[str, str]],
    title: str,
    box: tuple[int, int, int, int],
) -> Any:
    """Stacked bars of some columns, by name and colour, over the cells (left, top, right,
    bottom)."""
    chart = BarChart(grouping="stacked", overlap=100, gapWidth=25)
    for column, (name, colour) in columns.items():
        series = Series(Reference(sheet, column, first, column, first + count - 1), title=name)
        series.graphicalProperties.solidFill, series.invertIfNegative = colour, False
        chart.series.append(series)
    return _framed(chart, sheet, first, count, title, box)


def fan(
    sheet: Any,
    first: int,
    count: int,
    names: tuple[str, str, str],
    title: str,
    box: tuple[int, int, int, int],
    values: np.ndarray,
) -> Any:
    """A line from column 2, over three bands whose widths are in columns 7 to 9 and which stand on
    column 3. `names` are the line's, the inner band's and the outer one's."""

    def series(column: int, name: str) -> Any:
        return Series(Reference(sheet, column, first, column, first + count - 1), title=name)

    own, inner, outer = names
    chart, line = AreaChart(grouping="stacked"), LineChart()
    bands = {3: (outer, None), 7: (outer, "D3DFEF"), 8: (inner, "9EB7DA"), 9: (outer, "D3DFEF")}
    for column, (name, colour) in bands.items():
        band = series(column, name)
        band.graphicalProperties = GraphicalProperties(noFill=not colour, solidFill=colour)
        band.graphicalProperties.line.noFill = True
        chart.series.append(band)
    line.series.append(middle := series(2, own))
    middle.graphicalProperties.line.solidFill, middle.graphicalProperties.line.width = INK, 22_000
    middle.smooth, middle.marker.symbol = False, "none"
    line.set_categories(Reference(sheet, 1, first, 1, first + count - 1))
    _framed(chart, sheet, first, count, title, box)
    chart.legend.legendEntry = [LegendEntry(idx=i, delete=True) for i in (0, 3)]
    unit = 10 ** np.floor(np.log10(max(np.ptp(values), 1)))
    chart.y_axis.scaling.min = float(values.min() // unit * unit)
    chart.y_axis.crossBetween = "midCat"
    chart += line
    return chart


def _framed(
    chart: Any, sheet: Any, first: int, count: int, title: str, box: tuple[int, int, int, int]
) -> Any:
    chart.set_categories(Reference(sheet, 1, first, 1, first + count - 1))
    chart.title, chart.legend.position, chart.roundedCorners = title, "b", False
    chart.title.overlay = False
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.y_axis.number_format = _UNSIGNED
    chart.y_axis.majorGridlines.spPr = GraphicalProperties()
    chart.y_axis.majorGridlines.spPr.line.solidFill = "DDDDDD"
    chart.anchor = TwoCellAnchor(
        _from=AnchorMarker(col=box[0], row=box[1]), to=AnchorMarker(col=box[2], row=box[3])
    )
    return chart


def trend(figures: Figures, words: Words) -> Table:
    groups = list(AGE_GROUPS)[:3]
    values = np.array([figures.aged(*AGE_GROUPS[group])[:, 0] for group in groups]).T
    names, count = [words(group) for group in groups], len(figures.years)
    title = f"{words.region(figures.whole)}: {words('trend')}"
    columns = {2 + i: each for i, each in enumerate(zip(names, _AGE_COLOURS, strict=True))}

    def chart(sheet: Any, first: int) -> Any:
        return stacked_bars(
            sheet,
            first,
            count,
            columns,
            words("trend"),
            (0, first + count + 1, 4, first + count + 25),
        )

    rows = labelled([[str(year)] for year in figures.years], values)
    return Table(
        words("trend_sheet"),
        title,
        [[words("year"), *names]],
        rows,
        1,
        unit=words("in_persons"),
        charts=[chart],
    )


def pyramids(figures: Figures, words: Words) -> Table:
    """Men are stored below zero, and shown without the sign, so that their bars point left."""
    years, count = [figures.years[0], figures.years[-1]], len(figures.ages)
    people = figures.counts[[0, -1]].sum(axis=(1, 4))
    sexes = [words("male"), words("female")]
    power = 10 ** np.floor(np.log10(max(people.max(), 1)))
    reach = float(np.ceil(people.max() / power) * power)

    def chart_of(i: int) -> Any:
        def chart(sheet: Any, first: int) -> Any:
            columns = {
                2 + 2 * i + s: each for s, each in enumerate(zip(sexes, _SEX_COLOURS, strict=True))
            }
            top = first + count + 2 + 25 * i
            bars = stacked_bars(
                sheet, first, count, columns, words.year(years[i]), (0, top, 5, top + 24)
            )
            bars.type, bars.x_axis.tickLblPos = "bar", "low"
            bars.y_axis.scaling.min, bars.y_axis.scaling.max, bars.y_axis.majorUnit = (
                -reach,
                reach,
                reach / 2,
            )
            return bars

        return chart

    heads = [[words("age"), *np.repeat(years, 2).tolist()], [words("age"), *sexes, *sexes]]
    rows = labelled(
        [[label] for label in words.ages(figures.ages)], (people * [[-1], [1]]).reshape(4, -1).T
    )
    title = f"{words.region(figures.whole)}: {words('pyramid')}"
    return Table(
        words("pyramid_sheet"),
        title,
        heads,
        rows,
        1,
        _UNSIGNED,
        words("in_persons"),
        [words("note_pyramid")],
        charts=[chart_of(0), chart_of(1)],
    )
