"""Keep a fetched file only if it is the one that its checksum names."""

import argparse
import shutil
from pathlib import Path

from suikei.errors import InputError
from suikei.tables.files import checksum, written_whole
from suikei.workflow import script


def main(args: argparse.Namespace) -> None:
    if (found := checksum(args.file)) != args.sha256.lower():
        with args.file.open("rb") as file:
            start = file.read(2048).lower()
        if not start:
            cause = "the reply was empty. Try again later"
        elif b"<html" in start or b"<!doctype html" in start:
            cause = "the reply was a web page, not the table. Open the address in a browser"
        else:
            cause = (
                f"its checksum is {found}, not {args.sha256}. If the publisher has revised the "
                "table, check it and put the new `sha256` in the settings"
            )
        raise InputError(f"{args.url}: {cause}, or download the file by hand into data_dir.")
    with written_whole(args.output) as scratch:
        shutil.copyfile(args.file, scratch)


if __name__ == "__main__":
    parser = script.parser(__doc__)
    parser.add_argument("file", type=Path, help="the file as fetched")
    parser.add_argument("--url", required=True, help="where it came from, for messages")
    parser.add_argument("--sha256", required=True)
    parser.add_argument("--output", type=Path, required=True)
    script.run(main, parser)
