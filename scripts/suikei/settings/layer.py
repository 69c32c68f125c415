"""Settings as they were given, each with the place where it was typed."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from suikei.language import _, localised
from suikei.settings.spelling import narrow, prefecture_code

Keys = tuple[Any, ...]  # from the top down to one setting, as in ("local", "05", "tfr")

_NAMES_IN_MESSAGE = re.compile(r"`([^`:]+)[^`]*`|\b([a-z_]+(?:\.[a-z_]+)+)")


class Place(NamedTuple):
    source: str  # a file, or an option of the command line
    line: int | None = None

    def __str__(self) -> str:
        return (
            _("{source}, line {line}", source=self.source, line=self.line)
            if self.line
            else self.source
        )


class Places:
    """Where settings were typed. Each question is asked `within` a scenario, or the whole run."""

    def __init__(self, by_keys: Mapping[Keys, Place] | None = None) -> None:
        self._by_keys = {_standard(keys): place for keys, place in (by_keys or {}).items()}

    def __or__(self, above: "Places") -> "Places":
        both = Places()
        both._by_keys = self._by_keys | above._by_keys
        return both

    def of(self, keys: Keys, within: Keys = ()) -> Place | None:
        """The setting's own place, or else that of the nearest heading above it."""
        headings = (self._exactly(keys[:depth], within) for depth in range(len(keys), -1, -1))
        return next(filter(None, headings), None)

    def located(self, message: str, keys: Keys = (), within: Keys = ()) -> str:
        """The message, after the places of the settings under `keys` that it names.

        A message names a setting in backquotes, or by its dotted name.
        """
        english = localised(message, "en")
        names = [quoted or dotted for quoted, dotted in _NAMES_IN_MESSAGE.findall(english)]
        named = [self._exactly((*keys, *name.split(".")), within) for name in names]
        places = dict.fromkeys(filter(None, named if any(named) else [self.of(keys, within)]))
        return f"{'; '.join(map(str, places))}: {message}" if places else message

    def _exactly(self, keys: Keys, within: Keys) -> Place | None:
        return self._by_keys.get(_standard(within + keys)) or self._by_keys.get(_standard(keys))


class Layer(dict[str, Any]):
    """The values of one file or option, or of several put together."""

    def __init__(self, values: Mapping[str, Any], places: Places | None = None) -> None:
        super().__init__(values)
        self.places: Places = places or (values.places if isinstance(values, Layer) else Places())


def _standard(keys: Keys) -> tuple[str, ...]:
    """Validation reports a key as it was understood, which is not always as it was typed."""
    return tuple(prefecture_code(key) or narrow(str(key)) for key in keys)
