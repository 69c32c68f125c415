"""The settings that state demographic assumptions."""

from typing import Annotated, Literal, Self, TypeVar

from pydantic import Field, field_validator, model_validator

from suikei.language import _
from suikei.settings.section import ByPrefecture, Number, Section, Share, Whole, Year, setting

T = TypeVar("T")
Variant = Literal["medium", "high", "low"]
Tfr = Annotated[Number, Field(gt=0, le=8)]
Age = Annotated[Whole, Field(ge=0, le=100)]
Weights = Annotated[list[Annotated[Number, Field(ge=0)]], Field(min_length=1)]


class Base(Section):
    by_nationality: bool = setting(
        True, _("Project Japanese and foreign residents apart, where the census has both.")
    )
    open_age: Whole | None = setting(
        None,
        _("The highest age group. Empty: 105, or 100 in 5-year groups, or the census's if lower."),
        ge=55,
        le=105,
    )


class Observed(Section):
    rates: bool = setting(
        True,
        _(
            "Use the births, deaths and foreign inflow observed so far, and carry each assumption "
            "on from the last of them."
        ),
    )
    rejoin_years: Whole = setting(
        15, _("Years in which fertility and mortality close their gap to a table."), ge=1, le=100
    )
    population: bool = setting(
        True,
        _("Follow the growth of the official estimates, or of the register, since the census."),
    )
    paths_as_of: Year | None = setting(
        None,
        _(
            "The last year that the long-run TFR, life expectancy and inflow were reasoned from. "
            "An earlier `data_cutoff` hides them."
        ),
    )

    @model_validator(mode="after")
    def _nothing_ignored(self) -> Self:
        self.only_with(self.rates, "rates: true", "rejoin_years")
        return self


_GAP_REMAINING = _("The share of a prefecture's gap to the nation that is left after `gap_years`.")


class Gaps(Section):
    gap_remaining: Share = setting(1.0, _GAP_REMAINING)
    gap_years: Whole = setting(25, _("Years over which the gap narrows."), ge=1)

    def gap_kept(self, years: list[int], since: int) -> list[float]:
        """In each year, the share that is left of the gap of the year `since`."""
        done = [min(max(year - since, 0) / self.gap_years, 1) for year in years]
        return [1 - (1 - self.gap_remaining) * share for share in done]

    @model_validator(mode="after")
    def _narrows(self) -> Self:
        self.only_with(self.gap_remaining < 1, "gap_remaining below 1", "gap_years")
        return self


class Fertility(Gaps):
    gap_remaining: Share = setting(0.5, _GAP_REMAINING)
    variant: Variant = setting("medium", _("Which variant of the table, or of `long_run_tfr`."))
    source: Literal["table", "cohort", "hold"] = setting(
        "table",
        _("`inputs.fertility`; cohort schedules fitted to `inputs.birth_rates`; or its last year."),
    )
    long_run_tfr: dict[Variant, Tfr] = setting(
        {}, _("For cohort and hold: each variant's level, as in `{{medium: 1.36}}`.")
    )
    long_run_year: Year | None = setting(None, _("For hold: when `long_run_tfr` is reached."))
    mean_age: Number | None = setting(
        None, _("For cohort: the long-run mean age at birth."), ge=22, le=40
    )
    curve: Literal["coale_mcneil", "hernes", "relational_gompertz"] | None = setting(
        None, _("The cohorts' curve (empty: coale_mcneil), or for hold the one that smooths.")
    )
    sex_ratio: Number = setting(105.2, _("Boys born per 100 girls."), ge=80, le=130)
    foreign_tfr: Tfr | None = setting(
        None, _("Foreign women's TFR in the base year. Empty: what the register's births imply.")
    )
    japanese_share_curve: Literal["five_year", "ten_year", "table"] = setting(
        "five_year",
        _(
            "c(x): either logistic curve, fitted to `inputs.japanese_share` if given; or that "
            "table."
        ),
    )
    japanese_share_level: Share | None = setting(
        0.29, _("The level that a printed curve is scaled to. It is rough. Empty: as printed.")
    )
    gap_measure: Literal["tfr", "births", "none"] = setting(
        "tfr", _("What shows a prefecture's gap to the nation.")
    )

    @model_validator(mode="after")
    def _nothing_ignored(self) -> Self:
        self.only_with(self.source != "table", _("source: cohort or hold"), "long_run_tfr", "curve")
        self.only_with(self.source == "cohort", "source: cohort", "mean_age")
        moving = self.source == "hold" and bool(self.long_run_tfr)
        self.only_with(moving, _("source: hold and a long_run_tfr"), "long_run_year")
        if moving and self.long_run_year is None:
            raise ValueError(_("`long_run_tfr` needs `long_run_year` with source: hold. Add it."))
        self.only_with(self.gap_measure != "none", _("a gap_measure"), "gap_remaining", "gap_years")
        return self


class LifeExpectancy(Section):
    year: Year
    male: Number = Field(ge=50, le=105)
    female: Number = Field(ge=50, le=105)


class Mortality(Gaps):
    variant: Variant = setting(
        "medium", _("Which variant of the table, or which end of Lee-Carter's interval.")
    )
    source: Literal["table", "lee_carter", "hold"] = setting(
        "table",
        _("`inputs.mortality`; Lee-Carter fitted to `inputs.death_rates`; or its last year."),
    )
    first_year: Year = setting(1970, _("For lee_carter: the first year of the fit."))
    interval: Number = setting(0.95, _("For lee_carter: the high-low interval."), gt=0, lt=1)
    slowdown: Share = setting(
        0.0, _("For lee_carter: the share by which the decline slows a year.")
    )
    target: LifeExpectancy | None = setting(
        None,
        _(
            "For lee_carter: life expectancy to reach, as in `{{year: 2070, male: 86, female: "
            "92}}`."
        ),
    )
    smoothing: Literal["gompertz_makeham", "beard", "perks", "heligman_pollard", "brass"] | None = (
        setting(None, _("For lee_carter and hold: the law that smooths the last observed year."))
    )
    gap_measure: Literal["life_expectancy", "deaths", "latest", "none"] = setting(
        "life_expectancy",
        _(
            "What shows a prefecture's gap to the nation. `latest` is life expectancy until three "
            "later years of deaths are known, and then those."
        ),
    )

    @model_validator(mode="after")
    def _nothing_ignored(self) -> Self:
        fitted = self.source == "lee_carter"
        self.only_with(fitted, "source: lee_carter", "first_year", "interval", "slowdown", "target")
        self.only_with(self.source != "table", _("source: lee_carter or hold"), "smoothing")
        self.only_with(self.source != "hold", _("source: table or lee_carter"), "variant")
        self.only_with(self.target is None, _("no `target`"), "slowdown")
        self.only_with(self.gap_measure != "none", _("a gap_measure"), "gap_remaining", "gap_years")
        return self


class International(Section):
    foreign_inflow: dict[Year, Number] = setting(
        {},
        _(
            "Foreigners' net inflow by year: straight lines between, level after. Empty: "
            "`inputs.foreign_inflow`, or else the observed mean."
        ),
    )
    trend_until: Year | None = setting(
        None, _("Instead of a path: the observed inflow's exponential trend up to this year.")
    )
    scale: Number = setting(
        1.0, _("Multiplies the inflow in years when it is positive."), ge=0, le=20
    )
    male_share: Share = setting(0.498, _("Men's share of an inflow that is not given by sex."))
    placement: Literal["censuses", "register", "foreign_residents", "population"] = setting(
        "censuses", _("What shares the inflow among prefectures. Without its data, the next one.")
    )
    rates_after: Year | None = setting(
        None, _("After this year the inflow keeps its ratio to the population, by sex and age.")
    )
    observed_years: tuple[Year, Year] = setting(
        (2014, 2019), _("The first and last year of the register, and of any series, to use.")
    )
    without_years: list[Year] = setting([], _("Years to leave out of means and trends."))
    as_of: Year | None = setting(
        None,
        _(
            "The base year of the official projection that the path and the undated tables come "
            "from. An earlier `data_cutoff` hides them."
        ),
    )

    def in_use(self, series: dict[int, T]) -> dict[int, T]:
        """The years of an observed series that means and trends rest on."""
        first, last = self.observed_years
        years = set(range(first, last + 1)) - set(self.without_years)
        return {year: value for year, value in series.items() if year in years}

    @model_validator(mode="after")
    def _nothing_ignored(self) -> Self:
        self.only_with(not self.foreign_inflow, "`foreign_inflow: {}`", "trend_until")
        last = max(self.foreign_inflow, default=self.trend_until or 0)
        if self.rates_after and last > self.rates_after:
            raise ValueError(
                _(
                    "the inflow is stated up to {last}, but `rates_after` takes over in "
                    "{rates_after}. Set it later, or to null.",
                    last=last,
                    rates_after=self.rates_after,
                )
            )
        if self.observed_years[0] > self.observed_years[1]:
            raise ValueError(_("`observed_years` must give the earlier year first."))
        return self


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
    model: Literal["rogers", "pool", "biregional", "net", "net_split", "sized_pool"] = setting(
        "sized_pool", _("The model of migration between regions.")
    )
    size_power: Number = setting(
        0.75,
        _(
            "For sized_pool: arrivals follow the change in a region's share of all people, to "
            "this power."
        ),
        ge=0,
        le=2,
    )
    closed: bool = setting(
        False, _("The closed population (封鎖人口): nobody moves, at home or abroad.")
    )
    counts: Literal["moves", "transitions"] = setting(
        "moves",
        _("What `inputs.moves_*` count: a year's moves, or a census's five-year transitions."),
    )
    probabilities: Literal["exponential", "rogers_ledent", "option1", "period_cohort"] = setting(
        "exponential", _("How rates become probabilities.")
    )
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
        self.only_with(self.model == "sized_pool", "model: sized_pool", "size_power")
        self.only_with(self.calibrate, "calibrate: true", *calibrating)
        if not (any(self.period_weights) and any(self.age_pattern_weights)):
            raise ValueError(_("a list of weights needs at least one that is above 0."))
        return self


class Adjustment(Section):
    method: Literal["stepwise", "final", "markov", "none"] = setting(
        "stepwise", _("How regions are made to add up to the nation, or to `inputs.control`.")
    )
    markov_matrix: Literal["flows", "populations"] = setting(
        "flows", _("For markov: from the flows, or by least squares from the past censuses.")
    )
    warn_above: Number = setting(
        2.0,
        _("Warn when the adjustment changes a region's total by more per cent than this."),
        ge=0,
    )

    @model_validator(mode="after")
    def _nothing_ignored(self) -> Self:
        self.only_with(self.method == "markov", "method: markov", "markov_matrix")
        return self


class AddedMigrants(Section):
    """A net gain in each of these years, spread evenly over these ages."""

    years: tuple[Year, Year]
    ages: tuple[Age, Age]
    per_year: Number
    sex: Literal["male", "female"] | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.years[0] > self.years[1] or self.ages[0] > self.ages[1]:
            raise ValueError(
                _("`years` and `ages` each take the first and then the last. Swap them.")
            )
        return self


class Local(Section):
    """One area's own targets, each reached in a straight line from the last observed year."""

    tfr: dict[Year, Tfr] = Field(default_factory=dict)
    net_migration_zero_by: Year | None = None
    added_migrants: list[AddedMigrants] = Field(default_factory=list)

    @field_validator("tfr")
    @classmethod
    def _in_order(cls, value: dict[int, float]) -> dict[int, float]:
        return dict(sorted(value.items()))
