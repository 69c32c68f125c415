"""The engine against a bare NumPy loop, and against itself at ten times the size."""

import time
import tracemalloc
from dataclasses import replace

import numpy as np

import random_worlds as world
from suikei.methods.axes import aged, nation
from suikei.projection import adjustment
from suikei.projection.engine import project
from suikei.projection.internal import Internal
from suikei.projection.migration_models import MODELS, Flows, MigrationRates


def best_times(*works, repeats):
    """Each work's shortest time, taken in turns so that all meet the same noise."""
    times = np.zeros((repeats, len(works)))
    for repeat, (i, work) in ((r, each) for r in range(repeats) for each in enumerate(works)):
        start = time.perf_counter()
        work()
        times[repeat, i] = time.perf_counter() - start
    return times.min(axis=0)


def peak_bytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def adjusted_run(model, regions, years):
    """2 nationalities × 2 sexes × 106 ages, with every component and the stepwise adjustment."""
    rng = np.random.default_rng(0)
    people = world.population(rng, regions, ages=106)
    small = world.rates(rng, people[..., :2])
    exposed = aged(people) + 100
    flows = (
        world.flows(rng, exposed)
        if model == "rogers"
        else Flows(exposed, exposed / 20, exposed[..., ::-1] / 20)
    )
    rates = replace(
        small,
        survival=rng.uniform(0.97, 1, people.shape[1:]),
        fertility=np.repeat(small.fertility[..., :1] / 15, regions, axis=-1),
        internal=Internal(MODELS[model].moves, MigrationRates.of(flows)),
        international=small.international._replace(inflow_share=rng.dirichlet(np.ones(regions))),
    )
    free = project(people, years, world.constant(rates))
    control = {
        name: 1.001 * nation(values) for name, values in adjustment.control_from(free).items()
    }
    return people, rates, lambda: adjustment.stepwise(people, world.constant(rates), control)


def against_bare_loop():
    people, rates, engine = adjusted_run("rogers", 47, 30)
    matrix = rates.internal.rates.between + 0.8 * np.eye(47)

    def bare():
        population = people
        for _ in range(30):
            population = (matrix @ population[..., None])[..., 0] * rates.survival

    ours, floor = best_times(engine, bare, repeats=200)
    yield (
        "Engine: Rogers, 30 years / bare NumPy loop",
        ours / floor,
        5,
        f"{ours * 1000:.0f} ms / {floor * 1000:.0f} ms",
    )


def scaling():
    usual = adjusted_run("pool", 47, 30)[2]
    for what, size in (("regions", (470, 30)), ("years", (47, 300))):
        larger = adjusted_run("pool", *size)[2]
        long, short = best_times(larger, usual, repeats=7)
        much, little = peak_bytes(larger), peak_bytes(usual)
        yield (
            f"Pool, ten times the {what}: time",
            long / short,
            12,
            f"{long * 1000:.0f} ms / {short * 1000:.0f} ms",
        )
        yield (
            f"Pool, ten times the {what}: memory",
            much / little,
            12,
            f"{much / 1e6:.0f} MB / {little / 1e6:.0f} MB",
        )
