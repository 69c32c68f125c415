"""Backtest these settings, and fit the size of their errors by horizon and region size."""

import argparse

from suikei.evaluation import backtest, intervals
from suikei.evaluation.past import Past
from suikei.language import _
from suikei.projection.migration_models import MODELS
from suikei.settings.parse import from_argument, overridden
from suikei.sources.cutoff import known_at
from suikei.tables.files import write_json
from suikei.tables.metadata import FlowsMetadata
from suikei.workflow import commands, inputs, script


def main(args: argparse.Namespace) -> None:
    settings = from_argument(args.settings)
    past = Past(known_at(inputs.load(args), settings.data_cutoff))
    flows = past.assumptions(settings, past.origins(settings)[0]).flows
    needs_origins = MODELS[settings.migration.model].needs_origins
    if needs_origins and flows and not FlowsMetadata.of(flows).has_origins:
        script.log.warning(
            _("Past flows have no origins, so the pool model's errors stand for Rogers'.")
        )
        settings = overridden(settings, {"migration": {"model": "pool"}}, "settings")
    errors = backtest.errors_by_group(backtest.trials(past, settings, "share"))
    write_json(
        {group: intervals.fit(each)._asdict() for group, each in errors.items()}, args.output
    )


if __name__ == "__main__":
    script.run(main, commands.step_parser("past_errors", __doc__, _("a .json file")))
