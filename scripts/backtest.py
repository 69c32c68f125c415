"""Project from past censuses with what was known then, and score against the later censuses.

The user's settings, each migration model that the data allows and any other candidates stand beside
plain cohort change ratios. Errors are in per cent.
"""

import argparse
from pathlib import Path

import pandas as pd

from suikei import notes
from suikei.checks.ranges import Judge
from suikei.checks.shown_tables import check_shown_tables
from suikei.evaluation import backtest, census_test, households, town_backtest
from suikei.evaluation.past import Past
from suikei.evaluation.town_ranges import PastErrors
from suikei.evaluation.trajectories import coverage
from suikei.language import _
from suikei.projection.migration_models import MODELS
from suikei.settings.parse import from_argument
from suikei.sources.cutoff import known_at
from suikei.tables.metadata import Provenance
from suikei.tables.tidy import write_table
from suikei.workflow import commands, inputs, script


def main(args: argparse.Namespace) -> None:
    settings = from_argument(args.settings)
    known, test_year = (
        known_at(inputs.load(args), settings.data_cutoff),
        settings.backtest.test_census,
    )
    with notes.collected() as noted:
        check_shown_tables(known, judge := Judge())
    judge.stop_if_impossible()
    for warning in (w for w in noted.warnings if w["name"] not in settings.accept):
        script.log.warning("%s [%s]", warning["message"], warning["name"])
    past = Past(known_at(known, test_year and test_year - 1))
    models = backtest.candidates(past, settings)
    errors, covered, covered_by_horizon = [], [], []
    for basis in ("share", "count"):
        errors += backtest.errors(
            "baseline", basis, backtest.trials(past, settings, basis, is_baseline=True)
        )
        trials = {name: backtest.trials(past, each, basis) for name, each in models.items()}
        if settings.backtest.every_model:
            trials["average"] = backtest.averaged(
                [trials[name] for name in trials if name in MODELS]
            )
        for name, found in trials.items():
            errors += backtest.errors(name, basis, found)
    if "municipal_census" in past.inputs:
        for name, candidate in models.items():
            errors += backtest.municipal_errors(name, backtest.municipal_trials(past, candidate))
    if "default" in models and (args.coverage or args.ranges):
        if settings.ranges.method == "trajectories":
            outcomes = coverage.outcomes(past, settings)
            covered, covered_by_horizon = (
                coverage.by_origin(outcomes),
                coverage.by_horizon(outcomes),
            )
        else:
            covered = backtest.coverage(backtest.trials(past, settings, "share"))
    for name, candidate in models.items():
        if name == "default" or candidate.households != settings.households:
            errors += households.errors(past, name, candidate)
    fitted = []
    if "municipal_census" in past.inputs and "default" in models:
        towns = [backtest.municipal_trial(past, settings, o, None) for o in past.origins(settings)]
        errors += town_backtest.errors("default", towns)
        of_totals = town_backtest.errors_of_totals(towns)
        outcomes = town_backtest.outcomes(of_totals)
        covered += town_backtest.held_by_origin(outcomes)
        covered_by_horizon += town_backtest.held_by_horizon(outcomes)
        fitted = list(zip(*PastErrors.fit(of_totals), strict=True))
    tested = census_test.scores(known, settings) if args.test and "default" in models else []
    is_sample = any(Provenance.of(table).sample for table in known.values())
    notice = {"note": notes.SAMPLE_NOTICE} if is_sample else {}
    for rows, columns, path in (
        (errors, backtest.ERROR_COLUMNS, args.output),
        (backtest.against_official(past, models), backtest.OFFICIAL_COLUMNS, args.official),
        (covered, backtest.COVERAGE_COLUMNS, args.coverage),
        (covered_by_horizon, coverage.COLUMNS, args.ranges),
        (tested, census_test.COLUMNS, args.test),
        (fitted, list(PastErrors._fields), args.town_errors),
    ):
        if path:
            write_table(pd.DataFrame(rows, columns=columns).round(4).assign(**notice), path)


if __name__ == "__main__":
    parser = commands.step_parser("backtest", __doc__, _("the errors, as .csv"))
    parser.add_argument(
        "--official", type=Path, help=_("also write ours beside the official errors")
    )
    parser.add_argument("--coverage", type=Path, help=_("also write how often the ranges held"))
    parser.add_argument("--ranges", type=Path, help=_("also write that by horizon, area and side"))
    parser.add_argument(
        "--test", type=Path, help=_("also write the errors at backtest.test_census")
    )
    parser.add_argument(
        "--town-errors", type=Path, help=_("also write the errors behind towns' ranges")
    )
    script.run(main, parser)
