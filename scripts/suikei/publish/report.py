"""One page that works offline: the figures as data, a charting library, and the code that joins
them."""

import html
import json
import os
from importlib.metadata import distribution
from itertools import groupby, pairwise
from pathlib import Path
from string import Template
from typing import Any
from urllib.parse import quote

import numpy as np
import pandas as pd

from suikei.errors import InputError
from suikei.methods.headship import MEASURES
from suikei.publish import caveats, household_tables, parts, plain_words, range_tables
from suikei.publish.backtest_tables import Lean
from suikei.publish.figures import Figures
from suikei.publish.household_counts import CHANGES
from suikei.publish.labels import Words, label_table
from suikei.publish.sheets import Table, title_of
from suikei.tables.files import written_whole
from suikei.tables.geography import NATION
from suikei.tables.metadata import HouseholdsMetadata
from suikei.tables.tidy import TOTAL

_PAGE = Path(__file__).parent / "page"
_OF_A_SCENARIO = ("tables", "assumptions", "municipalities")
_INDICATORS = {
    "tfr": ("tfr_vital", TOTAL),
    "male": ("life_expectancy", "male"),
    "female": ("life_expectancy", "female"),
}


def _by_region(table: pd.DataFrame, *columns: str, digits: int = 0) -> dict[str, list[list[float]]]:
    """For each region: the years, and then each column."""
    table = table[["region", "year", *columns]].round(digits).sort_values("year")
    return {
        str(region): [rows[name].tolist() for name in ("year", *columns)]
        for region, rows in table.groupby("region", observed=True)
    }


def _indicators(table: pd.DataFrame) -> dict[str, Any]:
    return {
        name: _by_region(
            table[(table["measure"] == measure) & (table["sex"] == sex)], "value", digits=2
        )
        for name, (measure, sex) in _INDICATORS.items()
    }


def _fans(figures: Figures, intervals: pd.DataFrame) -> dict[str, Any]:
    """For each group and area: the projection and its four ends, by year."""
    return {
        group: parts.cells(np.moveaxis(range_tables.fan(figures, intervals, group), -1, 0))
        for group in range_tables.FANS
        if (intervals["group"] == group).any()
    }


def _households(table: pd.DataFrame, figures: Figures, words: Words) -> dict[str, Any]:
    """For each area that has any: its years, each column, IPSS's for the nation, and the notes."""
    table = table[table["year"].isin(figures.years)]
    table = table[table["region"].isin([NATION, *figures.regions])]
    official = np.transpose(HouseholdsMetadata.of(table).official).tolist()
    columns = [*MEASURES, "mean_size", *CHANGES]
    return {
        str(code): dict(zip(columns, parts.cells(rows[columns].to_numpy().T), strict=True))
        | {
            "years": rows["year"].tolist(),
            "official": official if code == NATION else [],
            "note": household_tables.summary(rows, words),
        }
        for code, rows in table.groupby("region", observed=True)
    }


def scenario(
    name: str,
    figures: Figures,
    indicators: pd.DataFrame,
    adjustment: pd.DataFrame,
    checks: dict[str, Any],
    intervals: pd.DataFrame | None,
    words: Words,
    households: pd.DataFrame | None = None,
) -> dict[str, Any]:
    """All that the page shows of one scenario, as plain data."""
    checks = household_tables.with_fallbacks(checks, households, words)
    areas = slice(len(figures.regions) + 1)
    return {
        "name": words.name(name),
        "folder": name,
        "years": figures.years,
        "periods": [f"{first}–{last % 100:02}" for first, last in pairwise(figures.years)],
        "people": np.moveaxis(figures.by_area(figures.counts)[..., areas], -1, 0).tolist(),
        "flows": {
            key: figures.by_area(values)[:, areas].T.tolist()
            for key, values in figures.flows.items()
        },
        "assumptions": plain_words.assumptions(words, indicators),
        "indicators": _indicators(indicators[indicators["year"].isin(figures.years)]),
        "adjustment": _by_region(
            adjustment[adjustment["year"].isin(figures.years)],
            "gap_percent",
            "largest_cell_gap_percent",
            digits=3,
        ),
        "caveats": list(caveats.sections(checks, words).items()),
        "checks": [words(f"check_{c['name']}") for c in checks["checks"] if c["passed"]],
        "fans": {} if intervals is None else _fans(figures, intervals),
        "households": {} if households is None else _households(households, figures, words),
        "intervalNote": "" if intervals is None else range_tables.statement(intervals, words),
    }


def _link(book: Path, start: Path, words: Words) -> dict[str, str | None]:
    """Relative, so that the folder of results can be moved. `of` is the scenario that owns it."""
    if book.parent.name == "visions":  # its file goes by a code, and its title by the area's name
        vision = book.with_stem(book.stem.removesuffix("_worksheet"))
        text = title_of(book) if book == vision else words("its_worksheet", title=title_of(vision))
    else:
        text = words(f"book_{book.stem}") if f"book_{book.stem}" in label_table() else book.name
    return {
        "text": text,
        "href": quote(os.fsencode(Path(os.path.relpath(book, start)).as_posix())),
        "of": book.parent.name if book.stem in _OF_A_SCENARIO else None,
    }


def _table_html(table: Table) -> str:
    def cell(tag: str, value: Any) -> str:
        text = "" if value is None else f"{value:.2f}" if isinstance(value, float) else str(value)
        return f"<{tag}>{html.escape(text)}</{tag}>"

    def head(row: list[Any]) -> str:
        spans = ((html.escape(str(text)), len(list(run))) for text, run in groupby(row))
        return "".join(f"<th colspan='{span}'>{text}</th>" for text, span in spans)

    heads = "".join(f"<tr>{head(row)}</tr>" for row in table.heads)
    rows = "".join(
        "<tr>"
        + "".join(cell("th" if i < table.sides else "td", value) for i, value in enumerate(row))
        + "</tr>"
        for row in table.rows
    )
    notes = "".join(cell("p", note) for note in table.notes)
    return (
        f"{cell('h3', f'{table.title} {table.unit}')}<div"
        f" class='scroll'><table><thead>{heads}</thead><tbody>{rows}</tbody></table></div><div"
        f" class='note'>{notes}</div>"
    )


def write(
    path: Path,
    title: str | None,
    scenarios: list[dict[str, Any]],
    figures: Figures,
    observed: pd.DataFrame,
    backtest: list[Table],
    leans: list[Lean],
    workbooks: list[Path],
    words: Words,
) -> None:
    """`figures` are any one scenario's, for what they all share."""
    provenance = figures.provenance
    censuses = observed[
        (observed["measure"] == "population") & (observed["year"] <= figures.years[0])
    ]
    page, *scripts = (
        (_PAGE / name).read_text(encoding="utf-8")
        for name in ("report.html", "charts.js", "report.js")
    )
    script = "\n".join(scripts)
    data = {
        "regions": parts.areas(words, [NATION, *figures.regions]),
        "ages": words.ages(figures.ages),
        "firstAges": figures.ages,
        "nationalities": figures.nationalities,
        "censuses": _by_region(censuses, "value"),
        "observed": _indicators(observed[observed["year"] >= figures.years[0] - 40]),
        "scenarios": scenarios,
        "workbooks": [_link(book, path.parent, words) for book in workbooks],
        "leans": [
            {
                "title": words(f"title_{key}"),
                "labels": list(errors.index),
                "series": list(zip(errors, parts.cells(errors.to_numpy(float).T), strict=True)),
            }
            for key, __, errors in leans
        ],
        "words": {
            key: row[words.language]
            for key, row in label_table().items()
            if f'"{key}"' in script + page
        },
    }
    try:  # with < escaped, no text can end the script that holds it
        text = json.dumps(data, ensure_ascii=False, separators=(",", ":"), allow_nan=False).replace(
            "<", "\\u003c"
        )
    except ValueError:
        raise InputError(
            "{path}: a figure is NaN or infinite, which cannot be published. Run again from "
            "the inputs.",
            path=path,
        ) from None
    years = {
        "first": words.year(figures.years[0]),
        "last": words.year(max(each["years"][-1] for each in scenarios)),
    }
    imprint = parts.imprint(words, provenance.observed_to).get(words("imprint"), [])
    library = Path(str(distribution("plotly").locate_file("plotly/package_data/plotly.min.js")))
    filled = Template(page).substitute(
        language=words.language,
        title=html.escape(title or words("title_prefectures", **years)),
        imprint=html.escape("\u3000".join(str(text) for _label, text in imprint)),
        notice=html.escape(parts.notice_for(words, provenance)),
        backtest="".join(map(_table_html, backtest)),
        backtest_hidden="" if backtest else "hidden",
        sources="".join(
            f"<li>{html.escape(each)}</li>" for each in parts.credits(words, provenance.credits)
        ),
        style=(_PAGE / "report.css").read_text(encoding="utf-8"),
        library=library.read_text(encoding="utf-8"),
        data=text,
        script=script,
    )
    with written_whole(path) as scratch:
        scratch.write_text(filled, encoding="utf-8", newline="\n")
