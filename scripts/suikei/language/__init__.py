"""Every text that users see, in Japanese and English, from one gettext catalogue.

A step does not know the language of its readers: its notes are stored, and published later. So `_`
only marks a text, in English, with what its translation needs. Marked texts may be joined, put
inside each other and stored like any string, but not cut or searched. Whatever shows one to a user
calls `localised`, as the log and `str` of an `InputError` do.
"""

import json
import os
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any

VARIABLE = "SUIKEI_LANGUAGE"
LANGUAGES = ("ja", "en")
CATALOGUE = Path(__file__).resolve().parent / "ja.po"
_ENTRY = re.compile(r"^(?:msgctxt (.+)\n)?msgid (.+)\nmsgstr (.+)", re.MULTILINE)
# Noncharacters. Those for private use would not do: Japanese files hold their 外字 there.
_MARKED = re.compile("\ufdd0([^\ufdd1]*)\ufdd1([^\ufdd2]*)\ufdd2")


def _(template: str, /, **values: Any) -> str:
    """An English `str.format` template with named fields, which is its key in the catalogue."""
    fields = {}
    for _text, name, spec, conversion in Formatter().parse(template):
        if name:
            value = Formatter().convert_field(values[name], conversion)
            fields[name] = format(value, spec or "")
    return _marked(_filled(template, fields, "en"), template=template, fields=fields)


def marked(text: str, /, **values: Any) -> str:
    """As `_`, for errors and notes, which mark their own text. One that is already put together
    stays as it is."""
    return text if not values and re.search("[\ufdd0{}]", text) else _(text, **values)


def term(keyword: object) -> str:
    """A keyword such as `male` or `births`, in a sentence. One that users must type stays bare."""
    return _marked(str(keyword), term=str(keyword))


def in_both(english: str, japanese: str) -> str:
    """For a name that comes with its data, such as a prefecture's, and not from the catalogue."""
    return _marked(localised(english, "en"), japanese=japanese)


def listed(items: Iterable[object]) -> str:
    return in_both(", ", "、").join(map(str, items))


def localised(text: str, language: str | None = None) -> str:
    """Plain text in that language, or in the one in force."""
    if (language or current()) == "en":
        return _MARKED.sub(r"\1", text)
    japanese, count = _MARKED.subn(lambda marked: _japanese(**json.loads(marked[2])), text)
    return re.sub("(?<=。) (?! )", "", japanese) if count else text


def current() -> str:
    return "en" if os.environ.get(VARIABLE) == "en" else "ja"


def use(language: object) -> None:
    """For this process, and for the jobs that it starts. Anything but a language changes nothing,
    so that settings can be asked before they are validated."""
    if language in LANGUAGES:
        os.environ[VARIABLE] = str(language)


@cache
def catalogue() -> dict[tuple[str | None, str], str]:
    """Japanese by context and English. Nearly every job reads it, and polib takes far longer."""
    text = CATALOGUE.read_text(encoding="utf-8").replace('"\n"', "")
    entries = json.loads(
        "[" + ",".join(f"[{c or 'null'},{e},{j}]" for c, e, j in _ENTRY.findall(text)) + "]"
    )
    return {(context, english): japanese for context, english, japanese in entries if english}


def _marked(english: str, **for_japanese: Any) -> str:
    return f"\ufdd0{english}\ufdd1{json.dumps(for_japanese)}\ufdd2"


def _japanese(
    template: str = "", fields: dict[str, str] | None = None, term: str = "", japanese: str = ""
) -> str:
    if template:
        return _filled(catalogue().get((None, template)) or template, fields or {}, "ja")
    return catalogue().get(("term", term), term) if term else localised(japanese, "ja")


def _filled(template: str, fields: dict[str, str], language: str) -> str:
    return "".join(
        text + (localised(fields[name], language) if name else "")
        for text, name, _spec, _conversion in Formatter().parse(template)
    )
