"""Gathering a file's faults, so that the user sees them all at once."""

from suikei.errors import InputError

MOST_SHOWN = 40


class Faults(list[str]):
    def raise_if_any(self) -> None:
        if not self:
            return
        faults = list(dict.fromkeys(self))
        more = [f"… and {len(faults) - MOST_SHOWN:,} more."] if len(faults) > MOST_SHOWN else []
        raise InputError("\n".join(faults[:MOST_SHOWN] + more))
