"""Judging figures by a range: the unusual is a warning, and the impossible stops the run."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from suikei.arrays import Array
from suikei.errors import InputError
from suikei.notes import warn
from suikei.tables.regions import NAMES

ANY = (-np.inf, np.inf)


class Range(NamedTuple):
    warning: str
    what: str
    usual: tuple[float, float]
    possible: tuple[float, float]
    cure: str
    shown: str = ".2f"


@dataclass
class Judge:
    """It gathers what is impossible, so that one run names every fault."""

    faults: list[str] = field(default_factory=list)

    def __call__(self, limits: Range, source: str, values: Array, **axes: Sequence[Any]) -> None:
        """Say the worst of `values`, which lie on these axes. An empty value is passed over."""
        values = np.reshape(np.asarray(values, float), [len(labels) for labels in axes.values()])
        low, high = limits.usual
        beyond = np.nan_to_num(np.maximum(low - values, values - high), nan=-1)
        if not (beyond > 0).any():
            return
        is_impossible = (values < limits.possible[0]) | (values > limits.possible[1])
        worst = np.unravel_index(
            np.where(is_impossible | ~is_impossible.any(), beyond, 0).argmax(), values.shape
        )
        place = ", ".join(
            _named(key, axes[key][int(i)]) for key, i in zip(axes, worst, strict=True)
        )
        value, first, last = (format(each, limits.shown) for each in (values[worst], low, high))
        usual = f"at least {first}" if high == np.inf else f"{first} to {last}"
        text = f"{source}: {limits.what} is {value} ({place}), where {usual} is usual."
        if others := int((beyond > 0).sum()) - 1:
            text = f"{text} {others:,} more are beyond that."
        if is_impossible.any():
            self.faults.append(f"{text} {limits.cure}")
        else:
            warn(limits.warning, f"{text} {limits.cure}")

    def stop_if_impossible(self) -> None:
        if self.faults:
            raise InputError("\n  ".join(self.faults))


def _named(key: str, label: Any) -> str:
    if key == "region":
        return NAMES["en"].get(label, label)
    return f"age {label}" if key == "age" else str(label)


def spikes(values: Array, axis: int = -1) -> Array:
    """Each value over the nearer of its neighbours' bounds: 1 if it lies between them."""
    values = np.moveaxis(values, axis, -1)
    padded = np.concatenate([values[..., 1:2], values, values[..., -2:-1]], axis=-1)
    sides = np.array([padded[..., :-2], padded[..., 2:]])
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.moveaxis(values / np.clip(values, sides.min(axis=0), sides.max(axis=0)), -1, axis)
