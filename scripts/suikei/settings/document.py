"""One YAML or JSON document as a layer of settings.

PyYAML parses it, but does not say what a value is: all but `null` stays text, and the schema reads
it as the setting's own type. So `013` is never octal, and a scenario may be called `no` or `1.10`.
"""

import codecs
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn

import yaml

from suikei.errors import InputError
from suikei.language import _, term
from suikei.settings import typos
from suikei.settings.layer import Keys, Layer, Place, Places
from suikei.settings.spelling import narrow, number

MAX_BYTES = 1_000_000
MAX_VALUES = 100_000  # with every alias written out
MAX_DEPTH = 20
MAX_NAME = 200  # characters
NULLS = ("", "~", "null", "Null", "NULL")

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_TAGS = re.compile(r"!|tag:yaml.org,2002:(str|int|float|bool|null|map|seq)")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
# Half-width kana and private characters: what other encodings turn into when read as cp932.
_GARBLED = re.compile(r"[\uff61-\uff9f\ue000-\uf8ff]")


def read(path: Path) -> Layer:
    """One file, with the line of each setting, and without the file that it extends."""
    name = str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
    if not os.path.isfile(path):  # noqa: PTH113, as Path.is_file raises on a name that is too long
        if os.path.isfile(f"{path}.txt"):  # noqa: PTH113
            raise InputError(
                "{name}: the file is saved as {name}.txt, and Windows may hide that ending. "
                "Rename it.",
                name=name,
            )
        raise InputError(
            "{name}: there is no such settings file. Check its name and its folder.", name=name
        )
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(
            "{name}: cannot be read ({reason}). Check the file.",
            name=name,
            reason=term(error.strerror),
        ) from None
    if len(data) > MAX_BYTES:
        raise InputError(
            "{name}: a settings file holds at most {most:,} bytes. Give long tables as files "
            "under `inputs`.",
            name=name,
            most=MAX_BYTES,
        )
    top = _Reader(_decoded(name, data), name, has_lines=True).document()
    if not isinstance(top.value, dict | None):
        typo = typos.in_value(top.value) or _("The file must hold `name: value` lines.")
        raise InputError(f"{top.place}: {typo}")
    return Layer(top.value or {}, Places(top.places))


def value_of(text: str, source: str) -> Any:
    """YAML that was typed on the command line."""
    return _Reader(text, source, has_lines=False).document().value


def _decoded(name: str, data: bytes) -> str:
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    encoding = "utf-16" if is_utf16 else "utf-8-sig"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
    if not is_utf16 and not data.startswith(codecs.BOM_UTF8):
        text = data.decode("cp932", errors="replace")
        if "\ufffd" not in text and not _GARBLED.search(text):
            return text
    raise InputError(
        "{place}: This is not readable text. Save the file as UTF-8.", place=Place(name, line)
    )


@dataclass
class _Node:
    value: Any
    place: Place
    places: dict[Keys, Place] = field(default_factory=dict)  # of all that the value holds
    characters: int = 0

    def put(self, key: Any, place: Place, inner: "_Node") -> None:
        self.characters += len(str(key)) + inner.characters
        self.places[key,] = place
        self.places |= {(key, *keys): there for keys, there in inner.places.items()}


class _Reader:
    """Builds from the parser's events, so that a limit is met before the work is done."""

    def __init__(self, text: str, source: str, has_lines: bool) -> None:
        self.text = re.sub(r"\r+\n|\r", "\n", text).rstrip("\x1a")
        self.lines = self.text.split("\n")
        self.source, self.has_lines = source, has_lines
        self.anchors: dict[str, _Node] = {}
        self.count = self.aliased_characters = 0

    def document(self) -> _Node:
        if control := _CONTROL.search(self.text):
            self.refuse(
                self.place(self.text.count("\n", 0, control.start())),
                _(
                    "There is an invisible character, U+{code:04X}. Type the line again, and save "
                    "the file as UTF-8.",
                    code=ord(control[0]),
                ),
            )
        self.events = yaml.parse(self.text, _LOADER)
        top = None
        try:
            for event in self.events:
                if isinstance(event, yaml.DocumentStartEvent):
                    if top:
                        self.refuse(event, _("A second document starts here. Remove the `---`."))
                    top = self.node(next(self.events), 0)
        except yaml.MarkedYAMLError as error:
            line, typo = typos.behind(error, self.lines)
            self.refuse(self.place(line), typo)
        return top or _Node(None, self.place(0))

    def node(self, event: Any, depth: int) -> _Node:
        if isinstance(event, yaml.AliasEvent):
            return self.alias(event, depth)
        self.hold_limits(event, 1, depth)
        if event.tag and not _TAGS.fullmatch(event.tag):
            self.refuse(event, _("Text that starts with ! needs quotes around it."))
        if isinstance(event, yaml.ScalarEvent):
            text = self.scalar(event)
            is_null = text in NULLS and (event.implicit[0] or str(event.tag).endswith(":null"))
            node = _Node(None if is_null else text, self.place(event), characters=len(text))
        elif isinstance(event, yaml.SequenceStartEvent):
            node = self.sequence(event, depth)
        else:
            node = self.mapping(event, depth)
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def alias(self, event: Any, depth: int) -> _Node:
        if not (node := self.anchors.get(event.anchor)):
            self.refuse(
                event,
                _(
                    "Nothing above is marked &{anchor}. Text that starts with * needs quotes.",
                    anchor=event.anchor,
                ),
            )
        self.aliased_characters += node.characters
        self.hold_limits(event, 1 + len(node.places), depth + max(map(len, node.places), default=0))
        return node

    def scalar(self, event: Any) -> str:
        if _CONTROL.search(event.value):
            self.refuse(event, _("Between double quotes, \\ starts a code. Use single quotes."))
        if event.style:
            return event.value
        if typo := typos.in_plain_text(event.value):
            self.refuse(event, typo)
        return event.value.rstrip()

    def sequence(self, start: Any, depth: int) -> _Node:
        node = _Node([], self.place(start))
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            item = self.node(event, depth + 1)
            if start.flow_style and (typo := typos.in_list(item.value, self.before(event))):
                self.refuse(event, typo)
            node.put(len(node.value), self.place(event), item)
            node.value.append(item.value)
        return node

    def mapping(self, start: Any, depth: int) -> _Node:
        node = _Node({}, self.place(start))
        seen: dict[object, Place] = {}
        inherited: list[_Node] = []
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key, place = self.key(event, depth), self.place(event)
            if first := seen.get(identity := _identity(key)):
                self.refuse(
                    event,
                    _(
                        "`{key}` is given twice, first at {first}. Join the two.",
                        key=key,
                        first=first,
                    ),
                )
            seen[identity] = place
            inner = self.node(next(self.events), depth + 1)
            is_alone = start.flow_style and inner.value is None
            if is_alone and (typo := typos.in_lone_key(key, self.before(event))):
                self.refuse(event, typo)
            if key == "<<":
                inherited = self.merged_maps(inner)
            else:
                node.value[key] = inner.value
                node.put(key, place, inner)
        for other in inherited:
            new = {key: value for key, value in other.value.items() if _identity(key) not in seen}
            seen |= dict.fromkeys(map(_identity, new), other.place)
            node.value = new | node.value
            node.characters += other.characters
            node.places |= {keys: there for keys, there in other.places.items() if keys[0] in new}
        return node

    def key(self, event: Any, depth: int) -> str:
        name = self.node(event, depth + 1).value
        if not isinstance(name, str):
            self.refuse(event, _("A name is missing before a colon, or a bracket is doubled."))
        if len(name) > MAX_NAME:
            self.refuse(
                event, _("A name holds at most {most} characters. Shorten it.", most=MAX_NAME)
            )
        if typo := typos.in_key(name):
            self.refuse(event, typo)
        return name

    def merged_maps(self, node: _Node) -> list[_Node]:
        """What `<<` names: one map, or a list of maps of which the first counts most."""
        if isinstance(node.value, dict):
            return [node]
        if not isinstance(node.value, list) or not all(isinstance(m, dict) for m in node.value):
            self.refuse(
                node.place, _("`<<` takes settings that are marked above, as in `<<: *name`.")
            )
        maps = [_Node(value, node.place, characters=node.characters) for value in node.value]
        for (index, *keys), place in node.places.items():
            maps[index].places |= {tuple(keys): place} if keys else {}
        return maps

    def hold_limits(self, event: Any, values: int, depth: int) -> None:
        self.count += values
        if self.count > MAX_VALUES or self.aliased_characters > MAX_BYTES:
            self.refuse(
                event,
                _(
                    "With every alias written out, the settings pass {max_values:,} values or "
                    "{max_bytes:,} bytes here. Give long tables as files under `inputs`.",
                    max_values=MAX_VALUES,
                    max_bytes=MAX_BYTES,
                ),
            )
        if depth > MAX_DEPTH:
            self.refuse(
                event, _("Settings nest at most {most} deep. Check the brackets.", most=MAX_DEPTH)
            )

    def before(self, event: Any) -> str:
        """The two characters to the left."""
        mark = event.start_mark
        line = self.lines[min(mark.line, len(self.lines) - 1)]
        return line[max(mark.column - 2, 0) : mark.column]

    def place(self, at: Any) -> Place:
        """Of an event, or of a line counted from 0."""
        line = at if isinstance(at, int) else at.start_mark.line
        return Place(self.source, line + 1 if self.has_lines else None)

    def refuse(self, at: Any, message: str) -> NoReturn:
        raise InputError(f"{at if isinstance(at, Place) else self.place(at)}: {message}") from None


def _identity(key: str) -> object:
    """`2030` and `２０３０` are one key."""
    return narrow(key) if (value := number(key)) is None else value
