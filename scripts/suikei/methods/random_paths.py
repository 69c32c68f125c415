"""Random departures from a path, x(t) = persistence × x(t - 1) + shock(t), fitted to a past series.

A series maps each period's number to its figure, or to an array of figures that vary together.
Periods may be missing. A fit to too few of them gives None.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio

FEWEST_CHANGES = 3
Series = Mapping[int, Array]


def _pairs(series: Series, lag: int) -> tuple[Array, Array]:
    ends = [period for period in sorted(series) if period - lag in series]
    return np.array([series[t - lag] for t in ends]), np.array([series[t] for t in ends])


class Autoregression(NamedTuple):
    """An AR(1). Each figure has its own mean, and all have one persistence."""

    persistence: float
    residuals: Array  # (past year, ...)

    @classmethod
    def fit(cls, series: Series) -> "Autoregression | None":
        before, after = _pairs(series, 1)
        if len(before) < FEWEST_CHANGES:
            return None
        before, after = before - before.mean(axis=0), after - after.mean(axis=0)
        persistence = float(np.clip(ratio((before * after).sum(), (before**2).sum()), 0, 1))
        return cls(persistence, after - persistence * before)

    def draw(self, years: int, rng: np.random.Generator) -> Array:
        """(year, ...). Whole past years are drawn, so the figures vary together.

        The mean is uncertain too: its error is the mean of another draw, as long as the past.
        """
        past = len(self.residuals)
        drawn = self.residuals[rng.integers(past, size=past + years)]
        shocks = drawn[past:] + drawn[:past].mean(axis=0)
        lags = np.subtract.outer(np.arange(years), np.arange(years))
        return np.tril(self.persistence ** np.abs(lags)) @ shocks

    def scaled(self, factor: Array) -> "Autoregression":
        return self._replace(residuals=factor * self.residuals)


class Walk(NamedTuple):
    """A random walk with normal steps. Its figures have one spread, and vary apart."""

    spread: float  # of one year's step
    drift_error: float  # the standard error of the yearly drift
    shape: tuple[int, ...]
    head_start: int = 0  # it starts as far from the path as this many years' steps would take it

    @classmethod
    def fit(cls, series: Series, lag: int, has_drift: bool) -> "Walk | None":
        """From changes over `lag` years, as yearly ones may add up or cancel out.

        Without a drift, whatever trend the past had counts as variation.
        """
        before, after = _pairs(series, lag)
        changes = after - before
        if changes.size < FEWEST_CHANGES or (has_drift and len(changes) < 2):
            return None
        if not has_drift:
            return cls(float(np.sqrt(np.mean(changes**2) / lag)), 0.0, changes.shape[1:])
        span = max(series) - min(series)
        drift = (series[max(series)] - series[min(series)]) / span
        # Changes about a drift that was fitted to them look smaller by this share.
        variance = np.mean((changes - lag * drift) ** 2) / lag / (1 - lag / span)
        return cls(float(np.sqrt(variance)), float(np.sqrt(variance / span)), changes.shape[1:])

    def steps(self, years: int, rng: np.random.Generator) -> Array:
        """(year, ...)"""
        drift = self.drift_error * rng.standard_normal(self.shape)
        return drift + self.spread * rng.standard_normal((years, *self.shape))

    def draw(self, years: int, rng: np.random.Generator) -> Array:
        path = self.steps(years, rng).cumsum(axis=0)
        if self.head_start:
            path += np.sqrt(self.head_start) * self.spread * rng.standard_normal(self.shape)
        return path

    def scaled(self, factor: float) -> "Walk":
        return self._replace(spread=factor * self.spread, drift_error=factor * self.drift_error)
