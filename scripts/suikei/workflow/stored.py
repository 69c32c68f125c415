"""Reading a scenario's stored assumptions and writing its results, for the scripts that project."""

import argparse
from dataclasses import replace
from pathlib import Path

from suikei.assumptions.population import Population
from suikei.projection.engine import Accounts
from suikei.projection.migration_models import MODELS
from suikei.runs import results
from suikei.runs.regional import Assumptions
from suikei.settings.schema import Settings
from suikei.tables.cube import Cube
from suikei.tables.metadata import (
    BuildNotes,
    FertilityMetadata,
    InternationalMetadata,
    MortalityMetadata,
    Provenance,
    UpdateMetadata,
)
from suikei.tables.tidy import read_table
from suikei.workflow.commands import read_base


def read(args: argparse.Namespace, settings: Settings | None = None) -> Assumptions:
    """With `settings`, the large table --between is read only if their model needs it."""
    base, given = read_base(args.base), vars(args)
    fertility, mortality, international = map(
        Cube.read, (args.fertility, args.mortality, args.international)
    )
    flows = given.get("migration") and Cube.read(args.migration).select(**base.axes)
    between = None
    if given.get("between") and (
        settings is None or MODELS[settings.migration.model].needs_origins
    ):
        between = Cube.of(table) if len(table := read_table(args.between)) else None
    update = Cube.read(args.update).select(**base.axes) if given.get("update") else None
    years = mortality.axes["year"]
    fertility, international = fertility.select(year=years), international.select(year=years[1:])
    assumed = Assumptions(base, fertility, mortality, international, flows, between, update)
    return replace(assumed, base=base.with_metadata(_provenance(assumed)))


def write_results(
    base: Population, accounts: Accounts, population: Path | None, components: Path | None = None
) -> None:
    """A projection's population and its components, each if it has a path."""
    if population:
        results.population_cube(base, accounts.end).write(population)
    if components:
        results.components_cube(base, accounts).write(components)


def _provenance(assumed: Assumptions) -> Provenance:
    """The base's, with every assumption's credits and last observed year."""
    base, fertility = Provenance.of(assumed.base), FertilityMetadata.of(assumed.fertility)
    update = UpdateMetadata.of(assumed.update or {})
    builds = [
        assumed.fertility,
        assumed.mortality,
        assumed.international,
        assumed.flows,
        assumed.update,
    ]
    credits = {name for build in builds if build for name in BuildNotes.of(build).credits}
    last_years = [
        assumed.base.year,
        fertility.last_observed,
        fertility.observed_until,
        MortalityMetadata.of(assumed.mortality).last_observed,
        InternationalMetadata.of(assumed.international).last_observed,
        update.updated_to,
    ]
    return replace(
        base,
        credits=["headline"] if base.sample else sorted({*base.credits, *credits}),
        observed_to=max(year or 0 for year in last_years),
        updated_to=update.updated_to,
        updated_with=update.updated_with,
    )
