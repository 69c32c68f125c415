"""Fetch a file, and keep it only if it is the one that its checksum names."""

import argparse
from pathlib import Path

from suikei.language import _
from suikei.tables.files import written_whole
from suikei.workflow import fetching, script


def main(args: argparse.Namespace) -> None:
    fetched = args.file and args.file.read_bytes()
    with written_whole(args.output) as scratch:
        if args.file:
            scratch.write_bytes(fetched)
        else:
            fetching.fetch(args.url, scratch)
        fetching.verify(scratch, args.sha256, args.url)


if __name__ == "__main__":
    parser = script.parser(__doc__)
    parser.add_argument("file", type=Path, nargs="?", help=_("the file, if it is already fetched"))
    parser.add_argument("--url", required=True, help=_("where it comes from"))
    parser.add_argument("--sha256", required=True)
    parser.add_argument("--output", type=Path, required=True)
    script.run(main, parser)
