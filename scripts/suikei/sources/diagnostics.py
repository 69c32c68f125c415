"""What reading has to tell the user: faults, what was left out, and warnings."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from suikei.errors import InputError
from suikei.language import _, marked
from suikei.notes import log
from suikei.tables.metadata import NamedWarning

MOST_SHOWN = 40


@dataclass
class Diagnostics:
    """Faults are gathered, so that the user sees them all at once."""

    faults: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    warnings: list[NamedWarning] = field(default_factory=list)
    set_aside: dict[int, str] = field(default_factory=dict)  # by year: its first fault
    _oddities: list[tuple[str, int | None, str, str]] = field(default_factory=list)

    def fault(self, place: str, sentence: str, /, **fields: object) -> None:
        self.faults.append(f"{place}: {marked(sentence, **fields)}")

    def oddity(self, place: str, year: int | None, cause: str, cure: str) -> None:
        """A fault that may be the publisher's own, and that spoils only its year."""
        self._oddities.append((place, year, cause, cure))

    def settle_oddities(self, latest: int) -> None:
        """A series does without an odd year before its latest. A projection does without none."""
        for place, year, cause, cure in self._oddities:
            if year is None or not year < latest <= date.today().year:
                self.faults.append(f"{place}: {cause} {cure}")
            elif year not in self.set_aside:
                self.set_aside[int(year)] = f"{place}: {cause} {cure}"
                sentence = _("All of {year} is left out.", year=int(year))
                self.leave_out_and_warn("year_left_out", place, f"{cause} {sentence}")
        self._oddities.clear()

    def leave_out(
        self, place: str, sentence: str, /, is_expected: bool = False, **fields: object
    ) -> None:
        """What a layout is known to repeat is expected, and only logged."""
        sentence = marked(sentence, **fields)
        log.info("%s: %s", place, sentence)
        if not is_expected:
            self.left_out.append(f"{place}: {sentence}")

    def warn(self, name: str, place: str, sentence: str) -> None:
        log.warning("%s: %s", place, sentence)
        self.warnings.append({"name": name, "message": f"{place}: {sentence}"})

    def leave_out_and_warn(self, name: str, place: str, sentence: str) -> None:
        self.warn(name, place, sentence)
        self.left_out.append(f"{place}: {sentence}")

    def raise_faults(self) -> None:
        faults = list(dict.fromkeys(self.faults))
        more = (
            [_("… and {count:,} more.", count=len(faults) - MOST_SHOWN)]
            if len(faults) > MOST_SHOWN
            else []
        )
        if faults:
            raise InputError("\n".join(faults[:MOST_SHOWN] + more))


def first_few(items: Iterable[Any], most: int = 6) -> str:
    """The first few for a message, and how many there are in all."""
    distinct = list(dict.fromkeys(str(item)[:60] for item in items))
    rest = f", … ({len(distinct):,})" if len(distinct) > most else ""
    return ", ".join(distinct[:most]) + rest
