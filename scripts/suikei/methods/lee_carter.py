"""Lee and Carter's model, ln m(x, t) = a(x) + b(x) k(t), with k a random walk with drift."""

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from suikei.arrays import Array
from suikei.errors import InputError
from suikei.methods import life_table
from suikei.settings.assumptions import Mortality

_SIDE = {"medium": 0, "high": 1, "low": -1}
_FEWEST_YEARS = 5


def forecast(
    deaths: Array,
    exposure: Array,
    years: Sequence[int],
    horizon: Sequence[int],
    chosen: Mortality,
    e0: float | None = None,
) -> tuple[Array, dict[str, float]]:
    """Death rates (horizon, age) from one sex's (year, age), and the fits' errors in per cent.

    It starts from the last observed rates, and a year that was observed keeps its own. `e0` is that
    sex's figure in `chosen.target`.
    """
    rates = np.clip((deaths + 0.5 * (deaths == 0)) / np.maximum(exposure, 1e-9), 1e-6, 1.5)
    last, errors = rates[-1], {}
    if chosen.smoothing:
        from suikei.methods.model_schedules import smooth_mortality

        standard = np.exp(np.log(rates[-10:]).mean(axis=0))
        last, errors[f"{chosen.smoothing} misses the last rates by"] = smooth_mortality(
            last, exposure[-1], chosen.smoothing, standard
        )
    ahead = np.maximum(np.subtract(horizon, years[-1]), 0)
    future = np.tile(last, (len(horizon), 1))
    if chosen.source != "hold":
        b, k, errors["Lee-Carter misses the observed rates by"] = _fit(np.log(rates))
        steps = np.diff(k)
        if chosen.target and e0:
            change = _toward(
                _level_for(last, b, e0), steps.mean(), ahead, chosen.target.year - years[-1]
            )
        else:
            kept = 1 - chosen.slowdown
            change = (
                steps.mean() * np.r_[0, np.cumsum(kept ** np.arange(1, ahead.max() + 1))][ahead]
            )
        spread = steps.std(ddof=1) * np.sqrt(
            ahead + ahead**2 / len(steps)
        )  # the drift is uncertain too
        change = (
            change
            + _SIDE[chosen.variant] * NormalDist().inv_cdf((1 + chosen.interval) / 2) * spread
        )
        future = future * np.exp(np.outer(change, b))
    for i in np.flatnonzero(ahead == 0).tolist():
        future[i] = rates[list(years).index(horizon[i])]
    return future, errors


def _fit(logs: Array) -> tuple[Array, Array, float]:
    if len(logs) < _FEWEST_YEARS:
        raise InputError(
            f"Lee-Carter needs {_FEWEST_YEARS} observed years, and has {len(logs)}. Set "
            "mortality.first_year earlier, or use source: hold."
        )
    a = logs.mean(axis=0)
    left, sizes, right = np.linalg.svd(logs - a, full_matrices=False)
    b, k = right[0] / right[0].sum(), left[:, 0] * sizes[0] * right[0].sum()
    error = 100 * float(np.abs(np.exp(a + np.outer(k, b) - logs) - 1).mean())
    return np.maximum(b, 0), k, error  # an age whose noise points upward does not rise for ever


def _level_for(last: Array, b: Array, e0: float) -> float:
    """The change in k that gives this life expectancy."""
    changes = np.linspace(300, -600, 901)
    tables = life_table.death_probabilities(last[:, None] * np.exp(np.outer(b, changes)))
    reached = life_table.life_expectancy(tables)
    if not reached[0] < e0 < reached[-1]:
        raise InputError(
            f"mortality.target: no change along Lee-Carter's age pattern reaches {e0}. Choose a"
            " nearer one."
        )
    return float(np.interp(e0, reached, changes))


def _toward(total: float, drift: float, ahead: Array, years: int) -> Array:
    """A path that ends at `total`, and starts at the observed pace if it then has to slow down."""
    if years <= 0:
        raise InputError("mortality.target must be for a year after the last observed one.")
    done = np.minimum(ahead / years, 1)
    return total * (1 - (1 - done) ** np.clip(drift * years / total, 1, 2))
