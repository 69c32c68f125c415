"""Flows from a series of censuses alone, through Inaba's least-squares Markov matrix (6.7)."""

import numpy as np

from suikei.arrays import Array
from suikei.assumptions import observed
from suikei.assumptions.censuses import census_totals
from suikei.assumptions.internal import periods
from suikei.assumptions.internal.gross_flows import cohorts_of
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.language import _
from suikei.methods import markov_matrix
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.methods.axes import aged
from suikei.notes import fallback
from suikei.projection.migration_models import Flows
from suikei.tables.tidy import SEXES, Inputs


def from_censuses(inputs: Inputs, base: Population, survival: Array) -> Flows:
    """One matrix for each sex and age, shared by both nationalities."""
    ends, regions = periods.period_ends(inputs), len(base.regions)
    if len(ends) < regions or base.step != CENSUS_INTERVAL:
        raise InputError(
            _(
                "The series is too short to determine a Markov matrix from populations: {regions} "
                "regions need at least {regions} periods as long as the step, and there are "
                "{count}. Use `adjustment.markov_matrix: flows`.",
                regions=regions,
                count=len(ends) if base.step == CENSUS_INTERVAL else 0,
            )
        )
    after = np.array([census_totals(inputs, end, base) for end in ends])
    before = aged(np.array([census_totals(inputs, end - CENSUS_INTERVAL, base) for end in ends]))
    series = observed.vital_events(inputs, "births", {"region": base.regions})
    births = [periods.shares_of_births(series, end, "japanese") for end in ends]
    has_births = all(each is not None for each in births)
    if has_births:
        before[:, :, 0] = np.array(births)[:, None]  # (6.12)
    else:
        fallback("With no births by region for every period, babies stay where they are born.")

    matrix = np.tile(np.eye(regions), (len(SEXES), len(base.ages), 1, 1))
    for sex, age in np.ndindex(matrix.shape[:2]):
        if age or has_births:
            matrix[sex, age] = markov_matrix.from_populations(
                before[:, sex, age], after[:, sex, age]
            )
    exposed = cohorts_of(base.counts) * survival
    between = matrix * (1 - np.eye(regions)) * exposed[..., None, :]
    return Flows.of_matrix(exposed, between)
