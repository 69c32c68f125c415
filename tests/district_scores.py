"""The districts' method on real registers, scored apart from the run's own test of itself."""

import numpy as np

from suikei.assumptions.districts.build import build_register
from suikei.evaluation.district_ranges import range_of
from suikei.evaluation.districts import errors_of, try_on_past
from suikei.methods.shrunk_ratios import beyond_the_town
from suikei.runs.districts import DistrictRun

# Each ward's folder, its first year and its origin.
WARDS = {
    f"yokohama/{ward}": (2006, 2016) for ward in ("sakae", "nishi", "aoba", "tsuzuki", "totsuka")
} | {"hamamatsu/hamakitaku": (2013, 2018)}
AGES = [np.s_[:], np.s_[:6], np.s_[6:12], np.s_[65:], np.s_[75:]]


def pooled_ratios(counts):
    """Five years on from the last of (year, sex, age, area), by the last five years' ratios."""

    def older(people):
        return np.concatenate([people[:, :-2], people[:, -2:].sum(axis=1, keepdims=True)], axis=1)

    before, after, people = counts[-6:-1].sum(axis=0), counts[-5:].sum(axis=0), counts[-1]
    change = np.where(older(before) > 0, after[:, 1:] / np.maximum(older(before), 1e-9), 1)
    children = after[:, :1] / np.maximum(after[1, 15:50].sum(axis=0), 1e-9)
    for _ in range(5):
        people = older(people) * change
        people = np.concatenate([children * people[1, 14:49].sum(axis=0), people], axis=1)
    return people


def five_years_ahead(table, first_year, origin):
    """The score, our errors in per cent, and whether each district's total was in its range."""
    known, _ = build_register(table, None, first_year, origin)
    later, _ = build_register(table, None, first_year, origin + 5)
    rows = table[table["date"].astype(str).str[:4].astype(int).between(first_year, origin + 5)]
    years = rows[rows["age"] >= 0].groupby("district", observed=True)["date"].nunique()
    names = [name for name in years.index[years == origin + 6 - first_year] if name]
    scored = [known.districts.index(name) for name in names]
    ours = DistrictRun(known, 5).project().districts[-1][..., scored]
    plain = pooled_ratios(known.counts)
    town = pooled_ratios(known.counts.sum(axis=-1, keepdims=True))
    plain = (plain * town / np.maximum(plain.sum(axis=-1, keepdims=True), 1e-9))[..., scored]
    actual = later.counts[-1][..., [later.districts.index(name) for name in names]]

    def errors(made):
        return np.array(
            [
                100 * abs((made - actual)[:, a].sum(axis=(0, 1))).sum() / actual[:, a].sum()
                for a in AGES
            ]
        )

    past = errors_of(try_on_past(known, 5))
    ranges = [range_of(past, "total", size, 5) for size in ours.sum(axis=(0, 1))]
    held = [r[0] <= n <= r[1] for r, n in zip(ranges, actual.sum(axis=(0, 1)), strict=True) if r]
    return np.exp(np.log(errors(ours) / errors(plain)).mean()), errors(ours), held


def boom_ages(tables):
    """Per cent at ages 0-4 to 70-74, of the people whom districts gained in their booms: years in
    which they grew by 10% and 100 people beyond the town, within the same boundary."""
    gained, booms = np.zeros(75), 0
    for table in tables:
        register, _ = build_register(table)
        for last in range(1, len(register.dates)):
            steps = register.at([last - 1, last]).steps()[1]
            expected, excess = (each[0].sum(axis=0) for each in beyond_the_town(steps))
            beyond = excess.sum(axis=0)
            is_boom = (beyond > np.maximum(0.1 * expected.sum(axis=0), 100)) & (
                steps.weights[0] > 0
            )
            excess[0] = (steps.after - steps.before)[0, :, 0].sum(axis=0)
            if not register.gains_foreigners(last - 1, last):
                gained += excess[:75, is_boom].sum(axis=1)
                booms += is_boom.sum()
    return 100 * gained.reshape(-1, 5).sum(axis=1) / gained.sum(), booms
