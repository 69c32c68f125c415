"""Reading a published workbook back, and holding it against the model's results."""

import html
import re
import zipfile
from itertools import product
from xml.etree import ElementTree

import numpy as np
import pandas as pd
from openpyxl.worksheet.cell_range import CellRange
from python_calamine import CalamineWorkbook

from suikei.publish.labels import label_table
from suikei.tables.geography import BLOCKS


def sheets(path):
    book = CalamineWorkbook.from_path(str(path))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def figures(rows, sides):
    """The heads of the columns of figures, the labels at the side, and the figures."""
    top = next(i for i, row in enumerate(rows) if len(row) > sides and row[sides] != "")
    body = [row for row in rows[top + 2 :] if isinstance(row[-1], float)]
    return rows[top][sides:], [row[:sides] for row in body], np.array([row[sides:] for row in body])


def by_year(pages, ending):
    """A table of the districts' workbook, by area and item. Of equal items, the first."""
    rows = next(rows for name, rows in pages.items() if name.endswith(f"_{ending}"))
    top = next(i for i, row in enumerate(rows) if row[1]) + 1
    years = [int(head) if isinstance(head, float) else head for head in rows[top][2:]]
    found = {}
    for area, item, *values in (row for row in rows[top + 2 :] if row[1]):
        found.setdefault((area, item.strip()), dict(zip(years, values, strict=True)))
    return found


def assert_agrees_with_the_model(folder, language="ja"):
    book, model = sheets(folder / "tables.xlsx"), pd.read_parquet(folder / "population.parquet")

    def table(key, sides=2, **names):
        ending = "_" + label_table()[f"sheet_{key}"][language].format(**names)
        return figures(next(rows for name, rows in book.items() if name.endswith(ending)), sides)

    years, sides, totals = table("population")
    regions = sorted(set(model["region"]))
    assert [code for code, _ in sides[: len(regions) + 1]] == ["00", *regions]
    model = model[model["year"].isin(years)].assign(
        age=lambda rows: np.minimum(rows["age"] // 5 * 5, 100)
    )
    exact = model.groupby(["region", "nationality", "sex", "age", "year"])["population"].sum()
    exact = exact.to_numpy().reshape(len(regions), 2, 2, 21, len(years))[:, ::-1, ::-1]

    # (region, total + nationality, both + sex, all + age, year)
    own = [figures(rows, 3)[2] for name, rows in book.items() if name[:2].isdigit()]
    cells = np.reshape(own, (len(regions) + 1, 3, 3, 22, len(years)))
    assert (cells % 1 == 0).all()
    for axis in range(4):
        np.testing.assert_array_equal(cells.take(0, axis), np.delete(cells, 0, axis).sum(axis))
    for summed in [(), (1,), (1, 3), (1, 2, 3), (0, 1, 2, 3)]:
        assert np.abs(cells[1:, 1:, 1:, 1:].sum(summed) - exact.sum(summed)).max() < 1
    np.testing.assert_array_equal(cells[1:, 0, 1:, 0, 0], exact[..., 0].sum((1, 3)).round())

    areas = slice(len(regions) + 1)
    np.testing.assert_array_equal(totals[areas], cells[:, 0, 0, 0])
    np.testing.assert_array_equal(
        totals[areas.stop :],
        [totals[[int(code) for code in block]].sum(0) for block in BLOCKS.values()],
    )
    np.testing.assert_array_equal(table("foreigners")[2][areas], cells[:, 2, 0, 0])
    groups = {}
    for group, ages in {
        "0-14": slice(1, 4),
        "15-64": slice(4, 14),
        "65+": slice(14, None),
        "75+": slice(16, None),
    }.items():
        name = label_table()[group][language]
        groups[group] = table("age_group", group=name)[2]
        np.testing.assert_array_equal(groups[group][areas], cells[:, 0, 0, ages].sum(axis=1))
        np.testing.assert_allclose(table("age_share", group=name)[2], 100 * groups[group] / totals)
    np.testing.assert_allclose(table("index")[2], 100 * totals / totals[:, :1])
    np.testing.assert_allclose(table("share")[2], 100 * totals / totals[0])
    np.testing.assert_allclose(table("foreign_share")[2], 100 * table("foreigners")[2] / totals)
    np.testing.assert_allclose(table("old_dependency")[2], 100 * groups["65+"] / groups["15-64"])
    np.testing.assert_allclose(
        table("dependency")[2], table("young_dependency")[2] + table("old_dependency")[2]
    )

    single = table("single_ages")[2].reshape(3, 107, -1)
    np.testing.assert_array_equal(
        np.add.reduceat(single, [0, *range(1, 102, 5)], axis=1), cells[0, 0]
    )
    so_far = single[0, 1:, 0].cumsum()
    assert (
        abs(table("median_age")[2][0, 0] - np.interp(so_far[-1] / 2, so_far, range(1, 107))) < 1e-3
    )

    flows = {
        name: table(name)[2]
        for name in ("births", "deaths", "net_internal", "net_international", "adjustment")
    }
    np.testing.assert_array_equal(sum(flows.values()) - 2 * flows["deaths"], np.diff(totals))
    components = pd.read_parquet(folder / "components.parquet", columns=["year", "region", *flows])
    by_period = components.groupby(["region", pd.cut(components["year"], years)]).sum()
    for name in list(flows)[:4]:
        assert np.abs(flows[name][1 : areas.stop].ravel() - by_period[name]).max() < 1

    tidy = pd.read_csv(folder / "tables.csv", dtype={"region": str}, encoding="utf-8-sig")
    assert list(tidy[["nationality", "sex"]].drop_duplicates().itertuples(index=False)) == list(
        product(["japanese", "foreign"], ["male", "female"])
    )
    np.testing.assert_array_equal(
        tidy["population"].to_numpy().reshape(len(years), len(regions), 2, 2, 21),
        np.moveaxis(cells[1:, 1:, 1:, 1:], -1, 0),
    )


# By a chart's element, the switches that the file format takes as on unless they are stated. After
# each, the elements that may come before it.
_SWITCHES = {
    "chartSpace": ("roundedCorners", "date1904 lang"),
    "title": ("overlay", "tx layout"),
    "legend": ("overlay", "legendPos legendEntry layout"),
    "catAx": ("delete", "axId scaling"),
    "valAx": ("delete", "axId scaling"),
    "areaChart": ("varyColors", "grouping"),
    "barChart": ("varyColors", "barDir grouping"),
    "lineChart": ("varyColors", "grouping"),
    "scatterChart": ("varyColors", "scatterStyle"),
    "barChart/{*}ser": ("invertIfNegative", "idx order tx spPr"),
    "lineChart/{*}ser": ("smooth", "idx order tx spPr marker dPt dLbls cat val"),
    "scatterChart/{*}ser": ("smooth", "idx order tx spPr marker dPt dLbls xVal yVal"),
}


def assert_fit_for_excel(path):
    """What LibreOffice forgives: charts' switches left out, and what Excel would call damage."""
    with zipfile.ZipFile(path) as book:
        for name in book.namelist():
            if re.fullmatch(r"xl/charts/chart\d+\.xml", name):
                _assert_switches_are_off(ElementTree.fromstring(book.read(name)), (path, name))
            elif re.fullmatch(r"xl/worksheets/sheet\d+\.xml", name):
                _assert_within_limits(book.read(name).decode(), (path, name))


def _assert_switches_are_off(chart, where):
    for kind, (switch, earlier) in _SWITCHES.items():
        for element in [chart] if kind == "chartSpace" else chart.findall(f".//{{*}}{kind}"):
            tags = [child.tag.partition("}")[2] for child in element]
            assert tags.count(switch) == 1, (*where, kind, switch)
            place = tags.index(switch)
            assert element[place].get("val") == "0", (*where, kind, switch)
            assert set(tags[:place]) == set(tags) & set(earlier.split()), (*where, kind, tags)


def _assert_within_limits(sheet, where):
    merged = re.findall(r'<mergeCell ref="(.*?)"', sheet)
    cells = [cell for span in merged for cell in CellRange(span).cells]
    assert len(cells) == len(set(cells)), where
    assert all(float(height) <= 409.5 for height in re.findall(r' ht="(.*?)"', sheet)), where
    for formula in map(html.unescape, re.findall("<f>(.*?)</f>", sheet)):
        texts = re.findall(r'"((?:[^"]|"")*)"', formula)
        assert len(formula) <= 8192 and all(len(text) <= 255 for text in texts), (*where, formula)
