"""Check a scenario: its accounts, sums and signs, and whether it is plausible.

What is wrong or impossible stops the run. What is unusual is a warning, listed with the fallbacks.
"""

import argparse
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from suikei.checks import accounts
from suikei.checks import results as plausible
from suikei.checks.assumptions import check_assumptions
from suikei.checks.continuity import check_first_year, check_main_course
from suikei.checks.levers import check_levers
from suikei.checks.ranges import Judge
from suikei.checks.scenario_names import (
    check_inflow_name,
    check_named_settings,
    check_scenario_name,
)
from suikei.checks.settings import (
    check_added_migrants,
    check_local_fertility,
    check_size_power,
    check_weights,
)
from suikei.checks.what_if import check_main_scenario
from suikei.language import _, listed
from suikei.notes import collected, fallback, warn
from suikei.runs import results
from suikei.settings.parse import from_argument
from suikei.settings.schema import Settings
from suikei.settings.warnings import same_as_main
from suikei.tables.cube import Cube
from suikei.tables.files import read_json, read_metadata, write_json
from suikei.tables.metadata import BuildNotes, Provenance
from suikei.tables.tidy import read_table
from suikei.workflow import commands, script, stored


class Results(NamedTuple):
    """The results of one level of areas."""

    population: Cube
    components: Cube | None


def read_levels(args: argparse.Namespace) -> list[Results]:
    """From the prefectures down to the smallest areas that were projected."""
    paths = [(args.prefectures, args.prefecture_components), (args.population, args.components)]
    return [
        Results(Cube.read(population), components and Cube.read(components))
        for population, components in paths
        if population
    ]


def gaps(args: argparse.Namespace, levels: list[Results]) -> Iterator[accounts.Gap]:
    """Each level's accounts, the base, and each level's sums against the one above."""

    def alike(path: Path, other: Cube) -> Cube:
        cube = Cube.read(path)
        is_split = len(other.axes["nationality"]) > 1
        return cube if is_split else results.without_nationality(cube)

    for population, components in reversed(levels):
        if components:
            yield from accounts.of_accounts(population, components)
    yield from accounts.of_base(levels[0].population, alike(args.base, levels[0].population))
    if args.control:
        largest = next(level.components for level in levels if level.components)
        yield from accounts.of_parents(largest, alike(args.control, largest))
        for parents, children in pairwise(levels):
            sums = Cube.read(args.sums) if args.sums else parents.population
            yield from accounts.of_parents(children.population, sums)


def judge_plausibility(args: argparse.Namespace, settings: Settings, levels: list[Results]) -> None:
    """Warn of the unusual in the settings, assumptions and results, and stop at the impossible."""
    judge, prefectures = Judge(), levels[0]
    scenario = args.output.parent.name
    if scenario == "medium":
        check_main_scenario(settings)
    elif args.same_as_medium:
        warn("same_as_main", same_as_main(scenario))
    check_named_settings(scenario, settings)
    check_weights(settings)
    check_size_power(settings)
    for cube in (level.population for level in reversed(levels)):
        check_added_migrants(settings.local, cube.axes, cube["population"][0], judge)
    check_local_fertility(settings.local, judge)
    check_levers(settings.local, prefectures.population.axes["year"][-1])
    if args.fertility and args.mortality and args.international:
        assumed = stored.read(args)
        check_assumptions(assumed, judge)
        check_scenario_name(scenario, assumed)
        if args.medium_international:
            check_inflow_name(scenario, assumed.international, Cube.read(args.medium_international))
    judge.stop_if_impossible()
    plausible.check_results(prefectures.population, judge)
    if prefectures.components:
        plausible.check_update(prefectures.components, judge)
    if args.adjustment:
        size = pd.read_csv(args.adjustment, dtype={"region": str}, encoding="utf-8")
        plausible.check_adjustment(size, settings.adjustment.warn_above, judge)
    if args.indicators and args.observed and not settings.migration.closed:
        both = read_table(args.indicators), read_table(args.observed)
        plausible.check_against_observed(*both, judge)
        check_first_year(*both, settings, judge)
        if scenario == "medium":
            check_main_course(*both, judge)
    judge.stop_if_impossible()


def main(args: argparse.Namespace) -> None:
    settings = from_argument(args.settings)
    levels = read_levels(args)
    population = levels[-1].population
    passed = accounts.verdict(gaps(args, levels), str(args.population))
    with collected() as noted:
        judge_plausibility(args, settings, levels)
        for _role, name in args.left_out:
            fallback(
                "The optional file {name} is not there, so its figures are not used.",
                name=name,
            )
    builds = [args.base, args.fertility, args.mortality, args.international, *args.builds]
    steps = [BuildNotes.of(read_json(args.checked_inputs))] if args.checked_inputs else []
    steps += [BuildNotes.of(read_metadata(path)) for path in builds if path]
    steps += [
        BuildNotes.of(population),
        BuildNotes(fallbacks=noted.fallbacks, warnings=noted.warnings),
    ]
    script.log.info(_("Passed: {checks}.", checks=listed(check["name"] for check in passed)))
    write_json(commands.verdict(Provenance.of(population), passed, steps, settings), args.output)


if __name__ == "__main__":
    parser = commands.step_parser(
        "check",
        __doc__,
        _("the verdict, as .json"),
        optional="fertility mortality international observed",
    )
    parser.add_argument("--population", type=Path, required=True)
    parser.add_argument("--components", type=Path, required=True)
    parser.add_argument(
        "--medium-international", type=Path, help=_("the main projection's, to compare with")
    )
    parser.add_argument(
        "--same-as-medium", action="store_true", help=_("the scenario changes no setting")
    )
    parser.add_argument(
        "--left-out",
        nargs=2,
        action="append",
        default=[],
        metavar=("INPUT", "FILE"),
        help=_("an optional file that is not there"),
    )
    parser.add_argument("--builds", type=Path, nargs="*", default=[], help=_("other stored steps"))
    script.add_outputs_of(parser, "check_inputs", "checked-inputs")
    script.add_outputs_of(parser, "adjust", "indicators", "adjustment")
    parser.add_argument(
        "--control", type=Path, help=_("what the regions must add up to, if adjusted")
    )
    parser.add_argument("--prefectures", type=Path, help=_("for municipalities: their prefectures"))
    parser.add_argument("--prefecture-components", type=Path, help=_("and those prefectures' own"))
    parser.add_argument(
        "--sums", type=Path, help=_("what municipalities.py wrote, if not the same")
    )
    script.run(main, parser)
