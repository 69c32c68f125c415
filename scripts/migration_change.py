"""Describe how migration changed between the last two periods, by Suzuki's adjustment matrix.

Each figure is a rate of the later period over the same rate of the earlier one.
"""

import argparse
from pathlib import Path

from suikei.assumptions.internal.over_time import require_two_periods, stage
from suikei.errors import InputError
from suikei.language import _
from suikei.projection.adjustment_matrix import adjustment_matrix
from suikei.tables.cube import Cube
from suikei.tables.tidy import to_table, write_table
from suikei.workflow import script


def main(args: argparse.Namespace) -> None:
    flows = Cube.read(args.migration)
    require_two_periods(flows)
    if not flows.attrs["is_gross"]:
        raise InputError(
            _(
                "Suzuki's adjustment matrix needs migrants in and out, and censuses give only the "
                "net. Give inputs.moves_by_age, or their totals in inputs.history."
            )
        )
    change = adjustment_matrix(stage(flows, "earlier"), stage(flows, "latest"))
    axes = {key: labels for key, labels in flows.axes.items() if key != "stage"}
    table = to_table(axes, out_migration=change.out_migration, arrival_share=change.arrival_share)
    if flows.attrs.get("has_ages"):
        table["out_migration"] = float("nan")
        script.log.info(
            _(
                "Both periods have the rates of leaving of inputs.moves_by_age, so out_migration "
                "is left empty."
            )
        )
    write_table(table, args.output)


if __name__ == "__main__":
    parser = script.parser(__doc__)
    parser.add_argument(
        "--migration", type=Path, required=True, help=_("what {step}.py wrote", step="migration")
    )
    parser.add_argument("--output", type=Path, required=True, help=_("a .csv or .parquet file"))
    script.run(main, parser)
