"""The engine's accounts, labelled."""

from dataclasses import replace

import numpy as np

from suikei.arrays import Array
from suikei.assumptions.population import Population
from suikei.projection.engine import Accounts
from suikei.tables.cube import Cube
from suikei.tables.metadata import Provenance

GROSS = ("in_migrants", "out_migrants")


def step_ends(base: Population, steps: int) -> list[int]:
    return [base.year + base.step * (t + 1) for t in range(steps)]


def population_cube(base: Population, end: Array) -> Cube:
    """The base year, and the end of every step."""
    years = [base.year, *step_ends(base, len(end))]
    counts = np.concatenate([base.counts[None], end])
    return Cube({"year": years, **base.axes}, {"population": counts}, Provenance.of(base).stored())


def components_cube(base: Population, accounts: Accounts, is_gross: bool = False) -> Cube:
    """Every step's accounts; with migrants in and out only where the model's are gross."""
    values = {
        name: each for name, each in accounts._asdict().items() if is_gross or name not in GROSS
    }
    return Cube(
        {"year": step_ends(base, len(accounts.end)), **base.axes},
        values,
        Provenance.of(base).stored(),
    )


def without_nationality(cube: Cube) -> Cube:
    """With the nationalities added up, as `total`."""
    axis = list(cube.axes).index("nationality")
    values = {name: each.sum(axis, keepdims=True) for name, each in cube.values.items()}
    return replace(cube, axes=cube.axes | {"nationality": ["total"]}, values=values)


def accounts_of(components: Cube) -> Accounts:
    """Stored components as accounts again. Those that were left out are zero."""
    nothing = np.zeros_like(components["end"])
    return Accounts._make(components.values.get(name, nothing) for name in Accounts._fields)
