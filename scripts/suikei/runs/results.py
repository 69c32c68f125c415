"""The engine's accounts, labelled."""

import numpy as np

from suikei.arrays import Array
from suikei.assumptions.population import Population
from suikei.projection.engine import Accounts
from suikei.tables.cube import Cube

GROSS = ("in_migrants", "out_migrants")


def step_ends(base: Population, steps: int) -> list[int]:
    return [base.year + base.step * (t + 1) for t in range(steps)]


def population_cube(base: Population, end: Array) -> Cube:
    """The base year, and the end of every step."""
    years = [base.year, *step_ends(base, len(end))]
    counts = np.concatenate([base.counts[None], end])
    return Cube({"year": years, **base.axes}, {"population": counts}, _marks(base))


def components_cube(base: Population, accounts: Accounts, is_gross: bool = False) -> Cube:
    values = {
        name: each for name, each in accounts._asdict().items() if is_gross or name not in GROSS
    }
    return Cube({"year": step_ends(base, len(accounts.end)), **base.axes}, values, _marks(base))


def without_nationality(cube: Cube) -> Cube:
    axis = list(cube.axes).index("nationality")
    values = {name: each.sum(axis, keepdims=True) for name, each in cube.values.items()}
    return Cube(cube.axes | {"nationality": ["total"]}, values, cube.attrs)


def _marks(base: Population) -> dict[str, object]:
    """What every result inherits: whether it is the sample or an update, and whom to credit."""
    return {
        key: base.attrs[key]
        for key in (
            "sample",
            "notice",
            "credits",
            "observed_to",
            "updated_to",
            "updated_with",
            "is_estimate",
            "doubts",
        )
        if key in base.attrs
    }


def accounts_of(components: Cube) -> Accounts:
    nothing = np.zeros_like(components["end"])
    return Accounts._make(components.values.get(name, nothing) for name in Accounts._fields)
