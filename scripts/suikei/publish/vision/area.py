"""One area's published figures: every path in single years and ages, and in whole persons."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle, pairwise
from typing import NamedTuple

import numpy as np

from suikei.arrays import Array
from suikei.publish import drawings, rounding
from suikei.publish.drawings import Line
from suikei.publish.figures import OPEN_AGE_GROUP, in_five_year_ages, published_years, whole_persons
from suikei.publish.labels import Words
from suikei.publish.layout import Block, Page
from suikei.publish.rounding import Whole
from suikei.runs.area_history import AGES, History, summed
from suikei.runs.single_years import in_single_years
from suikei.runs.vision import Path, Vision
from suikei.settings.vision import OUR_PATHS
from suikei.sources.credits import IPSS_EDITIONS, editions
from suikei.tables.geography import is_prefecture
from suikei.tables.metadata import Provenance, VisionMetadata

BASELINE, OFFICIAL = "baseline", "official"
USUAL = [BASELINE, "fertility", "balanced", "closed"]
GOAL_PATHS = ["goal_migrants", "goal_fertility"]
EVERYONE, ALL_AGES = slice(None), (0, 200)

_STROKES = {
    BASELINE: (drawings.BLUE, "solid", 3.0),
    "fertility": (drawings.GREEN, "solid", 1.75),
    "balanced": (drawings.ORANGE, "solid", 1.75),
    "closed": (drawings.GREY, "sysDash", 1.75),
    "goal_migrants": (drawings.RED, "solid", 2.25),
    "goal_fertility": (drawings.RED, "sysDash", 2.25),
}
_SCENARIO_STROKES = [(colour, "dash", 2.25) for colour in ("7B4FA3", "2A9D9F", "8C564B", "D36FB0")]

Ranges = Mapping[int, tuple[float, float]]  # the ends of a total's 80% range, by year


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
    """What the pages of one vision show."""

    vision: Vision
    history: History
    words: Words
    paths: dict[str, Yearly]
    censuses: dict[int, Whole]  # those before the base, (sex, age) by `AGES`
    ranges: Ranges  # the baseline's
    members: Sequence["Area"] = ()  # a group's

    @classmethod
    def of(
        cls,
        vision: Vision,
        history: History,
        words: Words,
        published: Mapping[int, Whole],
        ranges: Ranges,
    ) -> "Area":
        """`published` is the baseline as other workbooks show it, (sex, 5-year age) by year."""
        paths = {BASELINE: _yearly(vision.paths[BASELINE], vision.prefecture, published, None)}
        for name, path in vision.paths.items():
            if name != BASELINE:
                paths[name] = _yearly(path, vision.prefecture, {}, paths[BASELINE])
        past = [year for year in history.censuses if year < paths[BASELINE].years[0]]
        people = np.reshape([history.censuses[year] for year in past], (-1, 2, len(AGES)))
        counts = _rounded(people, AGES) if past else people
        return cls(vision, history, words, paths, dict(zip(past, counts, strict=True)), ranges)

    @classmethod
    def of_group(cls, vision: Vision, members: Sequence["Area"]) -> "Area":
        """Every whole person is one of a member's. Ranges do not add up, so it has none."""
        paths = {}
        for name, first in members[0].paths.items():
            exact = np.sum([member.paths[name].exact for member in members], axis=0)
            counts = np.sum([member.paths[name].counts for member in members], axis=0)
            paths[name] = Yearly(first.years, exact, counts)
        history = summed([member.history for member in members])
        censuses = {
            year: np.sum([member.censuses[year] for member in members], axis=0)
            for year in members[0].censuses
            if year in history.censuses
        }
        return cls(vision, history, members[0].words, paths, censuses, {}, members)

    @property
    def is_of_towns(self) -> bool:
        """A town, or a group of towns."""
        return not is_prefecture(self.vision.codes[0])

    @property
    def name(self) -> str:
        return self.words.names.get(self.vision.code, self.vision.name)

    @property
    def baseline(self) -> Yearly:
        return self.paths[BASELINE]

    @property
    def is_empty(self) -> bool:
        return "empty" in self.vision.caveats

    @property
    def caveats(self) -> list[str]:
        """Its own, or all that its members have."""
        areas = self.members or [self]
        return list(dict.fromkeys(kind for one in areas for kind in one.vision.caveats))

    @property
    def is_estimate(self) -> bool:
        return Provenance.of(self.vision).is_estimate

    @property
    def is_interpolated(self) -> bool:
        return self.vision.paths[BASELINE].ages[1] > 1

    @property
    def years(self) -> list[int]:
        """Every fifth from the base, the last, and that of a goal."""
        goal = [self.vision.goal.year] if self.vision.goal else []
        return sorted({*published_years(self.vision.paths[BASELINE].years, None), *goal})

    @property
    def periods(self) -> list[tuple[int, int]]:
        """Between the published years."""
        return list(pairwise(published_years(self.vision.paths[BASELINE].years, None)))

    @property
    def observed_to(self) -> int | None:
        """The last year of data. A town's may end before its prefecture's."""
        if not self.is_of_towns:
            return Provenance.of(self.vision).observed_to
        register_years = VisionMetadata.of(self.vision).register_years
        years = [*self.censuses, *self.history.events, *register_years]
        return max(years if self.is_estimate else [*years, self.baseline.years[0]], default=None)

    @property
    def added_paths(self) -> list[str]:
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
    def ipss_edition(self) -> int | None:
        """The year in which the official projection came out, if its years or its credit tell."""
        if not (years := self.history.official):
            return None
        credited = editions(self.history.official_credits).get("ipss_regional", [])
        firsts = min(years), self.history.official_from
        for (first, last), edition in IPSS_EDITIONS.items():
            if last == max(years) and (first in firsts or edition in credited):
                return edition
        return None

    @property
    def official_label(self) -> str:
        if year := self.ipss_edition:
            is_japanese = self.words.language == "ja"
            return self.words(
                "vision_path_ipss", year=self.words.era(year) if is_japanese else year
            )
        return self.words("vision_path_official")

    @property
    def scenarios(self) -> list[str]:
        """The user's paths alone."""
        return [name for name in self.paths if name not in _STROKES]

    def label(self, path: str) -> str:
        """A path's name, as readers see it. A scenario named like one of ours is marked."""
        if path not in _STROKES:
            scenario = self.vision.paths[path].scenario or path
            taken = [*OUR_PATHS, *map(self.label, _STROKES), self.official_label]
            if scenario in taken:
                return self.words("vision_path_scenario", name=scenario)
            return self.words.name(scenario)
        targets = self.vision.paths["fertility"].targets
        assert targets is not None
        return self.words(f"vision_path_{path}", tfr=targets.tfr[max(targets.tfr)])

    def counted(
        self, year: int, ages: tuple[int, int] = ALL_AGES, sex: int | slice = EVERYONE
    ) -> int:
        """As `Yearly.count`, at a past census."""
        return int(self.censuses[year][sex, ages[0] // 5 : ages[1] // 5].sum())

    def page(self, key: str, blocks: list[Block], side: float = 10) -> Page:
        """Named by the labels `vision_sheet_KEY` and `vision_title_KEY`."""
        name, title = self.words(f"vision_sheet_{key}"), self.words(f"vision_title_{key}")
        return Page(name, title, blocks, side)

    def lines(self, first_column: int) -> list[Line]:
        """For a table with a column for each path. A path looks the same in every chart."""
        others = cycle(_SCENARIO_STROKES)
        return [
            Line(column, self.label(name), *(_STROKES.get(name) or next(others)))
            for column, name in enumerate(self.paths, first_column)
        ]


def yearly_mean(path: Path, flow: Array, first: int, last: int) -> float:
    """Of one of the path's flows, between two of its years."""
    ends = np.array(path.years[1:])
    return float(flow[(ends > first) & (ends <= last)].sum()) / (last - first)


def _rounded(people: Array, groups: list[int]) -> Whole:
    return whole_persons(people[:, None, ..., None], groups)[:, 0, ..., 0]


def _yearly(
    path: Path, prefecture: Path | None, published: Mapping[int, Whole], baseline: Yearly | None
) -> Yearly:
    """In a year in which a path has not yet left the baseline, it has the baseline's figures."""
    years, single = (
        list(range(path.years[0], path.years[-1] + 1)),
        in_single_years(path, prefecture),
    )
    exact = np.add.reduceat(single, range(min(single.shape[-1], OPEN_AGE_GROUP + 1)), axis=-1)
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
