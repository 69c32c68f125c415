"""How long net migration lasts, by age, for the model `persistent`.

Between the censuses of 1980 and 2020 a prefecture kept nearly all of its net rate at ages 15-24
for twenty years, half of it at 25-29, and little of it at other ages.
"""

from typing import NamedTuple

import numpy as np

from suikei.arrays import Array
from suikei.methods.axes import JAPANESE

_KEPT_EACH_YEAR = 0.9
# The ages at a step's end where each weight is 0, 1, 1 and 0 again. A group goes by its first age.
_OWN_RATE = (10, 15, 20, 25)
_LASTING = (10, 15, 25, 30)
_OLD = 65


def left_after(years: float | Array, lasting_share: float) -> Array:
    """The share of something that is left, if all but its lasting share fades by a tenth a year."""
    return lasting_share + (1 - lasting_share) * np.power(_KEPT_EACH_YEAR, years)


class Persistence(NamedTuple):
    """Weights by (nationality, 1, age, 1). The defaults leave the pool's net flows alone."""

    own_rate: Array = np.zeros((1, 1, 1, 1))  # of the region's net rate, against the pool's flows
    kept: Array = np.ones((1, 1, 1, 1))  # the share of the net flows that is left

    @classmethod
    def of(cls, left: Array, ages: list[int], nationalities: int) -> "Persistence":
        """When the share `left` remains of the flows that fade. Foreigners keep the pool's."""
        own_rate, lasting = np.zeros((2, nationalities, 1, len(ages), 1))
        own_rate[JAPANESE, 0, :, 0] = np.interp(ages, _OWN_RATE, (0, 1, 1, 0))
        lasting[JAPANESE, 0, :, 0] = np.interp(ages, _LASTING, (0, 1, 1, 0))
        lasting[JAPANESE + 1 :] = 1
        return cls(own_rate, lasting + (1 - lasting) * left)

    def in_towns(self, ages: list[int], net_rate: Array) -> "Persistence":
        """The net rates of a town's old are mostly mortality and care homes, so they last.

        The young who come to a town can be several times its own, and do not follow their number.
        So only a loss keeps its rate, and a gain is the pool's.
        """
        is_old = np.greater_equal(ages, _OLD)[:, None]
        own_rate = self.own_rate * (net_rate <= 0)
        return Persistence(*(np.where(is_old, 1.0, weights) for weights in (own_rate, self.kept)))

    def at(self, ages: slice) -> "Persistence":
        return Persistence(*(each[:, :, ages] if each.size > 1 else each for each in self))
