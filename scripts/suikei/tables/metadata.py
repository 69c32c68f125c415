"""What a built table says beyond its figures, as typed records.

A table carries its metadata as plain JSON in `attrs`, which Parquet keeps, and may hold several
records at once. `FlowsMetadata.of(flows).is_gross` reads one, and `with_metadata` sets one. Other
code names no key. A field has a default, so that a file written before it was added still opens.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from math import nan
from typing import Any, ClassVar, Protocol, Self, TypedDict

from suikei.notes import SAMPLE_NOTICE, NamedWarning

SAMPLE = "sample"  # the credit of a table that bears the sample's notice
_STORED_AS = {"caveats": "doubts"}


class HasMetadata(Protocol):
    """A data frame, a cube or a population."""

    @property
    def attrs(self) -> Mapping[Any, Any]: ...


@dataclass(frozen=True)
class Metadata:
    _ONLY_IF_SET: ClassVar[str] = ""  # fields that are not stored while they have their default

    @classmethod
    def of(cls, table: HasMetadata | Mapping[str, Any]) -> Self:
        """From a table, or from its stored metadata alone. Other records' keys are passed over."""
        stored = table if isinstance(table, Mapping) else table.attrs
        keys = {each.name: _STORED_AS.get(each.name, each.name) for each in fields(cls)}
        return cls(**{name: stored[key] for name, key in keys.items() if key in stored})

    def stored(self) -> dict[str, Any]:
        """As JSON, under the keys that files have."""
        defaults = vars(type(self)())
        return {
            _STORED_AS.get(name, name): value
            for name, value in vars(self).items()
            if name not in self._ONLY_IF_SET.split() or value != defaults[name]
        }


@dataclass(frozen=True)
class Provenance(Metadata):
    """What a base hands on to every result."""

    _ONLY_IF_SET = "notice credits observed_to updated_to updated_with is_estimate caveats"

    sample: bool = False
    notice: str = ""  # the sample's, for files that have no cover
    credits: list[str] = field(default_factory=list)  # publishers, and their editions
    observed_to: int | None = None  # the last year of any observation that was used
    updated_to: int | None = None  # the last year that ends where the statistics say
    updated_with: str | None = None  # those statistics
    is_estimate: bool = False  # the towns' base is no census
    caveats: dict[str, list[Any]] = field(default_factory=dict)  # by town: why it is less sure

    def __post_init__(self) -> None:
        """Whatever rests on any table of the sample is the sample."""
        if SAMPLE in self.credits:
            vars(self).update(sample=True, notice=self.notice or SAMPLE_NOTICE)


class InputOrigin(TypedDict):
    credits: list[str]
    files: list[str]


@dataclass(frozen=True)
class BuildNotes(Metadata):
    """What a step noted while it built the base or an assumption, and what it read."""

    notes: list[str] = field(default_factory=list)
    fallbacks: list[str] = field(default_factory=list)
    warnings: list[NamedWarning] = field(default_factory=list)
    credits: list[str] = field(default_factory=list)
    tables: dict[str, InputOrigin] = field(default_factory=dict)  # the inputs that covers name


@dataclass(frozen=True)
class HouseholdsMetadata(Metadata):
    official: list[list[int]] = field(default_factory=list)  # IPSS's year, all and one-person
    fallbacks: list[str] = field(default_factory=list)
    warnings: list[NamedWarning] = field(default_factory=list)
    accepted_warnings: list[NamedWarning] = field(default_factory=list)


@dataclass(frozen=True)
class LastObserved(Metadata):
    """The field that the records of fertility, mortality and international migration share."""

    last_observed: int | None = None


@dataclass(frozen=True)
class FertilityMetadata(Metadata):
    sex_ratio: float = nan  # boys per girl
    method: str = ""
    variant: str = ""
    is_for_all_women: bool = True  # else a table's rates are those of the vital statistics
    last_observed: int | None = None  # at the earliest, the base year
    observed_until: int | None = None  # the last year whose rates are the observed ones
    long_run_year: int | None = None


@dataclass(frozen=True)
class MortalityMetadata(Metadata):
    method: str = ""
    variant: str = ""
    last_observed: int | None = None


@dataclass(frozen=True)
class InternationalMetadata(Metadata):
    inflow_share: dict[str, float] = field(default_factory=dict)  # of foreigners, by region
    past_inflow_share: dict[str, float] = field(default_factory=dict)  # between the censuses
    factors_by_sex: dict[str, list[float]] = field(default_factory=dict)  # on both of those
    rates_after: int | None = None  # after this year, the inflow is a rate of the population
    last_observed: int = 0
    observed_inflow: list[tuple[int, float]] = field(default_factory=list)  # the last year's
    recent_inflow: float = 0  # the median of the last observed years
    scale: float = 1
    stated_years: list[int] = field(default_factory=list)  # of international.foreign_inflow


class StatedYear(TypedDict):
    """Net moves by (sex, region) that take the place of the share `weight` of the model's."""

    year: int
    nationality: int
    weight: float
    is_observed: bool
    net: list[list[float]]


@dataclass(frozen=True)
class FlowsMetadata(Metadata):
    _ONLY_IF_SET = "has_ages stated_years"

    base_year: int | None = None
    is_gross: bool = False  # moves in and out were counted, and not only their balance
    has_origins: bool = False
    has_ages: bool | None = None  # moves were counted by age; None if the file does not say
    stated_years: list[StatedYear] = field(default_factory=list)


@dataclass(frozen=True)
class UpdateMetadata(Metadata):
    _ONLY_IF_SET = "updated_to updated_with carried"

    updated_to: int | None = None
    updated_with: str | None = None
    carried: dict[str, list[Any]] = field(default_factory=dict)  # later net migrants, by year


@dataclass(frozen=True)
class TownsMetadata(Metadata):
    names: dict[str, str] = field(default_factory=dict)
    fertility_gap: list[float] = field(default_factory=list)  # by town, as is the next
    first_step: list[float] = field(default_factory=list)
    register_until: int = 0


@dataclass(frozen=True)
class RegisterMetadata(Metadata):
    """What a town's register says beyond its counts. Dates are ISO text."""

    town: str = ""  # its name, where the files give it
    # By date: each district that has no rows, and the neighbour that its people are counted in.
    counted_in: dict[str, dict[str, str]] = field(default_factory=dict)
    garbled: list[str] = field(default_factory=list)  # dates whose names cannot be read
    areas: dict[str, str] = field(default_factory=dict)  # by district: its 地区 or ward


@dataclass(frozen=True)
class DistrictsMetadata(Metadata):
    """Of the districts' projection, which also has its register's record and its `BuildNotes`."""

    tested_years: int = 0  # how far ahead the ranges reach
    former: list[str] = field(default_factory=list)  # districts that only other registers have


@dataclass(frozen=True)
class VisionMetadata(Metadata):
    _ONLY_IF_SET = "targets_only register_years follows_register"

    targets_only: list[str] = field(default_factory=list)  # scenarios that change nothing else
    register_years: list[int] = field(default_factory=list)
    follows_register: bool = False  # a town's first step is corrected by it


@dataclass(frozen=True)
class ControlMetadata(Metadata):
    control: str = "own"  # or "official"


@dataclass(frozen=True)
class Methods(Metadata):
    """What was really done, fallbacks included, for a cover to put into words."""

    fertility_source: str = ""
    fertility_variant: str = ""
    fertility_table: InputOrigin | None = None
    fertility_observed: int | None = None
    fertility_long_run_year: int | None = None
    mortality_source: str = ""
    mortality_variant: str = ""
    mortality_table: InputOrigin | None = None
    mortality_observed: int | None = None
    observed_inflow: list[tuple[int, float]] = field(default_factory=list)
    inflow_years: list[int] = field(default_factory=list)
    rates_after: int | None = None
    migration_model: str = ""
    migration_trend: str = ""
    closed: bool = False
    adjustment: str = ""
    control: str = ""
    local: list[str] = field(default_factory=list)
    targets: dict[str, dict[str, Any]] = field(default_factory=dict)  # the settings, by area

    @classmethod
    def of(cls, table: HasMetadata | Mapping[str, Any]) -> Self:
        """From the indicators, which keep them under one key."""
        return super().of((table if isinstance(table, Mapping) else table.attrs).get("method", {}))

    def stored(self) -> dict[str, Any]:
        return {"method": super().stored()}


@dataclass(frozen=True)
class IntervalsMetadata(Metadata):
    _ONLY_IF_SET = "withheld trajectories start tested_years varied"

    withheld: str | None = None  # why there are no ranges: "local", "observed" or "closed"
    trajectories: int = 0  # 0 where the ranges come from past errors
    start: int = 0  # the last year without a range
    tested_years: int = 0
    varied: dict[str, bool] = field(default_factory=dict)  # by component
