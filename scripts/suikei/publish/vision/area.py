"""One area's published figures: every path in single years and ages, and in whole persons."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import cycle
from typing import NamedTuple

import numpy as np

from suikei.arrays import Array
from suikei.methods.interpolation import along_cohorts, smooth_pattern
from suikei.publish import rounding
from suikei.publish.figures import TOP_AGE, in_five_year_ages, published_years, whole_persons
from suikei.publish.labels import Words
from suikei.publish.rounding import Whole
from suikei.publish.vision import drawings
from suikei.publish.vision.drawings import Line
from suikei.runs.area_history import AGES, History
from suikei.runs.vision import Path, Vision

BASELINE = "baseline"
USUAL = [BASELINE, "fertility", "balanced", "closed"]
EVERYONE, ALL_AGES = slice(None), (0, 200)

_STROKES = {
    BASELINE: (drawings.BLUE, "solid", 3.0),
    "fertility": (drawings.GREEN, "solid", 1.75),
    "balanced": (drawings.ORANGE, "solid", 1.75),
    "closed": (drawings.GREY, "sysDash", 1.75),
    "goal_migrants": (drawings.RED, "solid", 2.25),
    "goal_fertility": (drawings.RED, "sysDash", 2.25),
}
_OWN_STROKES = [(colour, "dash", 2.25) for colour in ("7B4FA3", "2A9D9F", "8C564B", "D36FB0")]


class Yearly(NamedTuple):
    """A path in every year, by (year, sex, single age)."""

    years: list[int]
    exact: Array
    counts: Whole

    def count(
        self, year: int, ages: tuple[int, int] = ALL_AGES, sex: int | slice = EVERYONE
    ) -> int:
        """Those from the first of `ages` to just below the second."""
        return int(self.counts[self.years.index(year), sex, slice(*ages)].sum())


@dataclass
class Area:
    vision: Vision
    history: History
    words: Words
    paths: dict[str, Yearly]
    censuses: dict[int, Whole]  # those before the base, (sex, age) by `AGES`

    @classmethod
    def of(
        cls, vision: Vision, history: History, words: Words, published: Mapping[int, Whole]
    ) -> "Area":
        """`published` is the baseline as other workbooks show it, (sex, 5-year age) by year."""
        paths = {BASELINE: _yearly(vision.paths[BASELINE], vision.prefecture, published, None)}
        for name, path in vision.paths.items():
            if name != BASELINE:
                paths[name] = _yearly(path, vision.prefecture, {}, paths[BASELINE])
        past = [year for year in history.censuses if year < paths[BASELINE].years[0]]
        people = np.reshape([history.censuses[year] for year in past], (-1, 2, len(AGES)))
        counts = _rounded(people, AGES) if past else people
        return cls(vision, history, words, paths, dict(zip(past, counts, strict=True)))

    @property
    def name(self) -> str:
        return self.words.names.get(self.vision.code, self.vision.name)

    @property
    def baseline(self) -> Yearly:
        return self.paths[BASELINE]

    @property
    def is_empty(self) -> bool:
        return "empty" in self.vision.doubts

    @property
    def is_estimate(self) -> bool:
        return bool(self.vision.attrs.get("is_estimate"))

    @property
    def is_interpolated(self) -> bool:
        return self.vision.paths[BASELINE].ages[1] > 1

    @property
    def years(self) -> list[int]:
        """Every fifth from the base, the last, and that of a goal."""
        goal = [self.vision.goal.year] if self.vision.goal else []
        return sorted({*published_years(self.vision.paths[BASELINE].years, None), *goal})

    @property
    def own_paths(self) -> list[str]:
        """The user's, and a goal's."""
        return [name for name in self.paths if name not in USUAL]

    @property
    def official(self) -> dict[int, float]:
        """The official projection in the years of ours, if it reaches beyond the base."""
        first, *later = self.baseline.years
        totals = self.history.official
        shared = {year: totals[year] for year in totals if first <= year <= later[-1]}
        return shared if set(shared) & set(later) else {}

    @property
    def scenarios(self) -> list[str]:
        """The user's paths alone."""
        return [name for name in self.paths if name not in _STROKES]

    def label(self, path: str) -> str:
        return self.words(f"vision_path_{path}") if path in _STROKES else self.words.name(path)

    def counted(
        self, year: int, ages: tuple[int, int] = ALL_AGES, sex: int | slice = EVERYONE
    ) -> int:
        """As `Yearly.count`, at a past census."""
        return int(self.censuses[year][sex, ages[0] // 5 : ages[1] // 5].sum())

    def lines(self, first_column: int) -> list[Line]:
        """For a grid with a column for each path. A path looks the same in every chart."""
        others = cycle(_OWN_STROKES)
        return [
            Line(column, self.label(name), *(_STROKES.get(name) or next(others)))
            for column, name in enumerate(self.paths, first_column)
        ]


def _rounded(people: Array, groups: list[int]) -> Whole:
    return whole_persons(people[:, None, ..., None], groups)[:, 0, ..., 0]


def _in_single_years(path: Path, prefecture: Path | None) -> Array:
    years = range(path.years[0], path.years[-1] + 1)
    if path.ages[1] == 1:
        return path.people
    if prefecture and prefecture.ages[1] == 1 and set(years) <= set(prefecture.years):
        pattern = prefecture.people[[prefecture.years.index(year) for year in years]]
    else:
        pattern = smooth_pattern(path.people, path.years, path.ages)
    return along_cohorts(path.people, path.years, path.ages, pattern)


def _yearly(
    path: Path, prefecture: Path | None, published: Mapping[int, Whole], baseline: Yearly | None
) -> Yearly:
    """In a year in which a path has not yet left the baseline, it has the baseline's figures."""
    years, single = (
        list(range(path.years[0], path.years[-1] + 1)),
        _in_single_years(path, prefecture),
    )
    exact = np.add.reduceat(single, range(min(single.shape[-1], TOP_AGE + 1)), axis=-1)
    groups, grouped = in_five_year_ages(exact[..., None], list(range(exact.shape[-1])))
    totals = _rounded(grouped[..., 0], groups)
    for year, counts in published.items():
        # Towns that are not held to their prefecture cannot take their rounding from it.
        if year in years and np.abs(counts - grouped[years.index(year), ..., 0]).max() < 2:
            totals[years.index(year)] = counts
    counts = rounding.within_groups(totals, exact, groups)
    if baseline and baseline.years[0] == years[0] and baseline.exact.shape[1:] == exact.shape[1:]:
        shared = min(len(years), len(baseline.years))
        is_same = (np.abs(exact[:shared] - baseline.exact[:shared]) < 1e-3).all(axis=(1, 2))
        counts[:shared][is_same] = baseline.counts[:shared][is_same]
    return Yearly(years, exact, counts)
