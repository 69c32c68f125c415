"""Reading a run's journal as it grows, with a progress bar on a terminal."""

import json
import sys
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from suikei.language import _, localised

_BAR = "{desc} {percentage:3.0f}%|{bar}| {n_fmt}/{total_fmt} [{elapsed}]"


class Watch:
    """`events` holds the journal's entries by kind, in the order in which they came."""

    def __init__(self, journal: Path, has_bar: bool) -> None:
        self.events: dict[str, list[dict[str, Any]]] = defaultdict(list)
        self._file, self._unfinished = journal.open("rb"), b""
        self._bar = None
        if has_bar and sys.stderr.isatty():
            from tqdm import tqdm

            self._bar = tqdm(
                desc=localised(_("Projecting")),
                bar_format="{desc} [{elapsed}]",
                leave=False,
                dynamic_ncols=True,
            )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._file.close()
        if self._bar is not None:
            self._bar.close()

    def catch_up(self) -> None:
        *lines, self._unfinished = (self._unfinished + self._file.read()).split(b"\n")
        for line in lines:
            with suppress(ValueError):  # a cluster's shared disk may garble one
                event = json.loads(line)
                self.events[event["kind"]].append(event)
        if self._bar is not None:
            for latest in self.events["progress"][-1:]:
                self._bar.n, self._bar.total = latest["done"], latest["total"]
                self._bar.bar_format = _BAR
            self._bar.refresh()
