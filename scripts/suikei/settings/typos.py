"""Typos that YAML takes for something else, each with its cure."""

import re
from typing import Any

from suikei.language import _

_WIDE_SPACE = _("There is a full-width or no-break space. Type plain spaces in its place.")
_WIDE_SIGN = _(
    "There is a full-width colon, comma or bracket. Type a plain : , {{ }} [ ] in its place."
)
_NO_SPACE = _("A colon needs a plain space after it, as in `2040: 2.07`.")
_COMMA = _("Between brackets a comma ends the number. Write it as in 163791 or 2.07.")
_TAB = _("There is a tab. Indent with spaces.")

_QUOTED_OR_COMMENT = re.compile(r"""\"[^"]*"|'[^']*'|(^| )#.*""")
_TYPOS = [
    (re.compile(r"^ *\t"), _TAB),
    (re.compile(r"(^ *-?|[:,}\]] *)[\u3000\xa0]"), _WIDE_SPACE),
    (re.compile(r"^[^:]*：|[{\[].*[：，、]|[｛｝［］]"), _WIDE_SIGN),
    (re.compile(r"(^|[{,])[^:]*:[^\s/\\]"), _NO_SPACE),
]
_LONGEST_LINE = 500  # characters that are searched


def in_value(value: Any) -> str | None:
    """In text that stands where names and values should."""
    text = value[:_LONGEST_LINE] if isinstance(value, str) else ""
    return next((typo for pattern, typo in _TYPOS if pattern.search(text)), None)


def in_plain_text(text: str) -> str | None:
    """A comment starts only after a plain space."""
    return _WIDE_SPACE if re.search(r"[\u3000\xa0]#", text) else None


def in_key(key: str) -> str | None:
    """A name that is empty, or indented with a space that YAML does not take for one."""
    return _WIDE_SPACE if key[:1] in ("\u3000", "\xa0", "") else None


def in_lone_key(key: str, before: str) -> str | None:
    """In an entry with no value between braces: `{2040:2.07}`, or the 791 of `{2022: 163,791}`."""
    return _COMMA if key.isdigit() and re.fullmatch(r"\d,", before) else in_value(key)


def in_list(item: Any, before: str) -> str | None:
    """`[4,2,1]` is three numbers, but `[1,000]` is not two."""
    is_split = isinstance(item, str) and re.fullmatch(r"\d,0\d+", before + item)
    return _COMMA if is_split else None


def behind(error: Any, lines: list[str]) -> tuple[int, str]:
    """The line, counted from 0, and the cause of an error of the parser's.

    The parser may stop a line after the typo, as it takes that for the start of a long text.
    """
    stop = min(error.problem_mark.line, len(lines) - 1)
    code = {n: _QUOTED_OR_COMMENT.sub("", lines[n][:_LONGEST_LINE]) for n in range(stop + 1)}
    written = [n for n in code if code[n].strip(" ")]
    for line in written[-2:]:
        if typo := in_value(code[line]):
            return line, typo
    if "quoted scalar" in (error.context or ""):
        return error.context_mark.line, (
            _(
                "A quote is not closed, or there is a \\ between double quotes. Close it, and put "
                "a path in single quotes."
            )
        )
    if "flow" in (error.context or "") and error.context_mark.line < error.problem_mark.line:
        opened = min(error.context_mark.line, written[-1] if written else 0)
        return opened, _("A bracket is not closed, or a comma is missing after an entry. Add it.")
    line = error.context_mark.line if "simple key" in (error.context or "") else stop
    return line, (
        _(
            "This is not YAML ({problem}). Check the indentation, the colons and the brackets of "
            "this line and the one above.",
            problem=error.problem,
        )
    )
