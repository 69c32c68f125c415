"""The Rogers-Castro curve of migration by age, and its indicators.

M(x) = a1 e^(-α1 x)                                children
     + a2 exp(-α2 (x - μ2) - e^(-λ2 (x - μ2)))     the labour force
     + c                                           (7 parameters so far)
     + a3 exp(-α3 (x - μ3) - e^(-λ3 (x - μ3)))     retirement (11)
     + a4 e^(α4 x)                                 old age (13)
"""

import numpy as np

from suikei.arrays import Array, ratio

NAMES = [
    "a1",
    "alpha1",
    "a2",
    "alpha2",
    "mu2",
    "lambda2",
    "c",
    "a3",
    "alpha3",
    "mu3",
    "lambda3",
    "a4",
    "alpha4",
]
STANDARD = np.array([0.02, 0.1, 0.06, 0.1, 20, 0.4, 0.003])  # Rogers and Castro, 1981
LAST_AGE = 90  # of the area and the mean age
RETIREMENT_AGES = (55, 75)  # the chapter's bounds on μ3, which it means as the age of the peak
_WORKING_AGES = (15, 55)
_NEGLIGIBLE = 1e-4  # of the highest rate: a fitted constant below it is on its bound of 0


def hump(x: Array, alpha: Array, mu: Array, steepness: Array) -> tuple[Array, Array]:
    """The double exponential, and its inner term."""
    inner = np.exp(np.minimum(-steepness * (x - mu), 50))
    return np.exp(-alpha * (x - mu) - inner), inner


def peak_of_hump(alpha: Array, mu: Array, steepness: Array) -> Array:
    """The chapter's (4). It comes before μ where the hump rises more slowly than it falls."""
    return mu - np.log(alpha / steepness) / steepness


def curve(parameters: Array, x: Array) -> Array:
    """(..., age) from (..., parameter)."""
    a1, alpha1, a2, alpha2, mu2, lambda2, c, *later = np.moveaxis(parameters, -1, 0)[..., None]
    rates = a1 * np.exp(-alpha1 * x) + a2 * hump(x, alpha2, mu2, lambda2)[0] + c
    if retirement := later[:4]:
        a3, alpha3, mu3, lambda3 = retirement
        rates = rates + a3 * hump(x, alpha3, mu3, lambda3)[0]
    if old_age := later[4:]:
        a4, alpha4 = old_age
        rates = rates + a4 * np.exp(alpha4 * x)
    return rates


def standard(ages: Array) -> Array:
    """The standard schedule's rates at these exact ages."""
    return curve(STANDARD, ages.ravel()).reshape(ages.shape)


def indicators(parameters: Array) -> dict[str, Array]:
    """One value for each row of parameters. What a curve does not have is NaN."""
    p = dict(zip(NAMES, parameters.T, strict=False))
    width = 0.05
    x = np.arange(width / 2, LAST_AGE, width)
    rates = curve(parameters, x)
    gmr = rates.sum(axis=1) * width
    high = _high_peak(p, rates, x)
    low = x[np.where(x < high[:, None], rates, np.inf).argmin(axis=1)]
    result = {
        "gmr": gmr,
        **{
            f"percent_{name}": (
                100 * ratio(rates[:, (x >= first) & (x < end)].sum(axis=1) * width, gmr)
            )
            for name, first, end in (("0_14", 0, 15), ("15_64", 15, 65), ("65_plus", 65, LAST_AGE))
        },
        "mean_age": ratio(rates @ x * width, gmr),
        "low_point": low,
        "high_peak": high,
        "retirement_peak": np.full(len(parameters), np.nan),
        "labour_force_shift": high - low,
        "parental_shift": _parental_shift(rates, x, low, high),
        "jump": curve(parameters, high[:, None])[:, 0] - curve(parameters, low[:, None])[:, 0],
        "delta_1c": ratio(p["a1"], p["c"] * (p["c"] > _NEGLIGIBLE * rates.max(axis=1)), np.nan),
        "delta_12": ratio(p["a1"], p["a2"], np.nan),
        "beta_12": p["alpha1"] / p["alpha2"],
        "sigma_2": p["lambda2"] / p["alpha2"],
    }
    return result | _retirement(p, rates, x) if "a3" in p else result


def _high_peak(p: dict[str, Array], rates: Array, x: Array) -> Array:
    """By (4), which takes the other terms to be negligible there. A third term that peaks at the
    working ages is not, so then it is the highest point of the whole curve at those ages."""
    high = peak_of_hump(p["alpha2"], p["mu2"], p["lambda2"])
    if "a3" not in p:
        return high
    first, last = _WORKING_AGES
    highest = x[np.where((x > first) & (x < last), rates, 0).argmax(axis=1)]
    return np.where(_third_peak(p) < last, highest, high)


def _third_peak(p: dict[str, Array]) -> Array:
    return np.where(p["a3"] > 0, peak_of_hump(p["alpha3"], p["mu3"], p["lambda3"]), np.nan)


def _retirement(p: dict[str, Array], rates: Array, x: Array) -> dict[str, Array]:
    """The third term stands for retirement only where it peaks at the ages of retiring.

    A bound on μ3 does not see to that: in Japan the term mostly fills out the forties instead.
    """
    first, last = RETIREMENT_AGES
    third_peak = _third_peak(p)
    is_retirement = (third_peak >= first) & (third_peak <= last)
    ages, inner = x[1:-1], rates[:, 1:-1]
    turns = (inner > rates[:, :-2]) & (inner >= rates[:, 2:]) & (ages >= first) & (ages <= last)
    measures = {
        "retirement_peak": np.where(turns.any(axis=1), ages[turns.argmax(axis=1)], np.nan),
        "delta_32": ratio(p["a3"], p["a2"], np.nan),
        "sigma_3": p["lambda3"] / p["alpha3"],
    }
    return {"third_term_peak": third_peak} | {
        name: np.where(is_retirement, values, np.nan) for name, values in measures.items()
    }


def _parental_shift(rates: Array, x: Array, low: Array, high: Array) -> Array:
    """The mean gap in age between a child and the adult past the peak who moves at the same rate.

    Children count up to age 8, and adults up to 55. The chapter's (5), μ2 + ln(1 / δ12) / α2, is
    only near it even where α1 = α2: it leaves out the children's term at the parents' ages, and
    takes the hump's rise to be over by then.
    """
    shifts = np.full(len(rates), np.nan)
    for i, schedule in enumerate(rates):
        falling = (x > high[i]) & (x < 55)
        adults, ages = np.minimum.accumulate(schedule[falling])[::-1], x[falling][::-1]
        children = (
            (x < min(low[i], 8))
            & (schedule >= adults.min(initial=np.inf))
            & (schedule <= adults.max(initial=0))
        )
        if children.any():
            shifts[i] = (np.interp(schedule[children], adults, ages) - x[children]).mean()
    return shifts
