"""The settings of migration between regions."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from suikei.language import _
from suikei.settings.section import (
    ByPrefecture,
    Number,
    Section,
    Share,
    Year,
    setting,
)

ModelName = Literal[
    "rogers",
    "pool",
    "biregional",
    "net",
    "net_split",
    "sized_pool",
    "persistent",
]
SIZE_POWERS = {"persistent": 1.0, "sized_pool": 0.75}
Probabilities = Literal["exponential", "rogers_ledent", "option1", "period_cohort"]
Weights = Annotated[list[Annotated[Number, Field(ge=0)]], Field(min_length=1)]


class Trend(Section):
    method: Literal["hold", "damp", "target", "suzuki"] = setting(
        "hold",
        _(
            "Rates stay; net flows shrink; rates move to a target; or the change between the last "
            "two periods goes on."
        ),
    )
    factor: Number = setting(
        0.5,
        _(
            "Net flows kept: every five years (damp), or in `year` (target, unless "
            "`inputs.moves_target` is given)."
        ),
        ge=0,
        le=2,
    )
    year: Year | None = setting(None, _("For target and suzuki: when the change ends."))

    @model_validator(mode="after")
    def _nothing_ignored(self) -> Self:
        dated = self.method in ("target", "suzuki")
        self.only_with(self.method in ("damp", "target"), _("method: damp or target"), "factor")
        self.only_with(dated, _("method: target or suzuki"), "year")
        if dated and self.year is None:
            raise ValueError(_("method: {method} needs a `year`. Add it.", method=self.method))
        if self.method == "damp" and self.factor > 1:
            raise ValueError(_("method: damp needs a `factor` of at most 1."))
        return self


class Migration(Section):
    model: ModelName = setting("persistent", _("The model of migration between regions."))
    size_power: Number | None = setting(
        None,
        _(
            "Arrivals follow the change in a region's share of all people, to this power. Empty: "
            "1 for persistent, and 0.75 for sized_pool."
        ),
        former=[0.75],
        ge=0,
        le=2,
    )
    lasting_share: Share = setting(
        0.33,
        _(
            "For persistent: the share of children's and older people's net flows that lasts. The "
            "rest fades by a tenth a year."
        ),
    )
    with_targets: Literal["net_rates", "model"] = setting(
        "net_rates",
        _(
            "An area with `local` targets keeps the net rates that it has without them; or its "
            "people move by the model."
        ),
    )
    closed: bool = setting(
        False, _("The closed population (封鎖人口): nobody moves, at home or abroad.")
    )
    counts: Literal["moves", "transitions"] = setting(
        "moves",
        _("What `inputs.moves_*` count: a year's moves, or a census's five-year transitions."),
    )
    probabilities: Probabilities = setting("exponential", _("How rates become probabilities."))
    schedule_parameters: Literal[7, 11, 13] = setting(
        7, _("The Rogers-Castro curve that splits 5-year rates into single ages.")
    )
    schedule_family: Literal[
        "standard",
        "western",
        "low_dependency",
        "high_dependency",
        "young_entry",
        "old_entry",
        "low_dependency_young_entry",
    ] = setting(
        "standard",
        _(
            "Where moves have no ages: Rogers and Castro's standard schedule, or a UN family by "
            "sex."
        ),
    )
    concentration: Number = setting(
        2.0,
        _("Where moves have no ages: the power that this schedule is raised to."),
        gt=0,
        le=4,
    )
    calibrate: bool = setting(True, _("Make net migration match the censuses' cohort change."))
    period_weights: Weights = setting(
        [4.0, 2.0, 1.0],
        _("Weights of the periods between censuses in each region's total, latest first."),
    )
    age_pattern_weights: Weights = setting([1.0], _("Their weights in its pattern by age."))
    shrinkage: Number = setting(
        100.0, _("A cohort of this many people is calibrated only half way."), ge=0
    )
    without_periods: ByPrefecture[list[Year]] = setting(
        {},
        _(
            "Periods to leave out for a prefecture, by the census that ends them, as in "
            "`{{石川県: [2025]}}`."
        ),
    )
    without_shocks: bool = setting(
        True, _("Leave out the periods of known disasters and one-off moves.")
    )
    recent_weight: Share = setting(
        0.5,
        _(
            "How far the five years after the last observed moves follow them, on average. 0 "
            "leaves all yearly moves out."
        ),
    )
    trend: Trend = setting(Trend.model_construct(), _("Change over time."))

    @property
    def power(self) -> float:
        return SIZE_POWERS.get(self.model, 0) if self.size_power is None else self.size_power

    @model_validator(mode="after")
    def _nothing_ignored(self) -> Self:
        calibrating = (
            "period_weights",
            "age_pattern_weights",
            "shrinkage",
            "recent_weight",
            "without_periods",
            "without_shocks",
        )
        is_sized = self.model in SIZE_POWERS
        self.only_with(is_sized, _("model: persistent or sized_pool"), "size_power")
        self.only_with(self.model == "persistent", "model: persistent", "lasting_share")
        self.only_with(self.calibrate, "calibrate: true", *calibrating)
        if not (any(self.period_weights) and any(self.age_pattern_weights)):
            raise ValueError(_("a list of weights needs at least one that is above 0."))
        return self
