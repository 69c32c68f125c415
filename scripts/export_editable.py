"""Write one national assumption as a plain workbook. Edited, it can be given back as that input."""

import argparse
from pathlib import Path
from typing import Any

from suikei.language import _, in_both, localised, term
from suikei.publish.labels import Words
from suikei.publish.parts import notice_for
from suikei.publish.sheets import Table, write_book
from suikei.settings.parse import from_argument
from suikei.settings.roles import EDITABLE, ROLES
from suikei.tables.cube import Cube
from suikei.tables.geography import NATION
from suikei.tables.metadata import FertilityMetadata, InternationalMetadata, Provenance
from suikei.tables.tidy import TOTAL, to_table
from suikei.workflow import commands, script


def main(args: argparse.Namespace) -> None:
    cube, measure = Cube.read(args.assumption), ROLES[args.name].measures
    if "region" in cube.axes:
        axes = {key: each for key, each in cube.axes.items() if key != "region"}
        values = cube.select(region=[NATION])[measure][..., 0]
    elif args.name == "foreign_inflow":
        last = max(
            InternationalMetadata.of(cube).rates_after or cube.axes["year"][-1],
            cube.axes["year"][0],
        )
        cube = cube.select(year=[year for year in cube.axes["year"] if year <= last])
        axes, values = {key: cube.axes[key] for key in ("year", "sex")}, cube[measure].sum(axis=-1)
    else:
        axes, values = {key: cube.axes[key] for key in ("sex", "age")}, cube[measure][0]
    if axes.get("nationality") == [TOTAL] and not FertilityMetadata.of(cube).is_for_all_women:
        axes["nationality"] = ["japanese"]  # the vital-statistics rates, applied to all
    table = to_table(axes, **{measure: values})
    words = Words(from_argument(args.settings))

    def in_words(cell: Any) -> Any:
        return localised(term(cell), words.language) if isinstance(cell, str) else cell

    rows = [
        [*map(in_words, row)] for row in zip(*(table[key].tolist() for key in table), strict=True)
    ]
    number_format = "#,##0.0" if measure == "net_migrants" else "0.000000"
    name, role = EDITABLE[args.name].title, f"inputs.{args.name}"
    sheet = Table(
        localised(in_both(args.name, name), words.language),
        localised(in_both(role, f"{name}（{role}）"), words.language),
        [[*map(in_words, table)]],
        rows,
        len(axes),
        number_format,
    )
    notice = max(notice_for(words, Provenance.of(each)) for each in (Cube.read(args.base), cube))
    write_book([sheet], args.output, words.language, notice)


if __name__ == "__main__":
    parser = commands.step_parser("export_editable", __doc__, _("an .xlsx file"))
    parser.add_argument(
        "name", choices=EDITABLE, help=_("the input that the workbook can serve as")
    )
    parser.add_argument("--assumption", type=Path, required=True, help=_("what that step wrote"))
    script.run(main, parser)
