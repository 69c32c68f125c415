"""Observed national rates against what they can be, and a table of mortality against them."""

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.assumptions import observed
from suikei.assumptions.base.census import Census
from suikei.assumptions.mortality.national import life_tables
from suikei.assumptions.mortality.observed_years import observed_deaths
from suikei.checks.ranges import ANY, Judge, Range
from suikei.language import _
from suikei.methods import life_table
from suikei.methods.axes import FEMALE, MALE
from suikei.settings.schema import Settings
from suikei.tables.geography import NATION
from suikei.tables.tidy import SEXES, Inputs, labels, source_of

# Since 1947 the mean age at birth has been between 27 and 32.
_MEAN_AGE = Range(
    "fertility_ages",
    _("the observed mean age at birth"),
    (26, 33),
    (20, 42),
    _("Check that the rates stand beside the right ages."),
    ".1f",
)
_CRUDE = Range(
    "observed_mortality",
    _("the number of deaths per 1,000 person-years"),
    (4, 25),
    (1, 100),
    _("Check that deaths and exposures are not swapped, and are in the same unit."),
    ",.1f",
)
_EXPOSED = Range(
    "observed_mortality",
    _("the exposure over the census's population"),
    (0.85, np.inf),
    ANY,
    _("Check that these are the files for all Japan, in persons."),
)
_SEXES_CURE = _("Check that the sexes are not swapped.")
# Since 1947 these have been 1.25 to 2.04, and 0.46 to 0.58.
_MENS_DEATHS = Range(
    "observed_mortality",
    _("men's death rate over women's at ages 60 to 84"),
    (1.15, 2.6),
    (1, np.inf),
    _SEXES_CURE,
)
_OLD_MEN = Range(
    "observed_mortality",
    _("men's exposure over women's at ages 80 and over"),
    (0.25, 0.85),
    (0, 1),
    _SEXES_CURE,
)
_DECADES = range(50, 100, 10)
_TABLE = Range(
    "mortality_against_observed",
    _("the table's deaths over those observed, in ten years of age,"),
    (0.93, 1.07),
    ANY,
    _("Check that the table holds qx, not mx, and that its ages and years are not shifted."),
)


def check_rates(inputs: Inputs, settings: Settings, census: Census, judge: Judge) -> None:
    if "birth_rates" in inputs:
        _mean_age(inputs["birth_rates"], judge)
    counted = observed.rows(inputs.get("death_rates"), "exposure", region=NATION)
    if counted.empty:
        return
    year = min(labels(counted, "year"), key=lambda year: abs(year - census.year))
    deaths, exposure = (counts[0] for counts in observed_deaths(counted, [year]))
    source, earlier_faults = source_of(counted), len(judge.faults)
    judge(_CRUDE, source, 1000 * ratio(deaths.sum(), exposure.sum()), year=[year])
    judge(_EXPOSED, source, exposure.sum() / census.total, year=[year])
    rates = ratio(deaths[:, 60:85].sum(axis=1), exposure[:, 60:85].sum(axis=1))
    for limits, by_sex in ((_MENS_DEATHS, rates), (_OLD_MEN, exposure[:, 80:].sum(axis=1))):
        judge(limits, source, ratio(by_sex[MALE], by_sex[FEMALE], np.nan), year=[year])
    is_sound = len(judge.faults) == earlier_faults  # or else the table would take the blame
    if is_sound and "mortality" in inputs and settings.mortality.source == "table":
        _first_year(inputs["mortality"], counted, judge)


def _mean_age(table: pd.DataFrame, judge: Judge) -> None:
    rates = observed.rows(table, "fertility_rate", region=NATION)
    if not rates.empty:
        last = rates[rates["year"] == rates["year"].max()]
        judge(_MEAN_AGE, source_of(table), mean_age(last), year=labels(last, "year"))


def mean_age(rates: pd.DataFrame) -> Array:
    width = np.diff(labels(rates, "age")[:2]).sum()
    mean = ratio(rates["fertility_rate"] @ rates["age"], rates["fertility_rate"].sum(), np.nan)
    return mean + width / 2


def _first_year(table: pd.DataFrame, counted: pd.DataFrame, judge: Judge) -> None:
    """A projected table starts from what was observed. Its later years may well part from that."""
    medium = observed.rows(table, "qx", variant="medium", region=NATION)
    if medium.empty or (year := labels(medium, "year")[0]) not in labels(counted, "year"):
        return
    qx = life_tables(medium[medium["year"] == year], "qx", {"sex": SEXES})
    deaths, exposure = (counts[0] for counts in observed_deaths(counted, [year]))
    expected = life_table.death_rates(qx)[..., 0] * exposure
    in_table, in_fact = (
        np.add.reduceat(counts[:, : _DECADES.stop], _DECADES, axis=1)
        for counts in (expected, deaths)
    )
    both = f"{source_of(table)}; {source_of(counted)}"
    judge(_TABLE, both, ratio(in_table, in_fact), year=[year], sex=SEXES, age=_DECADES)
