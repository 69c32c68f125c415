"""Every prefecture's towns as one table, and back."""

from dataclasses import replace

import numpy as np

from suikei.assumptions.municipal.build import Towns
from suikei.assumptions.population import Population
from suikei.projection.migration_models import FLOW_COLUMNS, Flows
from suikei.tables.cube import Cube
from suikei.tables.geography import by_parent
from suikei.tables.metadata import Provenance, TownsMetadata


def all_towns(towns: dict[str, Towns]) -> Population:
    """Their base, side by side and with their caveats."""
    parts = list(towns.values())
    regions = [town for part in parts for town in part.base.regions]
    counts = np.concatenate([part.base.counts for part in parts], axis=-1)
    caveats = {town: names for part in parts for town, names in part.caveats.items()}
    provenance = replace(Provenance.of(parts[0].base), caveats=caveats)
    return replace(parts[0].base, regions=regions, counts=counts, attrs=provenance.stored())


def as_cube(towns: dict[str, Towns], names: dict[str, str]) -> Cube:
    """The base and the flows as its values, and the rest as its metadata."""
    parts, cube = list(towns.values()), all_towns(towns).cube()
    flows = np.concatenate([part.flows[:3] for part in parts], axis=-1)[:, None]
    metadata = TownsMetadata(
        names=names,
        fertility_gap=np.concatenate([part.fertility_gap for part in parts]).tolist(),
        first_step=np.concatenate([part.first_step for part in parts]).tolist(),
        register_until=max(part.register_until for part in parts),
    )
    values = cube.values | dict(zip(FLOW_COLUMNS, flows, strict=True))
    return replace(cube, values=values).with_metadata(metadata)


def from_cube(cube: Cube) -> dict[str, Towns]:
    base, metadata, towns = Population.of(cube), TownsMetadata.of(cube), {}
    caveats = Provenance.of(cube).caveats
    for prefecture in by_parent(base.regions):
        part, members = base.within(prefecture)
        towns[prefecture] = Towns(
            part,
            Flows(*(cube[name][0][..., members] for name in FLOW_COLUMNS)),
            np.array(metadata.fertility_gap)[members],
            np.array(metadata.first_step)[members],
            {town: caveats[town] for town in part.regions if town in caveats},
            metadata.register_until,
        )
    return towns
