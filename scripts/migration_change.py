"""Describe how migration changed between the last two periods, by Suzuki's adjustment matrix.

Each figure is a rate of the later period over the same rate of the earlier one. It is empty
where that was not observed, or rests on less than one person.
"""

import argparse

import numpy as np

from suikei.assumptions.internal.over_time import require_two_periods, stage
from suikei.errors import InputError
from suikei.language import _
from suikei.projection.adjustment_matrix import adjustment_matrix
from suikei.tables.cube import Cube
from suikei.tables.metadata import FlowsMetadata
from suikei.tables.tidy import to_table, write_table
from suikei.workflow import commands, script


def main(args: argparse.Namespace) -> None:
    flows = Cube.read(args.migration)
    require_two_periods(flows)
    metadata = FlowsMetadata.of(flows)
    if not metadata.is_gross:
        raise InputError(
            "Suzuki's adjustment matrix needs migrants in and out, and censuses give only the "
            "net. Give inputs.moves_by_age, or their totals in inputs.history."
        )
    earlier, latest = stage(flows, "earlier"), stage(flows, "latest")
    change = adjustment_matrix(earlier, latest)
    # Foreigners' earlier period is a copy of the later one, unless it was observed.
    is_observed = ~np.isclose(earlier.arriving, latest.arriving).all(axis=(1, 2, 3), keepdims=True)
    # With moves by age, both periods have that one year's rates of leaving.
    has_leavers = is_observed & (earlier.leaving >= 1) & (not metadata.has_ages)
    table = to_table(
        {key: labels for key, labels in flows.axes.items() if key != "stage"},
        out_migration=np.where(has_leavers, change.out_migration, np.nan),
        arrival_share=np.where(is_observed & (earlier.arriving >= 1), change.arrival_share, np.nan),
    )
    write_table(table, args.output)


if __name__ == "__main__":
    script.run(
        main, commands.step_parser("migration_change", __doc__, _("a .csv or .parquet file"))
    )
