"""Write a population vision (人口ビジョン) for each area.

It is a workbook, a live worksheet and a CSV, named by the area's code.

Each kind of assumption is given once for each scenario that --scenarios names, in that order. The
first is `medium`; each of the others has targets for one of the areas.
"""

import argparse
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from suikei import notes
from suikei.assumptions.municipal.build import report_caveats
from suikei.assumptions.municipal.stored import from_cube
from suikei.checks.levers import check_goal, check_levers, check_vision_settings
from suikei.checks.ranges import Judge
from suikei.checks.scenario_names import check_named_targets, check_scenario_name
from suikei.checks.settings import (
    check_added_migrants,
    check_local_fertility,
    check_vision_fertility,
)
from suikei.checks.shown_tables import check_shown_tables
from suikei.checks.what_if import check_damping
from suikei.errors import InputError
from suikei.evaluation.town_ranges import PastErrors
from suikei.language import _, localised
from suikei.projection.migration_models import MODELS
from suikei.publish import household_counts, vision, worksheet
from suikei.runs import households
from suikei.runs.vision import Vision
from suikei.runs.vision_paths import ScenarioPaths, build_visions
from suikei.settings.parse import from_argument, overridden
from suikei.settings.schema import Settings
from suikei.sources.credits import editions
from suikei.sources.cutoff import known_at
from suikei.tables.cube import Cube
from suikei.tables.files import read_json
from suikei.tables.geography import NAMES, NATION, by_parent, concerns, lineage, prefecture_of
from suikei.tables.metadata import BuildNotes, Provenance, TownsMetadata, VisionMetadata
from suikei.tables.tidy import Inputs, read_table
from suikei.workflow import commands, inputs, script, stored

BUILDS = ("base", "fertility", "mortality", "international", "migration")
OPTIONAL = ("between", "update", "towns")


def main(args: argparse.Namespace) -> None:
    settings = from_argument(args.settings)
    read_towns, read_assumptions = (
        cache(Cube.read),
        cache(lambda *paths: stored.read(argparse.Namespace(**dict(paths)))),
    )
    scenarios, names = {}, dict(NAMES[settings.language])
    for i, name in enumerate(args.scenarios):
        paths = {step: _of_scenario(args, step, i) for step in (*BUILDS, *OPTIONAL)}
        towns = (path := paths.pop("towns")) and read_towns(path)
        of_scenario = overridden(
            settings,
            settings.scenarios.get(name) or {},
            _("settings of scenario {name}", name=name),
        )
        if of_scenario.migration.closed:
            paths["update"] = None
        if not MODELS[of_scenario.migration.model].needs_origins:
            paths["between"] = None
        scenarios[name] = ScenarioPaths(
            read_assumptions(*paths.items()), of_scenario, from_cube(towns) if towns else {}
        )
        names |= TownsMetadata.of(towns).names if towns else {}
    visions = build_visions(names, scenarios, settings)
    for i, area in enumerate(visions):
        family = scenarios["medium"].towns.get(prefecture_of(area.codes[0]))
        credited = editions(Provenance.of(family.base).credits if family else [])
        targets_only = _with_targets_only(area.codes, scenarios, args)
        follows = bool(family and family.first_step.any())
        metadata = VisionMetadata(targets_only, credited.get("register", []), follows)
        visions[i] = area.with_metadata(metadata)
    tables = known_at(inputs.load(args), settings.data_cutoff)
    published = args.prefectures and vision.published_persons(
        settings.areas_in_visions,
        Cube.read(args.prefectures),
        args.municipalities and Cube.read(args.municipalities),
    )
    checks = read_json(args.checks) if args.checks else {}
    of_towns = BuildNotes.of(read_towns(args.towns[0]) if args.towns else {})
    last_year = max((area.paths["baseline"].years[-1] for area in visions), default=0)
    with notes.collected() as of_shown:
        base = _base_of_towns(scenarios["medium"])
        check_shown_tables(tables, judge := Judge(), settings.areas_in_visions, base)
        _check_aims(visions, scenarios, settings)
    judge.stop_if_impossible()
    with notes.collected() as of_homes:
        homes = args.prefectures and _households(args, scenarios["medium"], tables, settings)
    _add_fallbacks(checks, of_towns.fallbacks, of_homes)
    warnings = of_towns.warnings + of_shown.warnings + of_homes.warnings
    warnings += _upheavals(scenarios["medium"], settings, names)
    _add_warnings(checks, scenarios, warnings, settings, last_year)
    intervals = read_table(args.intervals) if args.intervals else None
    errors = args.town_errors and PastErrors.read(args.town_errors)
    vision.write(
        args.output, visions, tables, settings, checks, published, intervals, errors, homes
    )
    worksheet.write(args.output, visions, settings)


def _households(
    args: argparse.Namespace, medium: ScenarioPaths, tables: Inputs, settings: Settings
) -> pd.DataFrame:
    """The baseline's, as households.py gives them. A run may have no towns but these."""
    parents = sorted(set(by_parent(settings.areas_in_visions)) - {NATION})
    check_damping(settings)
    towns = medium.people_in(parents) if parents else None
    levels = households.project(tables, settings, Cube.read(args.prefectures), towns)
    return household_counts.table(levels, settings, [])


def _base_of_towns(medium: ScenarioPaths) -> pd.DataFrame | None:
    """Their totals, by (year, town)."""
    totals = [
        pd.DataFrame(base.counts.sum(axis=(0, 1, 2))[None], [base.year], base.regions)
        for base in (each.base for each in medium.towns.values())
    ]
    return pd.concat(totals, axis="columns") if totals else None


def _check_aims(
    visions: list[Vision], scenarios: dict[str, ScenarioPaths], settings: Settings
) -> None:
    """No other job may see a scenario that only visions show."""
    check_vision_fertility(settings.vision, Judge())
    for name, scenario in scenarios.items():
        check_scenario_name(name, scenario.assumed)
        check_named_targets(name, scenario.settings.local)
    for area in visions:
        if area.goal:
            check_goal(area.name, area.goal.population, area.paths["baseline"].people[0].sum())


def _add_fallbacks(checks: dict[str, Any], of_towns: list[str], of_homes: notes.Notes) -> None:
    """Those of the smallest areas come first."""
    on_households = [*map(localised, of_homes.fallbacks)]
    every = [*on_households, *map(localised, of_towns), *checks.get("fallbacks", [])]
    checks["fallbacks"], checks["on_households"] = list(dict.fromkeys(every)), on_households
    checks["regions_of"] = {localised(text): own for text, own in of_homes.regions_of.items()}


def _with_targets_only(
    codes: list[str], scenarios: dict[str, ScenarioPaths], args: argparse.Namespace
) -> list[str]:
    """Those that differ from `medium` in nothing but the targets that the area's page states."""
    stated = {area for code in codes for area in lineage(code)}
    besides = {
        name: (
            [_of_scenario(args, step, i) for step in (*BUILDS, *OPTIONAL)],
            scenario.settings.migration,
            scenario.settings.adjustment,
            {c: local for c, local in scenario.settings.local.items() if c not in stated},
        )
        for i, (name, scenario) in enumerate(scenarios.items())
    }
    return [name for name in besides if besides[name] == besides["medium"]]


def _upheavals(
    medium: ScenarioPaths, settings: Settings, names: dict[str, str]
) -> list[notes.NamedWarning]:
    """Of the visions' own towns, where no tables of towns are published to warn of all."""
    caveats = {code: own for each in medium.towns.values() for code, own in each.caveats.items()}
    with notes.collected() as noted:
        if not settings.municipalities.tables:
            report_caveats(
                {c: caveats[c] for c in settings.areas_in_visions if c in caveats}, names
            )
    return noted.warnings


def _add_warnings(
    checks: dict[str, Any],
    scenarios: dict[str, ScenarioPaths],
    of_towns: list[notes.NamedWarning],
    settings: Settings,
    last_year: int,
) -> None:
    """Of the targets of every path, and of the towns' own inputs. Towns that only visions show are
    checked nowhere else."""
    with notes.collected() as noted:
        check_vision_settings(settings.vision, last_year)
    of_targets = {name: _of_targets(scenario, last_year) for name, scenario in scenarios.items()}
    of_scenarios = [
        found | {"message": f"scenarios.{name}.{found['message']}"}
        for name, own in of_targets.items()
        for found in own
        if found not in of_targets["medium"]
    ]
    every = [*noted.warnings, *of_targets["medium"], *of_scenarios, *of_towns]
    shown = [w for w in every if concerns(w.get("regions", []), settings.areas_in_visions)]
    notes.add_warnings(checks, shown, settings.accept)


def _of_targets(scenario: ScenarioPaths, last_year: int) -> list[notes.NamedWarning]:
    """Each starts with its setting under `local`."""
    local, towns = scenario.settings.local, [each.base for each in scenario.towns.values()]
    with notes.collected() as noted:
        check_levers(local, last_year)
        check_local_fertility(local, Judge())
        for base in (scenario.assumed.base, *towns):
            check_added_migrants(local, base.axes, base.counts, Judge())
    return noted.warnings


def _of_scenario(args: argparse.Namespace, step: str, i: int) -> Path | None:
    paths = getattr(args, step)
    if len(paths) not in (0, 1, len(args.scenarios)):
        raise InputError("Give --{step} once, or once for each of --scenarios.", step=step)
    return paths[i % len(paths)] if paths else None


if __name__ == "__main__":
    parser = commands.step_parser("visions", __doc__, _("a folder"))
    parser.add_argument("--scenarios", nargs="+", default=["medium"], help=_("their names"))
    for step in (*BUILDS, *OPTIONAL):
        parser.add_argument(
            f"--{step}", type=Path, nargs="+", default=[], required=step in BUILDS, metavar="FILE"
        )
    parser.add_argument("--checks", type=Path, help=_("what check.py wrote for `medium`"))
    script.add_outputs_of(parser, "intervals", "intervals")
    parser.add_argument(
        "--town-errors",
        type=Path,
        help=_("resources/town_errors.csv, or backtest.py's --town-errors"),
    )
    for name in ("prefectures", "municipalities"):
        parser.add_argument(
            f"--{name}", type=Path, help=_("the population of `medium`, to round as its tables do")
        )
    script.run(main, parser)
