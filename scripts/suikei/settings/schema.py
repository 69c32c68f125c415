"""Every setting, with its default and its meaning."""

import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from suikei.language import _, listed
from suikei.settings.assumptions import (
    Adjustment,
    Base,
    Fertility,
    International,
    Mortality,
    Observed,
)
from suikei.settings.districts import Districts
from suikei.settings.households import Households
from suikei.settings.local import Local
from suikei.settings.migration import Migration, Probabilities, Weights
from suikei.settings.roles import ROLES
from suikei.settings.section import ByArea, Number, Section, Share, Whole, Year, setting
from suikei.settings.vision import VisionSettings
from suikei.settings.warnings import WARNINGS
from suikei.tables.geography import is_town

Output = Literal[
    "tables",
    "assumptions",
    "comparison",
    "report",
    "analysis",
    "backtest",
]
Text = Annotated[
    str, BeforeValidator(lambda value: str(value) if type(value) in (int, datetime.date) else value)
]
# With a number for each, they share a group's added migrants so; else by their people at a census.
Members = Annotated[list[Text] | dict[Text, Annotated[Number, Field(ge=0)]], Field(min_length=1)]


class Source(Section):
    """A file, or a pattern of files, under `data_dir`; where to download it from; and what it
    leaves unsaid."""

    path: str | None = None
    url: str | None = Field(default=None, pattern=r"^https?://")
    sha256: str | None = Field(default=None, pattern=r"^[0-9a-fA-F]{64}$")
    measure: str | None = None
    unit: Text | None = None
    year: Year | None = None
    nationality: str | None = None
    date: Text | None = None  # of a town's register that does not state it
    date_in_name: Text | None = None  # or the pattern by which its name does, as YYMM
    day: Text | None = None  # what that pattern lacks: 1, last, or 04-01
    credit: Text | None = None
    superseded: bool | None = None  # an older edition, which gives way to the input's other files
    optional: bool | None = None  # if it is not there, the run goes on without it, and says so

    @property
    def stated(self) -> dict[str, Any]:
        unread = {"path", "url", "sha256", "credit", "optional"}
        return self.model_dump(exclude=unread, exclude_none=True)


def _as_sources(value: Any) -> Any:
    items = [] if value is None else value if isinstance(value, list) else [value]
    return [{"path": item} if isinstance(item, str) else item for item in items]


class Publish(Section):
    title: Text | None = setting(None, _("The title on covers. Empty: the usual one."))
    issuer: Text | None = setting(None, _("The office that publishes, for covers."))
    date: Text | None = setting(
        None, _("The date on covers, as it is to be printed. Empty: the year of the latest data.")
    )
    sources: list[Text] = setting(
        [],
        _(
            "Credits for tidy tables, whose publisher a file cannot tell: `life_tables`, with "
            "an edition as in `ipss 2023`, or your own words."
        ),
    )
    notes: list[Text] = setting([], _("Notes of your own for the cover."))
    years: list[Year] | None = setting(
        None, _("The years that tables show. Empty: the base year, every fifth after it, the last.")
    )


class Analysis(Section):
    rates: str | None = setting(
        None,
        _(
            "A table of your own to analyse, under `data_dir`; or `suzuki1970`. Empty: the base "
            "year of the scenario `medium`."
        ),
    )
    probabilities: Probabilities = setting("exponential", _("How rates become probabilities."))
    open_age: Literal["together", "fed"] = setting(
        "together",
        _("Whether the open group's people live on in it, or only the group below feeds it."),
    )
    horizon: Whole = setting(
        30, _("Years to project at constant rates."), ge=5, le=500, multiple_of=5
    )
    replacement_years: list[Year] = setting(
        [1985, 1995, 2005, 2020],
        _("Observed years from which to project at replacement fertility."),
    )


class Municipalities(Section):
    tables: bool = setting(
        True, _("Project and publish every municipality. false: only those that `visions` names.")
    )
    period_weights: Weights = setting(
        [2.0, 1.0], _("Weights of the periods between censuses, latest first.")
    )
    shrinkage: Number = setting(
        10.0, _("A cohort of this many people gets rates half way to its prefecture's."), ge=0
    )
    lasting_fertility_gap: Share = setting(
        0.5,
        _(
            "The share of a town's gap in fertility, from its prefecture, that lasts. The rest "
            "fades by a tenth a year."
        ),
    )
    mobility: Number = setting(
        0.1,
        _(
            "For models of gross flows: the share of a town's people, at the peak age, who are "
            "exchanged with the prefecture's other towns in five years."
        ),
        gt=0,
        lt=1,
    )


class Ranges(Section):
    method: Literal["trajectories", "past_errors"] = setting(
        "trajectories",
        _("Stochastic trajectories; or 80% ranges from the backtest's errors, given the nation."),
    )
    trajectories: Whole = setting(1000, _("How many are drawn."), ge=100, le=10_000)
    seed: Whole = setting(0, _("The same seed gives the same trajectories."), ge=0)
    first_year: Year = setting(1975, _("The first year of the past whose variation they repeat."))
    widened: bool = setting(
        True,
        _(
            "Let the inflow wander for good, and widen the shocks to mortalit"
            "y, old ages and mobile regions."
        ),
    )

    @model_validator(mode="after")
    def _nothing_ignored(self) -> Self:
        drawing = "trajectories", "seed", "first_year", "widened"
        self.only_with(self.method == "trajectories", "method: trajectories", *drawing)
        return self


class Backtest(Section):
    origins: list[Year] = setting(
        [1990, 1995, 2000, 2005, 2010, 2015], _("The censuses to project from."), min_length=1
    )
    every_model: bool = setting(
        True, _("Score each migration model too. With municipalities that is slow.")
    )
    candidates: dict[Text, dict[str, Any]] = setting(
        {}, _("Other settings to score beside yours, by name, as overrides.")
    )
    test_census: Year | None = setting(
        None,
        _("A census to score apart, as a test. It and later ones stay out of the other errors."),
    )


class Settings(Section):
    data_dir: Text = setting("data", _("The folder that the paths under `inputs` start from."))
    results_dir: Text = setting("results", _("The folder that a run writes to."))
    base_year: Year | None = setting(None, _("The census to start from. Empty: the latest."))
    end_year: Year = setting(2070, _("The last year to project."))
    step: Literal[1, 5] | None = setting(
        None, _("Years in a step, and in an age group. Empty: as the census's ages.")
    )
    data_cutoff: Year | None = setting(None, _("Hide every observation after this year."))
    language: Literal["ja", "en"] = setting(
        "ja", _("The language of messages, workbooks and the report.")
    )
    outputs: list[Output] = setting(
        ["tables", "assumptions", "comparison", "report", "analysis"],
        _("What a run builds when no target is named."),
        min_length=1,
    )
    intervals: bool = setting(False, _("Publish ranges around the projection."))
    ranges: Ranges = setting(Ranges.model_construct(), _("How ranges are made."))
    accept: list[str] = setting(
        [],
        _("Warnings that you have looked into, by name. They stay in checks.json and the record."),
    )
    download: bool = setting(False, _("Fetch the inputs that have a `url` and are not on disk."))
    inputs: dict[str, Annotated[list[Source], BeforeValidator(_as_sources)]] = setting(
        {},
        _(
            "Files by what they are for: a path, a list, or `{{path, url, sha256}}`. None: the "
            "sample."
        ),
    )
    inherit_inputs: bool = setting(
        True,
        _("Take over the `inputs` of the file that is extended. false: only its other settings."),
    )
    base: Base = setting(Base.model_construct(), _("The base population."))
    observed: Observed = setting(
        Observed.model_construct(), _("What has been observed since the base.")
    )
    fertility: Fertility = setting(Fertility.model_construct(), _("Births."))
    mortality: Mortality = setting(Mortality.model_construct(), _("Deaths."))
    international: International = setting(
        International.model_construct(), _("Migration to and from Japan.")
    )
    migration: Migration = setting(Migration.model_construct(), _("Migration within Japan."))
    adjustment: Adjustment = setting(Adjustment.model_construct(), _("Adding up to the nation."))
    local: ByArea[Local] = setting(
        {},
        _(
            "Prefectures' and towns' own targets: `tfr`, `net_migration_zero_by` and "
            "`added_migrants`, as in `[{{years: [2027, 2040], ages: [20, 34], per_year: 500}}]`."
        ),
    )
    groups: dict[Text, Members] = setting(
        {},
        _(
            "Named sums of towns or of prefectures, as in `{{高松圏域: [高松市, さぬき市]}}`. "
            "`visions`, `vision.goals` and `local` take the name."
        ),
    )
    visions: list[Text] = setting(
        [], _("Prefectures and towns to write a population vision for, by name or code.")
    )
    vision: VisionSettings = setting(
        VisionSettings.model_construct(), _("What those visions assume.")
    )
    municipalities: Municipalities = setting(
        Municipalities.model_construct(), _("Used when `inputs.municipal_census` is given.")
    )
    districts: Districts = setting(
        Districts.model_construct(), _("Used when `inputs.town_register` is given.")
    )
    households: Households = setting(Households.model_construct(), _("Private households."))
    publish: Publish = setting(Publish.model_construct(), _("Workbooks and the report."))
    analysis: Analysis = setting(Analysis.model_construct(), _("The multiregional analysis."))
    backtest: Backtest = setting(Backtest.model_construct(), _("Measuring past errors."))
    scenarios: dict[Text, dict[str, Any] | None] = setting(
        {"medium": {}}, _("Scenarios by name, as overrides. `medium` always exists.")
    )
    without_scenarios: list[Text] = setting([], _("Scenarios of an extended file to leave out."))

    @property
    def is_municipal(self) -> bool:
        """Whether a scenario's results are those of municipalities."""
        return "municipal_census" in self.inputs and self.municipalities.tables

    @property
    def has_districts(self) -> bool:
        return "town_register" in self.inputs or self.districts.sample

    @property
    def is_of_districts_alone(self) -> bool:
        """Whether a run projects a town from its register, and no nation."""
        return self.has_districts and not {"census", "history"} & set(self.inputs)

    def members_of(self, area: str) -> dict[str, float]:
        """A group's, with their weights. Any other area is its own only member."""
        members = self.groups.get(area, [area])
        return dict.fromkeys(members, 1.0) if isinstance(members, list) else members

    @property
    def areas_in_visions(self) -> list[str]:
        """With a group's members in its place."""
        return [code for area in self.visions for code in self.members_of(area)]

    @property
    def prefectures_targets(self) -> dict[str, Local]:
        """Any other key of `local` is a town's code or name."""
        codes = [code for code in self.local if code.isdigit() and not is_town(code)]
        return {code: self.local[code] for code in codes}

    @property
    def towns_targets(self) -> dict[str, Local]:
        return {
            code: self.local[code] for code in self.local if code not in self.prefectures_targets
        }

    def is_but_for_towns(self, other: "Settings") -> bool:
        """Whether they project the same, apart from towns' targets."""
        alike = {name: getattr(other, name) for name in ("local", "intervals", "accept")}
        own, others = (
            each.model_dump(exclude={"scenarios"})
            for each in (self.model_copy(update=alike), other)
        )
        return own == others and self.prefectures_targets == other.prefectures_targets

    @field_validator("accept")
    @classmethod
    def _known_warnings(cls, names: list[str]) -> list[str]:
        for name in (name for name in names if name not in WARNINGS):
            raise ValueError(
                _(
                    "`{name}` is not a warning. {nearest}",
                    name=name,
                    nearest=nearest(name, WARNINGS),
                )
            )
        return names

    @field_validator("inputs")
    @classmethod
    def _known_roles(cls, inputs: dict[str, list[Source]]) -> dict[str, list[Source]]:
        for name, sources in inputs.items():
            if name not in ROLES:
                raise ValueError(
                    _(
                        "`{name}` is not an input. {nearest}",
                        name=name,
                        nearest=nearest(name, ROLES),
                    )
                )
            if any(not source.path and not source.url for source in sources):
                raise ValueError(_("`{name}` needs a `path` or a `url`.", name=name))
            if any(bool(source.url) != bool(source.sha256) for source in sources):
                raise ValueError(
                    _("`{name}` needs a `url` and its `sha256` together. Add the other.", name=name)
                )
        return {name: sources for name, sources in inputs.items() if sources}


def nearest(word: str, known: Any) -> str:
    """A sentence that suggests what a misspelt word should be."""
    from difflib import get_close_matches

    close = get_close_matches(word, list(known), n=1)
    return (
        _("Did you mean `{name}`?", name=close[0])
        if close
        else _("Choose from: {known}.", known=listed(known))
    )
