"""What a user says of a file, because the file itself does not."""

from typing import NamedTuple

from suikei.errors import InputError
from suikei.sources import heads, units, words


class FileOptions(NamedTuple):
    measure: str | None = None
    unit: float | None = None
    year: int | None = None
    nationality: str | None = None
    superseded: bool = False
    date: str | None = None  # these three are for a town's register
    date_in_name: str | None = None
    day: str | None = None

    @classmethod
    def from_words(
        cls,
        place: str,
        measure: str | None = None,
        unit: str | float | None = None,
        year: str | int | None = None,
        nationality: str | None = None,
        superseded: bool = False,
        date: str | None = None,
        date_in_name: str | None = None,
        day: str | None = None,
    ) -> "FileOptions":
        """From the words that a file might have used."""
        stated = cls(
            heads.measure_of(measure) if measure else None,
            units.unit_of(f"単位{words.plain(unit)}") if unit else None,
            words.year(year) if year else None,
            words.nationality(nationality) if nationality else None,
            superseded,
            date,
            date_in_name,
            day,
        )
        given = {"measure": measure, "unit": unit, "year": year, "nationality": nationality}
        for name, word in given.items():
            if word is not None and getattr(stated, name) is None:
                raise InputError(
                    "{place}: `{name}: {word}` is not known. docs/formats.md lists what can "
                    "be stated.",
                    place=place,
                    name=name,
                    word=word,
                )
        return stated
