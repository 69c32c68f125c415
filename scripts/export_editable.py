"""Write one national assumption as a plain workbook. Edited, it can be given back as that input."""

import argparse
from pathlib import Path

from suikei.language import _
from suikei.publish.sheets import Table, write_book
from suikei.tables.cube import Cube
from suikei.tables.regions import NATION
from suikei.tables.tidy import to_table
from suikei.workflow import script
from suikei.workflow.editable import EDITABLE


def main(args: argparse.Namespace) -> None:
    cube, measure = Cube.read(args.assumption), EDITABLE[args.name].measure
    if "region" in cube.axes:
        axes, values = (
            {key: each for key, each in cube.axes.items() if key != "region"},
            cube.select(region=[NATION])[measure][..., 0],
        )
    elif args.name == "foreign_inflow":
        last = max(cube.attrs["rates_after"] or cube.axes["year"][-1], cube.axes["year"][0])
        cube = cube.select(year=[year for year in cube.axes["year"] if year <= last])
        axes, values = {key: cube.axes[key] for key in ("year", "sex")}, cube[measure].sum(axis=-1)
    else:
        axes, values = {key: cube.axes[key] for key in ("sex", "age")}, cube[measure][0]
    table = to_table(axes, **{measure: values})
    notice = Cube.read(args.base).attrs.get("notice", "")
    rows = [list(row) for row in zip(*(table[column].tolist() for column in table), strict=True)]
    number_format = "#,##0.0" if measure == "net_migrants" else "0.000000"
    sheet = Table(args.name, f"inputs.{args.name}", [list(table)], rows, len(axes), number_format)
    write_book([sheet], args.output, "en", notice)


if __name__ == "__main__":
    parser = script.parser(__doc__)
    parser.add_argument(
        "name", choices=EDITABLE, help=_("the input that the workbook can serve as")
    )
    parser.add_argument("--assumption", type=Path, required=True, help=_("what that step wrote"))
    parser.add_argument(
        "--base", type=Path, required=True, help=_("what {step}.py wrote", step="base")
    )
    parser.add_argument("--output", type=Path, required=True, help=_("an .xlsx file"))
    script.run(main, parser)
