"""Giving a census's unknowns an age and a nationality.

Official margins come first. What they leave open follows the neighbouring census, whose unknowns
were much the same people: young, urban, and more often foreign.
"""

from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.assumptions import stocks
from suikei.assumptions.base.census import Census, with_nationality
from suikei.assumptions.base.margins import Margin, choose_margins
from suikei.language import _
from suikei.methods import unknowns
from suikei.methods.age_groups import CENSUS_INTERVAL, group_of, regroup
from suikei.methods.axes import AGE, FOREIGN, nation
from suikei.methods.unknowns import Sums
from suikei.notes import fallback
from suikei.tables.tidy import TOTAL, Inputs


class Allotted(NamedTuple):
    """A census in which everyone has an age and a nationality."""

    census: Census
    counts: Array  # (nationality, sex, age, region), in the census's ages
    has_official_ages: bool
    odds: float = 1.0  # of being foreign: an unknown person's, over those of known peers

    def propensity(self, ages: list[int]) -> Array:
        """(sex, age, region): those given each age, per person counted at it."""
        known, census_ages = self.census.known, self.census.ages
        groups = [age for age in sorted(set(census_ages) & set(ages)) if age % CENSUS_INTERVAL == 0]
        given, counted = (
            regroup(c, census_ages, groups) for c in (self.counts.sum(axis=0) - known, known)
        )
        return ratio(given, counted)[:, group_of(ages, groups)] + 1e-9


def allot(inputs: Inputs, census: Census, neighbour: Allotted | None = None) -> Allotted:
    """Without a `neighbour`, the census before serves wherever the margins do not."""
    margins = choose_margins(inputs, census)
    has_ages = any(margin.has_ages for margin in margins)
    has_nationality = any(margin.japanese for margin in margins)
    is_open = census.unknown.any() and not (has_ages and has_nationality)
    if neighbour is None and is_open:
        earlier = with_nationality(inputs, census.year - CENSUS_INTERVAL, census.regions)
        neighbour = earlier and allot(inputs, earlier)

    seed = census.known
    if neighbour and neighbour.has_official_ages:
        seed = seed * neighbour.propensity(census.ages)
    elif not has_ages and (missed := _missed_by_age(inputs, census)) is not None:
        seed = seed * missed
    if census.unknown.any() and not has_ages:
        how = (
            _("pro rata")
            if seed is census.known
            else _("as the register or the neighbouring census shows")
        )
        fallback(
            "With no official margins, people of unknown age in {year} are spread {how}.",
            year=census.year,
            how=how,
        )
    of_unknown_age = _ages(census, census.unknown * shares(seed, AGE), margins)
    everyone, has_ages = census.known + of_unknown_age, has_ages or seed is not census.known
    if census.japanese is None:
        return Allotted(census, everyone[None], has_ages)
    targets = [
        _foreigners_in(margin, margins, census, everyone) for margin in margins if margin.japanese
    ]
    if not targets and census.unknown.any():
        targets = _as_the_register_shows(inputs, census, neighbour)
    foreign, odds = _nationality(
        census, of_unknown_age, targets, neighbour.odds if neighbour else 1
    )
    return Allotted(census, np.array([everyone - foreign, foreign]), has_ages, odds)


def _missed_by_age(inputs: Inputs, census: Census) -> Array | None:
    """(sex, age, 1): those whom the register has beyond the census, per person counted."""
    register = stocks.in_october(inputs, "register_ages", census.year, TOTAL, census.regions)
    if register is None or census.japanese is None:  # past censuses are compared pro rata
        return None
    groups = sorted(set(register.groups) & set(census.ages))
    known = nation(regroup(census.known, census.ages, groups))
    registered = nation(register.grouped(groups)) * census.total / register.counts.sum()
    return np.maximum(ratio(registered, known, 1) - 1, 1e-3)[:, group_of(census.ages, groups)]


def _ages(census: Census, seed: Array, margins: list[Margin]) -> Array:
    """The unknown by age. Regions keep their totals by sex. Exact margins oust rounded ones."""
    by_age = [margin for margin in margins if margin.has_ages]
    targets = []
    for sums, __, error in [m for m in by_age if not m.rounding_error] or by_age[:1]:
        lacking = sums.counts - sums.of(census.known, census.ages)
        counts = unknowns.trusted(lacking, sums.of(seed, census.ages), error) + 1e-9
        targets.append(Sums(sums.groups, counts))
    return unknowns.allot_ages(census.unknown, seed, census.ages, targets)


def _foreigners_in(
    margin: Margin, margins: list[Margin], census: Census, everyone: Array
) -> tuple[Sums, float]:
    """The total less the Japanese, and its rounding error. Our own total is the better one to take
    them from, if it is exact and the margin is not."""
    assert margin.japanese is not None
    is_exact = not margin.has_ages or any(m.has_ages and not m.rounding_error for m in margins)
    total = margin.everyone.counts
    if margin.rounding_error and is_exact:
        total = margin.everyone.of(everyone, census.ages)
    return Sums(margin.everyone.groups, total - margin.japanese.counts), margin.rounding_error


def _as_the_register_shows(
    inputs: Inputs, census: Census, neighbour: Allotted | None
) -> list[tuple[Sums, float]]:
    """The register's foreigners; in proportion to the neighbouring census's, if it has both."""

    def registered(year: int) -> Array | None:
        stock = stocks.in_october(inputs, "register_ages", year, "foreign", census.regions)
        return stock and stock.counts.sum(axis=AGE, keepdims=True)

    def say(how: str) -> None:
        fallback(
            "With no official margins, people of unknown nationality in {year} are spread {how}.",
            year=census.year,
            how=how,
        )

    if (now := registered(census.year)) is None:
        say(_("as in the neighbouring census") if neighbour else _("pro rata"))
        return []
    say(_("as the register shows"))
    if neighbour and (then := registered(neighbour.census.year)) is not None:
        now = now * ratio(neighbour.counts[FOREIGN].sum(axis=AGE, keepdims=True), then, 1)
    return [(Sums([0], now), 0.0)]


def _nationality(
    census: Census, of_unknown_age: Array, targets: list[tuple[Sums, float]], odds: float
) -> tuple[Array, float]:
    """Foreigners by (sex, age, region), and the odds behind them. No region has fewer Japanese or
    foreigners than were counted."""
    assert census.japanese is not None and census.japanese_unknown is not None
    others = np.maximum(census.known - census.japanese, 0)  # nearly all are foreign
    doubtful = of_unknown_age * (1 - ratio(census.japanese_unknown, census.unknown))
    parts = others, doubtful, ratio(others, census.known)
    # The fewer cells a margin has, the less its rounding adds up to.
    targets = sorted(targets, key=lambda target: (target[1] == 0, -target[0].counts.size))
    if targets:
        odds = unknowns.odds_for(targets[-1][0].counts.sum(), *parts)
    seed = unknowns.foreign_by_odds(*parts, odds)
    margins = [
        Sums(sums.groups, unknowns.trusted(sums.counts, sums.of(seed, census.ages), error))
        for sums, error in targets
    ]
    fewest = np.zeros(len(census.regions)) if census.foreigners is None else census.foreigners
    return unknowns.fit_foreigners(seed, others + doubtful, fewest, census.ages, margins), odds
