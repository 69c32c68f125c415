"""Assumptions against what Japan has observed, and what demography allows."""

import numpy as np

from suikei.arrays import Array, ratio
from suikei.assumptions.international.observed_years import REJOIN_YEARS
from suikei.assumptions.population import Population
from suikei.checks.ranges import ANY, Judge, Range, spikes
from suikei.language import _, listed, term
from suikei.methods import life_table
from suikei.methods.axes import AGE, FEMALE, FOREIGN, JAPANESE, MALE
from suikei.runs.regional import Assumptions
from suikei.tables.cube import Cube
from suikei.tables.metadata import FertilityMetadata, InternationalMetadata, MortalityMetadata
from suikei.tables.tidy import SEXES

_BIRTHS = _("Check that the rates are births of both sexes per woman, by single age.")
_DEATHS = _(
    "Check that the table holds qx, the probability of dying, for the right sex; or check "
    "mortality.target."
)
_PERSONS = _("Check that the inflow is in persons a year, and how it is carried on.")
_RATES = _("Check that the rates are per person, not per cent.")

_TFR = Range("fertility_level", _("the TFR"), (0.85, 2.25), (0.2, 6), _BIRTHS)
_FOREIGN_TFR = Range(
    "fertility_level",
    _("foreign women's TFR"),
    (0.5, 1.5),
    (0, 6),
    _("The register implies about 0.78: check fertility.foreign_tfr and the Japanese share."),
)
_TFR_JUMP = Range(
    "fertility_jump", _("the TFR's change in a year"), (-0.15, 0.15), ANY, _BIRTHS, "+.2f"
)
_MEAN_AGE = Range(
    "fertility_ages", _("the mean age at birth"), (26, 35.5), (20, 42), _BIRTHS, ".1f"
)
_BIRTH_SPIKE = Range(
    "fertility_ages", _("one age's rate over those beside it"), (0.7, 1.4), ANY, _BIRTHS
)
_BOYS = Range(
    "sex_ratio_at_birth",
    _("the number of boys born per 100 girls"),
    (103, 108),
    ANY,
    _("Check fertility.sex_ratio."),
    ".1f",
)
_E0 = Range("life_expectancy_level", _("life expectancy"), (72, 97), (40, 115), _DEATHS, ".1f")
_E0_JUMP = Range(
    "life_expectancy_jump",
    _("life expectancy's change in a year"),
    (-1.5, 1.5),
    ANY,
    _DEATHS,
    "+.1f",
)
# In every twenty years since 1947 it has risen by over half a year a decade.
_E0_GAIN = Range(
    "life_expectancy_trend",
    _("life expectancy's gain in a decade"),
    (0.2, 2.5),
    ANY,
    _("Check that each year has its own life table, or the source and target of mortality."),
    "+.2f",
)
_SHORTEST_TREND = 15  # years
_E0_LEAD = Range(
    "life_expectancy_sexes", _("women's lead in life expectancy"), (3, 9), (-1, 25), _DEATHS, ".1f"
)
_E0_GAP = Range(
    "regional_life_expectancy",
    _("the gap to Japan's life expectancy"),
    (-3.5, 3.5),
    (-15, 15),
    _DEATHS,
    "+.1f",
)
_AGEING = Range("mortality_ages", _("qx at 90 over qx at 60"), (8, 80), (2, np.inf), _DEATHS, ".1f")
_DEATH_SPIKE = Range(
    "mortality_ages", _("one age's qx over those beside it"), (0.6, 1.6), ANY, _DEATHS
)
# Japan's net inflow has been between -0.06% and +0.28% of its people a year.
_INFLOW = Range(
    "inflow_level",
    _("the net inflow's share of the base population"),
    (-0.001, 0.003),
    (-0.02, 0.02),
    _PERSONS,
    "+.2%",
)
_OUTFLOW = Range(
    "inflow_level",
    _("the number of years in which more foreigners leave than come"),
    (0, 5),
    ANY,
    _("Check the sign: the net inflow is arrivals less departures."),
    ".0f",
)
_TINY = Range(
    "inflow_level", _("the net inflow, per million residents,"), (10, np.inf), ANY, _PERSONS, ".1f"
)
_LEAP = Range(
    "inflow_level",
    _("the net inflow over that of the last observed years"),
    (0.2, 5),
    ANY,
    _PERSONS,
)
_INFLOW_JUMP = Range(
    "inflow_jump",
    _("the inflow's change in a year, per 1,000 residents,"),
    (-2, 2),
    ANY,
    _PERSONS,
    "+.1f",
)
_INFLOW_AGE = Range(
    "inflow_pattern",
    _("the mean age of arrivals"),
    (17, 35),
    ANY,
    _("Check the ages of inputs.foreign_inflow_ages."),
    ".1f",
)
_INFLOW_MEN = Range(
    "inflow_pattern",
    _("men's share of the inflow"),
    (0.3, 0.7),
    ANY,
    _("Check international.male_share."),
    ".0%",
)
_JAPANESE = Range(
    "japanese_migration",
    _("the net migration rate of the Japanese"),
    (-0.015, 0.015),
    (-0.3, 0.3),
    _RATES,
    "+.3f",
)
_NATURALISED = Range(
    "naturalisation", _("the rate of naturalisation"), (0, 0.04), ANY, _RATES, ".3f"
)


def check_assumptions(assumed: Assumptions, judge: Judge) -> None:
    _mortality(assumed.mortality, judge)
    _international(assumed.international, assumed.base, judge)
    judge.stop_if_impossible()  # Japanese women's rates are worked out with those two
    _fertility(assumed.fertility, assumed.base, judge)


def _fertility(fertility: Cube, base: Population, judge: Judge) -> None:
    years, ages = fertility.axes["year"], fertility.axes["age"]
    rates = fertility["fertility_rate"]
    national, tfr = rates[:, JAPANESE, :, 0], rates.sum(axis=AGE)
    judge(_TFR, term("fertility"), tfr[:, JAPANESE, 0], year=years)
    regional = _TFR._replace(usual=(0.65, 3))
    judge(regional, term("fertility"), tfr[0, JAPANESE, 1:], year=years[:1], region=base.regions)
    if base.by_nationality:
        judge(_FOREIGN_TFR, term("fertility"), tfr[0, FOREIGN, 0], year=years[:1])
    judge(_TFR_JUMP, term("fertility"), np.diff(tfr[:, JAPANESE, 0]), year=years[1:])
    judge(
        _MEAN_AGE,
        term("fertility"),
        ratio(national @ ages, national.sum(axis=1), np.nan) + 0.5,
        year=years,
    )
    judge(_BIRTH_SPIKE, term("fertility"), spikes(national)[:, 5:-5], year=years, age=ages[5:-5])
    judge(_BOYS, term("fertility"), 100 * FertilityMetadata.of(fertility).sex_ratio, year=years[:1])


def _mortality(mortality: Cube, judge: Judge) -> None:
    years, qx = mortality.axes["year"], mortality["qx"]
    e0, national = life_table.life_expectancy(qx[..., :1])[..., 0], qx[..., 0]
    judge(_E0, term("mortality"), e0, year=years, sex=SEXES)
    judge(_E0_JUMP, term("mortality"), np.diff(e0, axis=0), year=years[1:], sex=SEXES)
    span, is_constant = years[-1] - years[0], MortalityMetadata.of(mortality).method == "hold"
    if span >= _SHORTEST_TREND and not is_constant:
        judge(_E0_GAIN, term("mortality"), 10 * (e0[-1] - e0[0]) / span, sex=SEXES)
    judge(_E0_LEAD, term("mortality"), e0[:, FEMALE] - e0[:, MALE], year=years)
    gaps = life_table.life_expectancy(qx[0, ..., 1:]) - e0[0, :, None]
    judge(_E0_GAP, term("mortality"), gaps, sex=SEXES, region=mortality.axes["region"][1:])
    judge(
        _AGEING,
        term("mortality"),
        ratio(national[..., 90], national[..., 60]),
        year=years,
        sex=SEXES,
    )
    judge(
        _DEATH_SPIKE,
        term("mortality"),
        spikes(national)[..., 30:100],
        year=years,
        sex=SEXES,
        age=range(30, 100),
    )


def _inflow_settings(international: Cube) -> str:
    metadata = InternationalMetadata.of(international)
    names = ["international.foreign_inflow"] if metadata.stated_years else []
    if (scale := metadata.scale) != 1:
        names.append(_("international.scale (a factor of {scale:g})", scale=scale))
    return listed(names) or term("international")


def _misplaced_digit(path: dict[int, float], international: Cube, judge: Judge) -> None:
    """A level far from both the observed one and the level before it. A path may go far by
    degrees, and no inflow at all is meant."""
    metadata, (low, high) = InternationalMetadata.of(international), _LEAP.usual
    if (observed := metadata.recent_inflow) <= 0:
        return
    last = metadata.last_observed
    years = [year for year in metadata.stated_years if year > last and year in path]
    years = years or [year for year in path if year >= min(last + REJOIN_YEARS, max(path))]
    levels = np.array([observed, *(path[year] for year in years)])
    steps = ratio(levels[1:], np.where(levels > 0, levels, observed)[:-1])
    is_leap = (levels[1:] >= 1) & ((steps < low) | (steps > high))
    over = np.where(is_leap, levels[1:] / observed, np.nan)
    judge(_LEAP, _inflow_settings(international), over, year=years)


def _international(international: Cube, base: Population, judge: Judge) -> None:
    last = InternationalMetadata.of(international).rates_after or np.inf
    years = [year for year in international.axes["year"] if year <= last] or international.axes[
        "year"
    ][:1]
    migrants, source = international["net_migrants"][: len(years)], term("international")
    totals, stated_by = migrants.sum(axis=(1, 2)), _inflow_settings(international)
    inflow = totals / base.counts.sum()
    judge(_INFLOW, stated_by, inflow, year=years)
    _misplaced_digit(dict(zip(years, totals, strict=True)), international, judge)
    judge(_INFLOW_JUMP, stated_by, 1000 * np.diff(inflow), year=years[1:])
    if (leaving := np.flatnonzero(inflow < 0)).size:  # the last stated year's ratio goes on
        later = len(international.axes["year"]) - len(years) if inflow[-1] < 0 else 0
        judge(_OUTFLOW, stated_by, leaving.size + later, year=[years[leaving[0]]])
    if inflow[-1]:  # a path in 万人 or in thousands ends next to nothing, but not at it
        judge(_TINY, stated_by, 1e6 * abs(inflow[-1]), year=years[-1:])
    if inflow[-1] > 0:
        arrivals: Array = np.maximum(migrants[-1], 0).sum(axis=0)
        judge(
            _INFLOW_AGE,
            source,
            np.average(international.axes["age"], weights=arrivals),
            year=years[-1:],
        )
        judge(_INFLOW_MEN, source, migrants[-1, MALE].sum() / migrants[-1].sum(), year=years[-1:])
    by_age = {"sex": SEXES, "age": international.axes["age"][:80]}
    judge(_JAPANESE, source, international["net_migration_rate"][0, :, :80], **by_age)
    judge(_NATURALISED, source, international["naturalisation_rate"][0, :, :80], **by_age)
