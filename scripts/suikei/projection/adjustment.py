"""Making regions add up to a control: stepwise, at the end, or by Inaba's Markov matrix."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.methods.axes import AGE, NATIONALITY, NEWBORN, OLDER, SEX, aged, nation
from suikei.projection.engine import Accounts, Hold, RatesOf, births, project

# Totals by step, (time, nationality, sex, age, 1): `end`, and any others of CONTROLLED.
Control = Mapping[str, Array]
CONTROLLED = ("births", "deaths", "net_international", "net_naturalisation", "end")
Method = Callable[[Array, RatesOf, Control], Accounts]


def control_from(accounts: Accounts) -> Control:
    return {name: getattr(accounts, name) for name in CONTROLLED}


@dataclass
class ToControl:
    """One step's hold: a uniform factor for all regions, as in Koike. It remembers the factors."""

    control: Control
    step: int
    factors: dict[tuple[str, int], Array] = field(default_factory=dict)

    def __call__(self, name: str, ages: slice, values: Array) -> Array:
        if name not in self.control:
            return values
        total, found = self.control[name][self.step, :, :, ages], nation(values)
        if name.startswith("net_"):  # has either sign, so the gap is shared and not scaled
            weights = np.abs(values)
            weights += 1e-15
            weights *= (total - found) / nation(weights)
            return np.add(weights, values, out=weights)
        factor = self.factors[name, ages.start] = ratio(total, found, 1)
        scaled = values * factor
        if not found.all():  # people whom no region has go where most people are
            scaled += (found == 0) * total * shares(values.sum(axis=(NATIONALITY, SEX, AGE)))
        return scaled

    def repeated(self) -> Hold:
        """The hold that applies the same factors again, whatever the sums then come to."""
        return lambda name, ages, values: values * self.factors.get((name, ages.start), 1.0)


def none(base: Array, rates_of: RatesOf, control: Control) -> Accounts:
    """Project freely. The control only says for how many steps."""
    return project(base, len(control["end"]), rates_of)


def stepwise(base: Array, rates_of: RatesOf, control: Control) -> Accounts:
    """Adjust within every step, so that the next starts from the adjusted population."""
    return usual_holds(base, rates_of, control)[0]


def final(base: Array, rates_of: RatesOf, control: Control) -> Accounts:
    """Project freely to the end, then adjust each year's results."""
    accounts = none(base, rates_of, control)
    for t in range(len(accounts.end)):
        step, hold = accounts.at(t), ToControl(control, t)
        for name in (name for name in CONTROLLED if name in control):
            getattr(step, name)[:] = hold(name, slice(0, None), getattr(step, name))
        step.start[:] = aged(accounts.end[t - 1] if t else base)
        step.adjustment[:] = step.unexplained()
    return accounts


def markov(base: Array, rates_of: RatesOf, control: Control) -> Accounts:
    """Inaba's section 6: p(t + h) = l(t) Λ p(t), with l the control's own cohort change.

    The migration model stands for the Markov matrix Λ. Regional fertility says where babies are
    born (6.9). Regional mortality and international migration play no part: every national
    component is shared in proportion to the cohort.
    """
    accounts = Accounts.zeros(len(control["end"]), base.shape)
    population = base
    for t in range(len(accounts.end)):
        step, hold = accounts.at(t), ToControl(control, t)
        rates = rates_of(t, population)
        step.start[:] = aged(population)
        for ages in (OLDER, NEWBORN):
            if ages == NEWBORN:
                born = births(population, step.end, rates)
                step.births[:, :, ages] = hold("births", ages, born)
            part = step.at(np.s_[:, :, ages])
            present = part.start + part.births
            dying = ratio(nation(present * (1 - rates.survival[:, ages])), nation(present))
            part.deaths[:] = hold("deaths", ages, present * dying)
            present -= part.deaths
            if rates.internal:
                part.out_migrants[:], part.in_migrants[:] = rates.internal.moves(present, ages)
                part.net_internal[:] = part.in_migrants - part.out_migrants
                present += part.net_internal
            part.end[:] = hold("end", ages, rates.end(present, ages))
            for name in ("net_international", "net_naturalisation"):
                if name in control:
                    getattr(part, name)[:] = control[name][t, :, :, ages] * shares(present)
        step.adjustment[:] = step.unexplained()
        population = step.end
    return accounts


METHODS: dict[str, Method] = {method.__name__: method for method in (stepwise, final, markov, none)}


def usual_holds(base: Array, usual: RatesOf, control: Control) -> tuple[Accounts, list[Hold]]:
    """The stepwise projection, and holds that repeat its factors.

    They serve regions with targets of their own. Held to the usual control, the other regions would
    pay for those targets.
    """
    holds = [ToControl(control, t) for t in range(len(control["end"]))]
    return project(base, len(holds), usual, holds), [hold.repeated() for hold in holds]
