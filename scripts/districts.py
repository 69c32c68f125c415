"""Project a town and its districts from its own register, and test the method on its past."""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from suikei import notes
from suikei.assumptions.districts.boundaries import check_unapplied
from suikei.assumptions.districts.build import build_register, with_planned
from suikei.assumptions.districts.estates import check_estates, read_estates
from suikei.assumptions.districts.register import Register
from suikei.checks import accounts
from suikei.evaluation.districts import errors_of, scores, try_on_past
from suikei.language import _
from suikei.runs.district_results import ACTUAL, future_dates, on_districts, results_table
from suikei.runs.districts import BIRTH_PATHS, YEARS_OF_CHANGE, DistrictRun, Projected
from suikei.settings.parse import from_argument
from suikei.settings.schema import Settings
from suikei.tables.cube import Cube
from suikei.tables.district_names import respelled
from suikei.tables.files import write_json
from suikei.tables.geography import REMAINDER, district_code
from suikei.tables.metadata import DistrictsMetadata, Provenance, RegisterMetadata
from suikei.tables.tidy import source_of, with_metadata, write_table
from suikei.workflow import commands, inputs, script

ANY_TOWN = "00000"  # a register need not say its town's code
WHOLE_TOWN = "全域"  # nor its name
USUAL_BIRTHS_CHANGE = (0.005, 0.08)


def gaps(register: Register, names: list[str], path: Projected) -> Iterator[accounts.Gap]:
    """Signs, and the districts against their town."""
    districts = on_districts(path.districts, register, names)
    town = on_districts(path.town, replace(register, districts=[REMAINDER]), [])
    axes: dict[str, list[Any]] = {
        "year": [day.year for day in future_dates(register, len(town))],
        "sex": register.sexes,
        "age": register.published_ages,
    }
    codes = [district_code(ANY_TOWN, name) for name in (*names, REMAINDER)]
    children = Cube(axes | {"region": codes}, {"population": districts})
    yield from accounts.of_population(children)
    yield from accounts.of_parents(
        children, Cube(axes | {"region": [ANY_TOWN]}, {"population": town})
    )


def say_how_far_tested(tested: int, years: int) -> None:
    if not tested:
        notes.fallback(
            "The register's past is too short to test the method, so there are no ranges."
        )
    elif tested < years:
        notes.fallback(
            "The register's past tests the method only {years} year(s) ahead, so later years have "
            "no ranges.",
            years=tested,
        )


def check_settings(settings: Settings, latest: str) -> None:
    if settings.data_cutoff and settings.data_cutoff < int(latest[:4]):
        notes.warn(
            "later_data_unused",
            "data_cutoff is {year}, so the registers up to {date} are not all used. Drop it, "
            "unless this run is a test.",
            year=settings.data_cutoff,
            date=latest,
        )
    change = settings.districts.births_change
    if change and not USUAL_BIRTHS_CHANGE[0] <= change <= USUAL_BIRTHS_CHANGE[1]:
        notes.warn(
            "district_setting",
            "districts.births_change is {change:g}, so after ten years low births are {fall:.1%} "
            "below medium. It is a share for each year: 0.03 is 3% a year.",
            change=change,
            fall=1 - (1 - change) ** YEARS_OF_CHANGE,
        )


def former_districts(table: pd.DataFrame, names: list[str]) -> list[str]:
    return sorted({*table["district"].unique()} - {*names, "", REMAINDER})


def main(args: argparse.Namespace) -> None:
    settings = from_argument(args.settings)
    own = settings.districts
    with notes.collected() as noted:
        tables = commands.read_inputs(args, settings)
        table = inputs.needed(tables, "town_register")
        known = [*table["district"].unique()]
        if (changes := tables.get("district_changes")) is not None:
            changes = respelled(changes, known)
            known += [*changes["new_district"]]
        register, names = build_register(table, changes, own.first_year, settings.data_cutoff)
        years = ceil(own.years / register.published_step) * register.published_step
        base, steps, estates = register.dates[-1], years // register.step, []
        if "estates" in tables:
            planned = respelled(tables["estates"], known)
            register, names = with_planned(register, names, changes, planned)
            estates = read_estates(planned, names, (base.year, base.year + years), own)
            check_estates(estates, register.counts[-1].sum(), own, source_of(planned))
        if changes is not None:
            check_unapplied(changes, table, [*planned["district"]] if "estates" in tables else [])
        check_settings(settings, max(table["date"].unique()))
        paths = {}
        for variant, sign in BIRTH_PATHS.items():
            run = DistrictRun(register, steps, sign * own.births_change)
            paths[variant] = run.with_estates(run.project(), estates, own.share_from_outside)
        trials = try_on_past(register, steps)
        errors = errors_of(trials)
        tested = max(map(int, errors.get("total", {})), default=0)
        say_how_far_tested(tested, years)
        results = results_table(register, names, {name: p.districts for name, p in paths.items()})
        is_base = results["date"] == base.isoformat()
        rest = results["population"][is_base & (results["district"] == REMAINDER)].sum()
        if rest and names:
            notes.note(
                "{count:,.0f} people are in no named district, and are shown as {name}.",
                count=rest,
                name=REMAINDER,
            )

    found, published = (
        each.groupby("date", observed=True)["population"].sum().rename(str)
        for each in (results[results["variant"] == ACTUAL], table)
    )
    missed = np.asarray(found - published[found.index])
    of_past = accounts.Gap(
        "base", _("the districts miss their town"), missed, {"year": [*found.index]}
    )
    of_paths = [gap for path in paths.values() for gap in gaps(register, names, path)]
    passed = accounts.verdict(iter([of_past, *of_paths]), source_of(table))

    is_sample = own.sample or any(Provenance.of(each).sample for each in tables.values())
    provenance = Provenance(is_sample, notes.SAMPLE_TOWN_NOTICE if is_sample else "")
    built = commands.build_notes(noted, tables, settings)
    records = (
        provenance,
        RegisterMetadata.of(table),
        built,
        DistrictsMetadata(tested, former_districts(table, names)),
    )
    write_table(with_metadata(results, *records), args.output)
    notice = {"note": provenance.notice} if provenance.sample else {}
    if args.population:
        medium = results[is_base | (results["variant"] == "medium")]
        if not names:
            medium = medium.assign(district=RegisterMetadata.of(table).town or WHOLE_TOWN)
        write_table(medium.drop(columns="variant").assign(**notice), args.population)
    if args.backtest:
        write_table(scores(trials).assign(**notice), args.backtest)
    if args.errors:
        write_json({**notice, **errors}, args.errors)
    verdict = commands.verdict(provenance, passed, [built], settings)
    if args.checks:
        write_json(verdict, args.checks)


if __name__ == "__main__":
    parser = commands.step_parser("districts", __doc__)
    parser.add_argument("--population", type=Path, help=_("also write the medium path, as .csv"))
    parser.add_argument("--backtest", type=Path, help=_("also write its past errors, as .csv"))
    parser.add_argument("--errors", type=Path, help=_("also write what gives ranges, as .json"))
    parser.add_argument("--checks", type=Path, help=_("the verdict, as .json"))
    script.run(main, parser)
