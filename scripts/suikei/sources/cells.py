"""A sheet's table as one long list of figures, with the totals still among them."""

from typing import Any

import numpy as np
import pandas as pd

from suikei.errors import InputError
from suikei.language import _
from suikei.sources import captions, columns, numbers, rows, scaling, special_cells, words
from suikei.sources.diagnostics import first_few
from suikei.sources.heads import COUNTS
from suikei.sources.layout import Layout
from suikei.sources.rows import SKIP, Labelled
from suikei.tables.tidy import KEYS, NO_AGE, TOTAL

BARE = 998  # in place of the last age, where a group is given by its first alone

_WHERE_UNSPLIT = {"sex": TOTAL, "nationality": TOTAL, "age": (NO_AGE, NO_AGE)}
_NUMBERED = ("year", "month", "order", "age")


def figures(layout: Layout, usual_measure: str | None) -> pd.DataFrame:
    """Columns: the keys, `measure`, `value`, `kind`, `precision` and `row`.

    An age is 1000 × first + last.
    """
    columns.describe(layout)
    if not layout.figures:
        layout.diagnostics.raise_faults()
        raise InputError(
            "{place}: no column holds a figure that we know. Its heads are: {heads}. "
            "docs/formats.md lists the measures.",
            place=layout.sheet.place(),
            heads=first_few(filter(None, map(words.text_of, layout.heads)), 12),
        )
    _drop_grand_total(layout)
    by_row = rows.keys_of(layout)
    wanted = rows.wanted_rows(by_row, len(layout.body))
    values, kinds = special_cells.parsed(layout, wanted)
    width, height = len(layout.figures), int(wanted.sum())

    def labelled(key: str, default: Any) -> Labelled | None:
        """Each figure's label, from its row, its column, or what holds for the whole table."""
        by_column = [facets.get(key, default) for facets in layout.figures.values()]
        is_across = any(key in facets for facets in layout.figures.values())
        if key in by_row and (key == "measure" or not is_across):
            return Labelled(np.repeat(by_row[key].codes[wanted], width), by_row[key].labels)
        if is_across or default is not None:
            usual = [_WHERE_UNSPLIT.get(key) if label is None else label for label in by_column]
            return Labelled(np.tile(np.arange(width), height), usual)
        return None

    is_assumed = _name_measures(layout, by_row, usual_measure)
    defaults = _for_whole_table(layout, by_row)
    keys = {key: labelled(key, defaults.get(key)) for key in ("measure", *KEYS, "name", "class")}
    cells = pd.DataFrame(
        {key: _column(key, labels) for key, labels in keys.items() if labels}
        | {"value": values, "kind": kinds, "row": np.repeat(layout.row_numbers[wanted], width)}
    )
    _refuse_contrary_options(layout, cells)
    unit_by_row = np.full(height, np.nan)
    if "unit" in by_row:
        codes, labels = by_row["unit"]
        unit_by_row = np.array([np.nan if unit == SKIP else unit for unit in labels])[codes[wanted]]
    cells = scaling.in_persons_and_rates(cells, layout, unit_by_row)
    if is_assumed:
        _warn_of_assumed_measure(layout, cells)
    if "age" in cells:
        cells["age"] = _with_youngest_groups(cells)
    _refuse_unknown_split(layout, by_row, cells)
    return _without_namesakes(layout, special_cells.with_dashes_read(cells, layout))


def _drop_grand_total(layout: Layout) -> None:
    """A tidy table may end in a row that adds up all the others."""
    body = layout.body
    sides = [body[-1, column] for column, key in layout.keys.items() if key.name != "note"]
    named = [cell for cell in sides if words.is_filled(cell)]
    is_total = len(named) == 1 and words.is_total(named[0])
    if not (layout.is_tidy and is_total and len(body) > 1):
        return
    if len(sides) == 1 and "year" not in layout.key_names:
        return  # the total of that one key, which is checked with the others
    values = numbers.parse_all(body[:, list(layout.figures)], layout.sheet.decimal_comma)[0]
    for added, total in zip(np.nansum(values[:-1], axis=0), values[-1], strict=True):
        if abs(added - total) > 1e-6 * abs(total) + 0.01:
            layout.diagnostics.fault(
                layout.sheet.place(),
                "the rows add up to {added:,.10g} but the last one says {total:,.10g}. "
                "Correct the cell, or take that row out.",
                added=added,
                total=total,
            )
    layout.diagnostics.leave_out(
        layout.sheet.place(layout.row_numbers[-1]),
        "This row is the others' total, and is left out.",
    )
    layout.body, layout.row_numbers = body[:-1], layout.row_numbers[:-1]


def _name_measures(layout: Layout, by_row: dict[str, Labelled], usual: str | None) -> bool:
    """Give every column its measure. Returns whether one had to be taken from the input's name."""
    if "measure" in by_row:
        return False
    unnamed = [facets for facets in layout.figures.values() if "measure" not in facets]
    if unnamed and "_unknown_measure" in by_row:
        raise InputError(
            "{place}: holds {labels}, which is no measure that we know. Check that it is the "
            "right table, or state `measure:` beside its path; docs/formats.md lists the "
            "measures.",
            place=layout.sheet.place(),
            labels=first_few(map(words.text_of, by_row["_unknown_measure"].labels)),
        )
    # Sexes or nationalities beside one named measure are parts of it: 人口, 男, 女.
    beside = {facets["measure"] for facets in layout.figures.values() if "measure" in facets}
    implied = next(filter(None, (facets.get("implied_measure") for facets in unnamed)), None)
    measure = (
        implied
        or (beside.pop() if len(beside) == 1 else None)
        or (captions.measure(layout) if unnamed else None)
        or layout.publication.implies.get("measure")
        or layout.stated.measure
    )
    has_ages = "age" in by_row or any("age" in facets for facets in unnamed)
    assumed = usual or ("population" if has_ages and layout.is_tidy else None)
    if unnamed and not measure and not assumed:
        raise _asking_for_measure(layout)
    for facets in unnamed:
        facets["measure"] = measure or assumed
    return bool(unnamed) and not measure


def _asking_for_measure(layout: Layout) -> InputError:
    return InputError(
        "{place}: nothing says what the figures are. Name the measure in a head or the title, "
        "or state `measure:` beside the file's path; docs/formats.md lists the measures.",
        place=layout.sheet.place(),
    )


def _warn_of_assumed_measure(layout: Layout, cells: pd.DataFrame) -> None:
    if cells.empty:
        return
    measure = cells["measure"].iloc[0]
    if measure in COUNTS and (cells["value"] % 1 > 0).any():
        raise _asking_for_measure(layout)
    layout.diagnostics.warn(
        "measure_assumed",
        layout.sheet.place(),
        _(
            "Nothing says what the figures are, and they are taken as `{measure}`. State "
            "`measure:` beside the file's path.",
            measure=measure,
        ),
    )


def _for_whole_table(layout: Layout, by_row: dict[str, Labelled]) -> dict[str, Any]:
    """The keys that the title, the user or the publication gives, in that order."""
    publication, stated = layout.publication, layout.stated
    given = {*by_row, *(key for facets in layout.figures.values() for key in facets)}
    has_people = any(facets.get("measure") == "population" for facets in layout.figures.values())
    is_titled = has_people or not layout.is_tidy
    years = captions.years(layout) if is_titled and "year" not in given else set()
    if len(years) > 1 and stated.year not in years:
        raise InputError(
            "{place}: the title names several years ({years}). Add a column of years, or "
            "state `year:` beside the file's path.",
            place=layout.sheet.place(),
            years=first_few(sorted(years)),
        )
    titled = {key: captions.TITLED[key](layout) for key in publication.titled.split()} | {
        "year": years.pop() if len(years) == 1 else None,
        "nationality": captions.nationality(layout) if is_titled else None,
    }
    if layout.is_tidy and titled["nationality"] == TOTAL:
        titled["nationality"] = None
    labels = {
        key: label
        for source in (publication.implies, stated._asdict(), titled)
        for key, label in source.items()
        if label is not None and key in KEYS and key not in given
    }
    if given & {"origin", "destination"}:
        labels.pop("region", None)
    for key in (key for key in publication.needs.split() if key not in given | labels.keys()):
        raise InputError(f"{layout.sheet.place()}: {_UNTITLED[key]}")
    is_of_all = not layout.is_tidy and "nationality" not in {*given, *publication.implies}
    return ({"nationality": TOTAL} if is_of_all else {}) | labels


_UNTITLED = {
    "nationality": (
        _(
            "the title does not say whether these are 日本人住民, 外国人住民 or 総計. Put it "
            "back, or state `nationality:` beside the file's path."
        )
    ),
    "region": _(
        "the title names neither Japan nor a prefecture. Download Japan's file, and keep its title."
    ),
    "sex": _("the title does not say which sex this is. Put it back, or download it again."),
}


def _refuse_contrary_options(layout: Layout, cells: pd.DataFrame) -> None:
    """A user's statement fills a gap. It cannot overrule the file."""
    for key in ("measure", "year", "nationality"):
        label = getattr(layout.stated, key)
        if label is not None and len(others := cells[key][cells[key] != label]):
            raise InputError(
                "{place}: `{key}: {label}` is stated for it, but the file says {others}. Take "
                "the statement out, or give the right file.",
                place=layout.sheet.place(),
                key=key,
                label=label,
                others=first_few(others.unique()),
            )


def _refuse_unknown_split(layout: Layout, by_row: dict[str, Labelled], cells: pd.DataFrame) -> None:
    """A column that we do not know matters only if it alone tells rows apart."""
    splits = [key.removeprefix("_split_by_") for key in by_row if key.startswith("_split_by_")]
    if splits and cells.duplicated([key for key in ("measure", *KEYS) if key in cells]).any():
        raise InputError(
            "{place}: the table is also split by `{splits}`, with no total. Download it again "
            "with that item's total alone.",
            place=layout.sheet.place(),
            splits=first_few(splits),
        )


def _with_youngest_groups(cells: pd.DataFrame) -> pd.Series:
    """`14歳以下` starts at birth; but mothers of that group are all taken to be 14."""
    ages, last = cells["age"], cells["age"] // 1000
    is_of_mothers = cells["measure"].isin(["births", "fertility_rate"])
    is_youngest = (ages >= 0) & (ages % 1000 == words.AND_UNDER)
    return ages.mask(is_youngest, 1000 * last * is_of_mothers + last)


def _without_namesakes(layout: Layout, cells: pd.DataFrame) -> pd.DataFrame:
    """Some figures share a name with one of our measures, and are something else."""
    measures, place = cells["measure"].cat.categories, layout.sheet.place()
    if "fertility_rate" in measures and "age" not in cells and not layout.is_tidy:
        layout.diagnostics.leave_out(
            place, _("The crude birth rate is left out."), is_expected=True
        )
        cells = cells[cells["measure"] != "fertility_rate"]
    if "sex" in cells:  # a table of both sexes has nothing but zeros for men's fertility
        is_mens = (cells["measure"] == "fertility_rate") & (cells["sex"] == "male")
        if is_mens.any() and not (cells["value"][is_mens] > 0).any():
            layout.diagnostics.leave_out(place, _("Men's fertility is zero, and is left out."))
            cells = cells[~is_mens]
    if "life_expectancy" in measures and "age" in cells:
        is_later = (cells["measure"] == "life_expectancy") & (cells["age"] >= 1000)
        if cells["value"][is_later].notna().any():
            sentence = _("Life expectancy is read at birth, and left out at later ages.")
            layout.diagnostics.leave_out(place, sentence, is_expected=not layout.is_tidy)
        cells = cells[~is_later]
    return cells


def _column(key: str, labelled: Labelled) -> Any:
    codes, labels = labelled
    if key in _NUMBERED:
        number = _age_number if key == "age" else int
        return np.array([0 if label in (SKIP, None) else number(label) for label in labels])[codes]
    distinct = sorted(set(labels))
    position = {label: i for i, label in enumerate(distinct)}
    return pd.Categorical.from_codes(
        np.array([position[label] for label in labels])[codes], distinct
    )


def _age_number(group: Any) -> int:
    first, last = group
    return int(first if first < 0 else 1000 * first + (BARE if last == words.BARE else last))
