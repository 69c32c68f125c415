"""One area's population vision: its paths, and what they show."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from suikei.arrays import Array
from suikei.projection.engine import Accounts
from suikei.settings.local import Local
from suikei.tables.metadata import Metadata


class Path(NamedTuple):
    """One area's future, in the steps and age groups in which it was projected."""

    years: list[int]  # the base, and the end of each step
    ages: list[int]
    people: Array  # (year, sex, age)
    births: Array  # (step,), as are the next two
    deaths: Array
    net_migration: Array  # all that births and deaths leave over
    tfr: dict[int, float]  # by calendar year, on the vital-statistics definition
    targets: Local | None = None  # the area's own
    prefecture_targets: Local | None = None  # for a town: those that it shares in
    scenario: str | None = None  # the user's, if it is one
    accounts: Accounts | None = None  # by (step, nationality, sex, age)
    without_added: Array | None = None  # `people`, if it has added migrants and they did not come
    # Of a baseline: by (step, her nationality, her age). A target multiplies the first
    # nationality's by 1 + the rise in the TFR over `scaled_tfr`, which is by calendar year.
    births_by_mother: Array | None = None
    scaled_tfr: Array | None = None
    members: Sequence[tuple["Path", "Path | None"]] = ()  # a group's, each with its prefecture's

    def total(self, year: int) -> float:
        return float(self.people[self.years.index(year)].sum())


class Solution(NamedTuple):
    """Levers that meet a goal together. `tfr` None is the baseline's path."""

    tfr: float | None
    per_year: float


class SolvedGoal(NamedTuple):
    population: float
    year: int
    ages: tuple[int, int]  # of the added migrants
    years: tuple[int, int]  # in which they come
    tfr_year: int  # by which a TFR is reached
    is_met_by_baseline: bool
    by_migrants: Solution | None  # None: out of reach, as is the next
    by_fertility: Solution | None
    trade_off: list[Solution]
    highest_tfr: float  # beyond these, a goal counts as out of reach
    most_per_year: float


class Influence(NamedTuple):
    """影響度: one path over another in that year, and its class from 1 to 5."""

    percent: float
    grade: int
    year: int


Caveat = Literal["empty", "evacuated", "shock", "few_people", "sex_ratio"]


@dataclass
class Vision:
    code: str  # a group's is its name
    name: str
    paths: dict[str, Path]  # baseline, fertility, balanced, closed; the user's own; a goal's
    natural: Influence | None  # None where nobody lives
    social: Influence | None
    goal: SolvedGoal | None = None
    prefecture: Path | None = None  # for a town: its prefecture's baseline, in its finest steps
    caveats: list[Caveat] = field(default_factory=list)
    attrs: dict[str, Any] = field(default_factory=dict)  # a Provenance and a VisionMetadata
    members: dict[str, str] = field(default_factory=dict)  # a group's names, by code
    members_caveats: dict[str, list[Caveat]] = field(default_factory=dict)
    births_observed_to: int = 0  # levers start after these years
    moves_observed_to: int = 0

    @property
    def codes(self) -> list[str]:
        """Of the area itself, or of a group's members."""
        return list(self.members) or [self.code]

    def of_member(self, code: str) -> "Vision":
        """One member's part of a group's paths."""
        parts = {name: path.members[self.codes.index(code)] for name, path in self.paths.items()}
        paths = {name: path for name, (path, __) in parts.items()}
        prefecture, caveats = parts["baseline"][1], self.members_caveats.get(code, [])
        name = self.members[code]
        return Vision(code, name, paths, None, None, None, prefecture, caveats, self.attrs)

    def with_metadata(self, record: Metadata) -> "Vision":
        return replace(self, attrs=self.attrs | record.stored())
