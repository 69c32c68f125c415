"""Read published or tidy files into one tidy table.

The layout is recognised by content. Figures are checked against the totals printed with them, and
written as published, without imputing.
"""

import argparse
import json
import sys
from dataclasses import replace
from pathlib import Path

from suikei.errors import InputError
from suikei.language import _, listed, term
from suikei.settings.roles import ROLES
from suikei.sources import credits
from suikei.sources.file_options import FileOptions
from suikei.sources.metadata import IngestMetadata
from suikei.sources.read import read_files
from suikei.sources.requirements import read_as
from suikei.tables.tidy import update_metadata, write_table
from suikei.workflow import script

STATEMENTS = ("measure", "unit", "year", "nationality")


def main(args: argparse.Namespace) -> None:
    """A fault in one table does not hide those of the next."""
    if not args.also:
        return ingest(args)
    has_failed = False
    for table in [args, *args.also]:
        try:
            ingest(table)
        except InputError as error:
            script.log.error("%s", error, extra={"output": table.output})
            has_failed = True
    if has_failed:
        sys.exit(1)


def ingest(args: argparse.Namespace) -> None:
    of_all = {name: getattr(args, name) for name in STATEMENTS}
    stated = {
        path: FileOptions.from_words(str(path), **of_all | args.stated.get(path.as_posix(), {}))
        for path in args.files
    }
    if args.role:
        table = read_as(args.role, args.files, stated)
    else:
        table = read_files(args.files, stated=stated)
    metadata = IngestMetadata.of(table)
    if args.credit:
        recognised = [name for name in metadata.credits if name != credits.UNKNOWN]
        warnings = list(metadata.warnings)
        for text in credits.contradictions(args.role, table, args.credit) if args.role else ():
            script.log.warning("%s", text)
            warnings.append({"name": "wrong_edition", "message": text})
        named = [*recognised, *args.credit]
        update_metadata(table, replace(metadata, credits=named, warnings=warnings))
    for name, layout in metadata.layouts.items():
        script.log.info(_("{file}: read as {layout}.", file=name, layout=layout))
    script.log.info(_("{count:,} rows of {columns}.", count=len(table), columns=listed(table)))
    write_table(table, args.output)


if __name__ == "__main__":
    parser = script.parser(__doc__)
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE")
    parser.add_argument(
        "--as",
        dest="role",
        choices=ROLES,
        metavar="INPUT",
        help=_("also check that it can serve as this input"),
    )
    for name in STATEMENTS:
        parser.add_argument(
            f"--{name}", help=_("the {name} of files that do not state it", name=term(name))
        )
    parser.add_argument(
        "--stated",
        type=json.loads,
        default={},
        help=_("the same for single files, as JSON by path"),
    )
    parser.add_argument("--credit", action="append", help=_("whom a tidy table comes from"))
    parser.add_argument("--output", type=Path, required=True, help=_("a .csv or .parquet file"))
    parser.add_argument(
        "--also",
        type=lambda text: parser.parse_args(json.loads(text)),
        action="append",
        default=[],
        metavar="JSON",
        help=_("the arguments for one more table, as a JSON list"),
    )
    script.run(main, parser)
