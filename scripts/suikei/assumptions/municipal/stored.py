"""Every prefecture's towns as one table, and back."""

from dataclasses import replace

import numpy as np

from suikei.assumptions.municipal.build import Towns
from suikei.assumptions.municipal.censuses import members
from suikei.assumptions.population import Population
from suikei.projection.migration_models import Flows
from suikei.tables.cube import Cube

_FLOWS = ("exposed", "out_migrants", "in_migrants")


def all_towns(towns: dict[str, Towns]) -> Population:
    bases = [own.base for own in towns.values()]
    regions = [town for base in bases for town in base.regions]
    counts = np.concatenate([base.counts for base in bases], axis=-1)
    return replace(bases[0], regions=regions, counts=counts)


def as_cube(towns: dict[str, Towns]) -> Cube:
    parts, cube = list(towns.values()), all_towns(towns).cube()
    flows = np.concatenate([own.flows[:3] for own in parts], axis=-1)[:, None]
    marks = {
        "fertility_gap": np.concatenate([own.fertility_gap for own in parts]).tolist(),
        "first_step": np.concatenate([own.first_step for own in parts]).tolist(),
        "doubts": {town: names for own in parts for town, names in own.doubts.items()},
        "register_until": parts[0].register_until,
    }
    return Cube(cube.axes, cube.values | dict(zip(_FLOWS, flows, strict=True)), cube.attrs | marks)


def from_cube(cube: Cube) -> dict[str, Towns]:
    base, marks, towns = Population.of(cube), cube.attrs, {}
    for code in dict.fromkeys(town[:2] for town in base.regions):
        own = members(base, code)
        regions = [base.regions[i] for i in own]
        towns[code] = Towns(
            replace(base, regions=regions, counts=base.counts[..., own]),
            Flows(*(cube[name][0][..., own] for name in _FLOWS)),
            np.array(marks["fertility_gap"])[own],
            np.array(marks["first_step"])[own],
            {town: marks["doubts"][town] for town in regions if town in marks["doubts"]},
            marks["register_until"],
        )
    return towns
