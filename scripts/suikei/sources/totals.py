"""Checking figures against the totals printed with them, and then leaving the totals out."""

import logging
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from suikei.sources import heads, numbers, words
from suikei.sources.faults import MOST_SHOWN, Faults
from suikei.sources.layout import Layout
from suikei.tables.regions import NAMES, NATION, PREFECTURES
from suikei.tables.tidy import KEYS, NO_AGE, TOTAL, UNKNOWN_AGE

_ALL_AGES = words.ALL_AGES[0]
_BARE = 998
_AGAIN = "Correct the cell, or download the table again."
_ENTRIES = {
    "_additions": ["arrivals", "in_migrants", "immigrants", "births", "other_additions"],
    "_removals": ["departures", "out_migrants", "emigrants", "deaths", "other_removals"],
}


def keys_in(cells: pd.DataFrame, *without: str) -> list[str]:
    return [key for key in ("measure", *KEYS) if key in cells and key not in without]


def groups_of(cells: pd.DataFrame, keys: list[str]) -> np.ndarray:
    """A number for each row, equal where these keys are."""
    combined = np.zeros(len(cells), dtype=np.int64)
    for key in keys:
        column = cells[key]
        codes = (
            column.cat.codes.to_numpy() if column.dtype == "category" else pd.factorize(column)[0]
        )
        combined = combined * (int(codes.max(initial=0)) + 1) + codes
    return pd.factorize(combined)[0]


def describe(cell: Any, keys: list[str]) -> str:
    def word(key: str) -> str:
        if key == "age":
            return {UNKNOWN_AGE: "age unknown", NO_AGE: "", _ALL_AGES: ""}.get(
                cell[key], f"age {cell[key]}"
            )
        if key in ("region", "origin", "destination"):
            return (
                f"{'' if key == 'region' else f'{key} '}{cell[key]}"
                f" {NAMES['ja'].get(cell[key], '')}".strip()
            )
        return "" if cell[key] == TOTAL else str(cell[key]).lstrip("_")

    return ", ".join(filter(None, map(word, keys)))


@dataclass
class Checker:
    layout: Layout
    faults: Faults

    def fault(self, cells: pd.DataFrame, text: Any, *without: str) -> None:
        """One fault for each of these rows; `text` may be a list."""
        for i, (_, cell) in enumerate(cells[: 2 * MOST_SHOWN].iterrows()):
            what = text if isinstance(text, str) else text[i]
            self.faults.append(
                f"{self.layout.sheet.place(cell['row'])}:"
                f" {describe(cell, keys_in(cells, *without))}: {what}"
            )

    def checked(self, cells: pd.DataFrame, fill_suppressed: bool) -> pd.DataFrame:
        cells = self._finest_ages(cells) if "age" in cells else cells
        signed = cells["measure"].isin(heads.SIGNED)
        negative, impossible = (
            cells[(cells["value"] < 0) & ~signed],
            cells[(cells["measure"] == "qx") & (cells["value"] > 1)],
        )
        self.fault(
            negative, [f"{value:g} is negative. Correct the cell." for value in negative["value"]]
        )
        self.fault(
            impossible,
            [
                f"{value:g} is a probability above 1. Correct the cell."
                for value in impossible["value"]
            ],
        )
        if "_additions" in cells["measure"].cat.categories:
            cells = self._register_accounts(cells)
        doubled = pd.Series(groups_of(cells, keys_in(cells))).duplicated().to_numpy()
        self.fault(cells[doubled].drop_duplicates("row"), "is given more than once. Keep one row.")
        cells = cells[~doubled]
        self._complete(cells)
        self._regions(cells)
        if "region" in cells:
            cells = cells[cells["region"] != words.UNPLACED]
        if "sex" in cells:
            cells = cells[~self._sum_of(cells, "sex", cells["sex"] == TOTAL, "the sexes")[0]]
        if "age" in cells:
            cells = self._ages(cells, fill_suppressed)
        if "origin" in cells and "destination" in cells:
            origin, destination = cells["origin"].astype(str), cells["destination"].astype(str)
            cells = cells[(origin != NATION) & (destination != NATION) & (origin != destination)]
        return cells

    def _finest_ages(self, cells: pd.DataFrame) -> pd.DataFrame:
        """Each year's finest unbroken run of age groups, by their first age. Others repeat them."""
        keep, block = np.ones(len(cells), dtype=bool), groups_of(cells, keys_in(cells, *KEYS[2:]))
        age, has_value = cells["age"].to_numpy(), cells["value"].notna().to_numpy()
        for rows in pd.Series(block).groupby(block).indices.values():
            listed = [band for band in np.unique(age[rows]).tolist() if band >= 0]
            known = set(np.unique(age[rows][has_value[rows]]).tolist())
            run, gap = _run_of(
                [band for band in listed if band in known or self.layout.publisher != "ssds"]
            )
            if gap is not None and self.layout.publisher == "ssds":
                run = []  # that year's ages were published only in part
            elif gap is not None:
                self.fault(
                    cells.iloc[rows[:1]], f"the age group from {gap} is missing. Add it.", *KEYS[2:]
                )
            keep[rows] = (age[rows] < 0) | np.isin(age[rows], run)
        return cells[keep].assign(age=np.where(age < 0, age, age // 1000)[keep])

    def _complete(self, cells: pd.DataFrame) -> None:
        """Within a year, every combination of nationality, region, sex and age must have a row."""
        if self.layout.publisher == "ssds" or ("origin" in cells and self.layout.is_tidy):
            return
        inner = [key for key in ("nationality", "region", "origin", "sex", "age") if key in cells]
        if self.layout.is_tidy:
            cells = (
                cells[cells["kind"] != numbers.BLANK] if cells["measure"].nunique() > 1 else cells
            )
            cells = (
                cells[(cells["age"] >= 0) | (cells["age"] == NO_AGE)] if "age" in cells else cells
            )
        outer = keys_in(cells, *inner)
        block = groups_of(cells, outer) * 2 + (
            (cells["age"] == NO_AGE).to_numpy() if "age" in cells else 0
        )
        expected = np.prod(
            [
                np.bincount(
                    block[
                        ~pd.Series(
                            groups_of(cells, [key]) * (block.max(initial=0) + 1) + block
                        ).duplicated()
                    ]
                )
                for key in inner
            ],
            axis=0,
        )
        for number in np.flatnonzero(np.bincount(block) < expected)[:3] if inner else []:
            part = cells[block == number]
            whole = pd.MultiIndex.from_product(
                [part[key].unique().tolist() for key in inner], names=inner
            )
            lacking = whole.difference(
                pd.MultiIndex.from_frame(part[inner].astype(object)), sort=False
            ).to_frame(index=False)
            place = ", ".join(
                filter(None, [describe(part.iloc[0], outer), describe(lacking.iloc[0], inner)])
            )
            more = f" and {len(lacking) - 1:,} more" if len(lacking) > 1 else ""
            self.faults.append(
                f"{self.layout.sheet.place()}: the row for {place}{more} is missing, or the file is"
                " cut short. Add it, or download the table again."
            )

    def _sum_of(
        self,
        cells: pd.DataFrame,
        key: str | list[str],
        is_total: Any,
        parts: str,
        may_fall_short: Any = False,
    ) -> tuple[np.ndarray, np.ndarray]:
        """Compare counts with their totals. Returns which totals have parts, and their
        shortfalls."""
        is_total, value = np.asarray(is_total), cells["value"].to_numpy()
        group = groups_of(cells, keys_in(cells, key) if isinstance(key, str) else key)

        def summed(weights: Any) -> np.ndarray:
            return np.bincount(group, np.where(is_total, 0, weights))[group]

        # The register leaves a suppressed cell empty. Elsewhere an empty one excuses no shortfall.
        is_withheld = np.isnan(value) & (
            (cells["kind"] != numbers.BLANK) | (self.layout.publisher == "register")
        )
        count, found, gaps = summed(1), summed(np.nan_to_num(value)), summed(is_withheld)
        if self.layout.is_tidy:  # a measure may be given for the total alone
            count = count * (summed(cells["kind"] != numbers.BLANK) > 0)
        # Figures in thousands, or with decimals, were rounded one by one.
        in_thousands = (
            (summed(np.nan_to_num(value) % 1000 != 0) == 0)
            & (value % 1000 == 0)
            & ((cells["unit"] > 1) | (self.layout.publisher == "ssds"))
        )
        is_exact = (cells["unit"] == 1) & ~np.any(
            value[cells["measure"].isin(heads.COUNTS)] % 1 > 0
        )
        slack = np.where(in_thousands, 1000, np.where(is_exact, 0, 1)) * (count + 1) / 2
        short = np.where(
            is_total & (count > 0) & ~cells["measure"].isin(heads.RATES), value - found, 0
        )
        wrong = (short < -slack) | ((short > slack) & (gaps == 0) & ~np.asarray(may_fall_short))
        if self.layout.publisher == "ssds":  # apart from its censuses, it has slips of its own
            is_census = ((cells["measure"] == "population") & (cells["year"] % 5 == 0)).to_numpy()
            if (slips := wrong & ~is_census).any():
                worst = cells.iloc[
                    np.argmax(np.where(slips, np.abs(short) / np.maximum(value, 1), 0))
                ]
                logging.getLogger("suikei").info(
                    "%s: %s miss %d of the publisher's totals, and are kept; most of all for %s.",
                    self.layout.sheet.place(),
                    parts,
                    slips.sum(),
                    describe(worst, keys_in(cells)),
                )
            wrong, short = wrong & is_census, np.where(is_census | (gaps > 0), short, 0)
        texts = [
            f"{parts} add up to {a:,.10g} but the total says {b:,.10g}. {_AGAIN}"
            for a, b in zip(found[wrong], value[wrong], strict=True)
        ]
        self.fault(cells[wrong], texts)
        return is_total & (count > 0) & ((count > gaps) | (key == "age")), np.where(
            (short > slack) & ~wrong, short, 0
        )

    def _regions(self, cells: pd.DataFrame) -> None:
        for key in (key for key in ("region", "origin", "destination") if key in cells):
            codes, rows = set(cells[key].unique()), cells
            if (
                self.layout.publisher == "ssds"
            ):  # it comes in parts, and its nation has births abroad
                rows = rows[rows["measure"] == "population"]
                rows = rows[rows.groupby("year")[key].transform("nunique") > len(PREFECTURES)]
            large = rows[rows[key].isin([code for code in codes if len(code) == 2])]
            if NATION in codes and len(large):
                # The register leaves small towns' foreigners out of their prefecture's ages.
                is_short = (
                    "age" in large
                    and self.layout.publisher == "register"
                    and (large["age"] >= 0) & (large["nationality"] != "japanese")
                )
                # A publisher's table may be downloaded for a few prefectures, and the nation.
                is_part = not self.layout.is_tidy and 2 * len(codes & {*PREFECTURES}) < 47
                self._sum_of(
                    large, key, large[key] == NATION, "the prefectures", is_short | is_part
                )
            if any(len(code) == 5 for code in codes) and "age" in rows:
                rows = rows[rows["age"] == _ALL_AGES]
                rows = rows.assign(parent=rows[key].astype(str).str[:2])
                if len(rows):
                    self._sum_of(
                        rows,
                        [*keys_in(rows, key), "parent"],
                        rows[key].astype(str).str.len() == 2,
                        "its municipalities",
                    )

    def _ages(self, cells: pd.DataFrame, fill_suppressed: bool) -> pd.DataFrame:
        """People whom the ages leave out of a total become of unknown age."""
        is_total = cells["age"] == _ALL_AGES
        is_lenient = self.layout.publisher in ("register", "ssds")
        has_ages, short = self._sum_of(cells, "age", is_total, "the ages", is_lenient)
        group = groups_of(cells, keys_in(cells, "age"))
        accounted = np.bincount(group, has_ages & cells["value"].notna())[group] > 0
        hidden = accounted & cells["value"].isna() & cells["measure"].isin(heads.COUNTS)
        if short.any():
            level = logging.INFO if is_lenient else logging.WARNING
            logging.getLogger("suikei").log(
                level,
                "%s: in %d totals, people are in no published age, and become of unknown age.",
                self.layout.sheet.place(),
                np.count_nonzero(short),
            )
        cells = cells.assign(
            value=np.where(short > 0, short, cells["value"].mask(hidden & fill_suppressed, 0.0)),
            kind=np.where(hidden, numbers.SUPPRESSED, cells["kind"]),
            age=np.where(short > 0, UNKNOWN_AGE, np.where(is_total, NO_AGE, cells["age"])),
        )[~has_ages | (short > 0)]
        if not short.any():
            return cells
        unknown = cells["age"] == UNKNOWN_AGE
        merged = cells[unknown].assign(
            value=lambda rows: rows.groupby(keys_in(rows), observed=True)["value"].transform("sum")
        )
        return pd.concat([cells[~unknown], merged.drop_duplicates(keys_in(cells))])

    def _register_accounts(self, cells: pd.DataFrame) -> pd.DataFrame:
        """Each side's entries add up to its total. A change of nationality is on either side."""
        cells = cells.assign(
            value=cells.groupby(keys_in(cells), observed=True)["value"].transform(
                "sum", min_count=1
            )
        ).drop_duplicates([*keys_in(cells), "row"])
        is_foreign = (cells["nationality"] == "foreign").any()
        changes = ["nationality_losses", "naturalisations"][:: 1 if is_foreign else -1]
        for (total, entries), change in zip(_ENTRIES.items(), changes, strict=True):
            side = cells[cells["measure"].isin([total, *entries, change])]
            if (cells["nationality"] != TOTAL).all():
                self._sum_of(side, "measure", side["measure"] == total, "the entries")
        return cells[~cells["measure"].isin(_ENTRIES)]


def _run_of(bands: list[int]) -> tuple[list[int], int | None]:
    """The narrowest group at each age in turn; and the age at which the run breaks, if it does."""
    firsts = sorted({band // 1000 for band in bands})
    run, age = [], firsts[0] if firsts else 0
    while starting := [band for band in bands if band // 1000 == age]:
        run.append(min(starting, key=lambda band: 0 if band % 1000 == _BARE else band))
        if run[-1] % 1000 != _BARE:
            age = run[-1] % 1000 + 1
            continue
        later = [first for first in firsts if first > age]
        width = firsts[1] - firsts[0] if len(firsts) > 1 else 1
        age = (
            age + 1
            if width == 1 and age > 1 and later and later[0] - age != 5
            else later[0]
            if later
            else words.OPEN
        )
    return run, age if firsts and firsts[-1] >= age else None
