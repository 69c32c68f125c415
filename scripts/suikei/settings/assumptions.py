"""The settings of the base, the nation's assumptions, and the adjustment to the nation."""

from typing import Literal, Self, TypeVar

from pydantic import Field, model_validator

from suikei.language import _
from suikei.settings.section import Number, Section, Share, Tfr, Whole, Year, setting

T = TypeVar("T")
Variant = Literal["medium", "high", "low"]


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
    gap_remaining: Share = setting(0.8, _GAP_REMAINING, former=[0.5])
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
    foreign_births: Literal["pooled", "latest"] = setting(
        "pooled",
        _(
            "Foreign women's gaps by prefecture: from five years' births, and held; or from the "
            "last year's, narrowing as `gap_remaining` says."
        ),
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
    placement: Literal["blended", "censuses", "register", "foreign_residents", "population"] = (
        setting(
            "blended",
            _(
                "What shares the inflow among prefectures. Without its data, the next one. "
                "`blended` is the mean of that and the register's latest year, and tells the sexes "
                "apart."
            ),
        )
    )
    naturalisation_level: Literal["latest", "mean"] = setting(
        "latest",
        _("Without `inputs.naturalisation`: the register's last year, or its `observed_years`."),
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
