"""Inaba's (6.7): a Markov matrix from a series of populations, by constrained least squares."""

import numpy as np
from scipy.optimize import nnls

from suikei.arrays import Array, shares
from suikei.errors import InputError
from suikei.language import _

_WEIGHT_OF_CONSTRAINT = 1e3


def from_populations(before: Array, after: Array) -> Array:
    """(destination, origin), from the same cohorts at the start and end of each (period,
    region)."""
    start, end = shares(before), shares(after)  # (6.8)
    periods, regions = start.shape
    if (rank := np.linalg.matrix_rank(start, tol=1e-7)) < regions:
        raise InputError(
            _(
                "The series is too short to determine a Markov matrix from populations: {regions} "
                "regions need {regions} periods that differ, and these {periods} amount to "
                "{rank}. Use `adjustment.markov_matrix: flows`.",
                regions=regions,
                periods=periods,
                rank=rank,
            )
        )
    fitting = np.kron(np.eye(regions), start)
    adding_up = _WEIGHT_OF_CONSTRAINT * np.tile(np.eye(regions), regions)  # (6.5)
    wanted = np.r_[end.T.ravel(), np.full(regions, _WEIGHT_OF_CONSTRAINT)]
    solution = nnls(np.vstack([fitting, adding_up]), wanted, maxiter=100 * regions**2)[0]
    return shares(solution.reshape(regions, regions), axis=0)
