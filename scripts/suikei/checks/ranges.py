"""Judging figures by a range: the unusual is a warning, and the impossible stops the run."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from suikei.arrays import Array
from suikei.errors import InputError
from suikei.language import _, listed
from suikei.notes import warn
from suikei.tables.places import label_of

ANY = (-np.inf, np.inf)


class Range(NamedTuple):
    """What a figure usually is, and what it can be. `warning` is the name to accept it by,
    and `shown` its format in the message."""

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

    def __call__(
        self, limits: Range, source: str, values: Array | float, **axes: Sequence[Any]
    ) -> None:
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
        place = listed(label_of(key, axes[key][int(i)]) for key, i in zip(axes, worst, strict=True))
        value, first, last = (format(each, limits.shown) for each in (values[worst], low, high))
        usual = (
            _("at least {first}", first=first)
            if high == np.inf
            else _("{first} to {last}", first=first, last=last)
        )
        text = _(
            "{source}: {what} is {value} ({place}), where {usual} is usual.",
            source=source,
            what=limits.what,
            value=value,
            place=place,
            usual=usual,
        )
        if others := int((beyond > 0).sum()) - 1:
            text = _("{text} {others:,} more are beyond that.", text=text, others=others)
        if is_impossible.any():
            self.faults.append(f"{text} {limits.cure}")
        else:
            places = dict(zip(axes, np.nonzero(beyond > 0), strict=True)) if axes else {}
            regions = [str(axes["region"][int(i)]) for i in places.get("region", [])]
            warn(limits.warning, f"{text} {limits.cure}", regions)

    def stop_if_impossible(self) -> None:
        if self.faults:
            raise InputError("\n  ".join(self.faults))


def spikes(values: Array, axis: int = -1) -> Array:
    """Each value over the nearer of its neighbours' bounds: 1 if it lies between them."""
    values = np.moveaxis(values, axis, -1)
    padded = np.concatenate([values[..., 1:2], values, values[..., -2:-1]], axis=-1)
    sides = np.array([padded[..., :-2], padded[..., 2:]])
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.moveaxis(values / np.clip(values, sides.min(axis=0), sides.max(axis=0)), -1, axis)
