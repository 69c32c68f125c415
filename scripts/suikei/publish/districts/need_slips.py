"""Slips in a need's rates. A need may be anything, so only their size and their shape can tell."""

import re
from collections.abc import Iterator

import numpy as np

from suikei.arrays import Array
from suikei.language import _
from suikei.notes import warn

_LEAST = 0.01  # the highest of rates that were divided by 100 twice is under this
_ZIGZAG, _LEAP = 5, 12  # times the rate before. Care's rise 7 times at 65, and from 65-74 to 75+.
_CARE = "要介護|要支援|介護認定|認知症|long.term care|dementia"  # which rise with age
_OLD = 65


def check_need(need: str, rates: Array, ages: list[int], source: str) -> None:
    """`rates` are by sex and age. One slip may show in several ways, so only the first is told."""
    if doubt := next(_doubts(rates, np.array(ages), bool(re.search(_CARE, need, re.I))), ""):
        warn("need_rates", "{source}: as to {need}, {doubt}", source=source, need=need, doubt=doubt)


def _doubts(rates: Array, ages: Array, is_care: bool) -> Iterator[str]:
    if rates.max() < _LEAST:
        yield _(
            "its highest rate is {rate:.2%}. Unless it is that rare, write 12% as 0.12 or as 12%, "
            "and not as 0.12%.",
            rate=rates.max(),
        )
    for own in rates:
        starts = np.flatnonzero(np.diff(own, prepend=0))
        yield from _of_shape(own[starts], ages[starts], is_care)
    old = rates[:, ages >= _OLD] > 0
    if (old != old[0]).any() and (is_care or old.any(axis=1).all()):
        yield _("only one sex has a rate at some ages from 65. Add the rows that are missing.")
    if is_care and rates[0, -1] > 1.1 * rates[-1, -1]:
        yield _("the oldest men's rate is above the women's. Check that the sexes are not swapped.")


def _of_shape(levels: Array, starts: Array, is_care: bool) -> Iterator[str]:
    """Each level holds from its start."""
    factors = levels[1:][levels[1:] > 0] / levels[levels > 0][:-1]
    for at in np.flatnonzero(levels == 0):
        is_cut = starts[at] > _OLD and (is_care or (len(factors) > 1 and (factors > 1).all()))
        if at < len(levels) - 1 or is_cut:
            yield _(
                "it has no rate at age {age}, so nobody of that age counts. Add the row if it is "
                "missing, and write a last age as 90+.",
                age=starts[at],
            )
    is_steady = (factors > 1).all() or (factors < 1).all()
    for i, factor in enumerate(factors):
        size = max(factor, 1 / factor)
        is_near = starts[i + 1] - starts[i] <= 5
        is_leap = size > (_LEAP if is_steady else _ZIGZAG) and is_near
        if is_leap or (is_care and factor < 2 / 3):
            yield _(
                "its rate goes from {before:.2%} to {after:.2%} at age {age}. Check the digits, "
                "and that each rate is beside its age.",
                before=levels[i],
                after=levels[i + 1],
                age=starts[i + 1],
            )
