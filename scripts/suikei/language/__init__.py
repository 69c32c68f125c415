"""Every text that users see, in Japanese and English, from one gettext catalogue.

A step does not know the language of its readers: its notes are stored, and published later. So `_`
only marks a text, in English, with what its translation needs. Marked texts may be joined, put
inside each other and stored like any string. Whatever shows one to a user calls `localised`.
"""

import json
import os
import re
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any

VARIABLE = "SUIKEI_LANGUAGE"
CATALOGUE = Path(__file__).parent / "ja.po"
_MARKED = re.compile("\ue000([^\ue001]*)\ue001([^\ue002]*)\ue002")


def _(template: str, /, **values: Any) -> str:
    """An English `str.format` template with named fields, which is its key in the catalogue."""
    fields = {}
    for _text, name, spec, conversion in Formatter().parse(template):
        if name:
            value = Formatter().convert_field(values[name], conversion)
            fields[name] = format(value, spec or "")
    return f"\ue000{_filled(template, fields, 'en')}\ue001{json.dumps([template, fields])}\ue002"


def localised(text: str, language: str | None = None) -> str:
    """Plain text in that language, or in the one in force."""
    language = language or current()

    def translated(marked: re.Match[str]) -> str:
        if language == "en":
            return marked[1]
        template, fields = json.loads(marked[2])
        return _filled(catalogue().get(template) or template, fields, language)

    return _MARKED.sub(translated, text)


def current() -> str:
    return "en" if os.environ.get(VARIABLE) == "en" else "ja"


def use(language: str) -> None:
    """For this process, and for the jobs that it starts."""
    os.environ[VARIABLE] = language


@cache
def catalogue() -> dict[str, str]:
    import polib

    return {entry.msgid: entry.msgstr for entry in polib.pofile(str(CATALOGUE))}


def _filled(template: str, fields: dict[str, str], language: str) -> str:
    return "".join(
        text + (localised(fields[name], language) if name else "")
        for text, name, _spec, _conversion in Formatter().parse(template)
    )
