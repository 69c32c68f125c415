"""Flows by origin, destination and age, fitted to the three margins that are published."""

import numpy as np

from suikei.arrays import Array, ratio, shares

_MOST_ROUNDS = 300


def flows_by_age(between: Array, leaving: Array, arriving: Array) -> Array:
    """(..., age, destination, origin), from `between` (..., destination, origin) and the margins
    by (..., age, region). Where they disagree by a few persons, `between` prevails."""
    # A trace of people at every age lets sparse cells meet margins that disagree slightly.
    leaving = between.sum(axis=-2)[..., None, :] * shares(leaving + 1e-6, -2)
    arriving = between.sum(axis=-1)[..., None, :] * shares(arriving + 1e-6, -2)
    # flows = pair[destination, origin] × into[age, destination] × out[age, origin]
    pair, out = between, shares(leaving, -2)
    for _ in range(_MOST_ROUNDS):
        into = shares(ratio(arriving, out @ pair.swapaxes(-1, -2)), -2)
        pair = ratio(between, into.swapaxes(-1, -2) @ out)
        fitted = out * (into @ pair)
        if np.abs(fitted - leaving).max() < 0.01:
            break
        out = shares(out * ratio(leaving, fitted), -2)
    pair = ratio(between, into.swapaxes(-1, -2) @ out)
    return pair[..., None, :, :] * into[..., None] * out[..., None, :]
