"""Seeded populations and rates for tests of the engine."""

import numpy as np

from suikei.methods.axes import aged
from suikei.projection.engine import InternationalRates, Rates
from suikei.projection.internal import Internal
from suikei.projection.migration_models import MODELS, Flows, MigrationRates


def population(rng, regions=4, ages=8, nationalities=2):
    return rng.uniform(50, 1000, (nationalities, 2, ages, regions))


def flows(rng, exposed):
    regions = exposed.shape[-1]
    rates = rng.uniform(0, 0.3 / regions, (*exposed.shape, regions)) * (1 - np.eye(regions))
    between = rates * exposed[..., None, :]
    return Flows(exposed, between.sum(axis=-2), between.sum(axis=-1), between)


def rates(rng, people, model="pool", abroad=True):
    nationalities, _, ages, regions = people.shape
    fertility = rng.uniform(0, 0.6, (nationalities, ages, regions))
    fertility[:, [0, -1]] = 0
    international = InternationalRates(
        rate=rng.uniform(-0.02, 0.02, (nationalities, 2, ages, 1)),
        inflow=rng.uniform(-30, 100, (2, ages, 1)),
        inflow_share=rng.dirichlet(np.ones(regions)),
        naturalisation=rng.uniform(0, 0.05, (2, ages, 1)),
    )
    return Rates(
        survival=rng.uniform(0.7, 1, (2, ages, regions)),
        fertility=fertility,
        sex_ratio=1.05,
        japanese_share=rng.uniform(0, 0.5, (ages, 1)),
        internal=Internal(MODELS[model].moves, MigrationRates.of(flows(rng, aged(people) + 100))),
        international=international if abroad else None,
    )


def constant(step_rates):
    return lambda t, people: step_rates
