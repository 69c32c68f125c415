"""Check the inputs against each other, before anything is projected. Fail at the impossible."""

import argparse

from suikei import notes
from suikei.checks.inputs import check_inputs
from suikei.language import _
from suikei.settings.parse import from_argument
from suikei.sources.cutoff import known_at
from suikei.tables.files import write_json
from suikei.workflow import commands, inputs, script


def main(args: argparse.Namespace) -> None:
    settings = from_argument(args.settings)
    known = known_at(inputs.load(args), settings.data_cutoff)
    with notes.collected() as noted:
        check_inputs(known, settings)
    write_json({"warnings": noted.warnings}, args.output)


if __name__ == "__main__":
    script.run(main, commands.step_parser("check_inputs", __doc__, _("the warnings, as .json")))
