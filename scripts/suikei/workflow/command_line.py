"""The settings that a command line gives, read from their own text.

Snakemake reads them before the Snakefile does. It drops a doubled key, takes `013` for 11, mixes
paths year by year, and stops at cp932. So the Snakefile reads them again; and `suikei run` hands
Snakemake only a note of where they are.
"""

import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path
from typing import Any

from suikei.errors import InputError
from suikei.settings import document
from suikei.settings.layer import Layer, Place, Places
from suikei.settings.schema import Settings
from suikei.settings.side_by_side import combined
from suikei.tables.files import written_whole
from suikei.workflow.sources import CACHE

_NOTE = "given_to_suikei_run"
_FILES_FLAG = re.compile(r"--configf(?:i|il|ile|iles)?(?:=(.*))?", re.DOTALL)
_PAIRS_FLAG = re.compile(r"--config(?:=(.*))?|-C=?(.+)?", re.DOTALL)


@dataclass
class Given:
    """Settings files, and the `KEY=VALUE` pairs that go on top of them."""

    files: list[Path] = field(default_factory=list)
    pairs: list[str] = field(default_factory=list)

    def layers(self) -> list[Layer]:
        """From the lowest up. A note of `suikei run` stands for the settings that it names."""
        layers = []
        for path in self.files:
            layer = _file(path)
            if note := layer.get(_NOTE):
                layers += Given(list(map(Path, note["files"])), note["pairs"]).layers()
            else:
                layers.append(layer)
        return layers + _pairs(self.pairs)

    def settings(self) -> Layer:
        return combined(self.layers(), self.folders())

    def folders(self) -> list[Path]:
        return [*(path.parent for path in self.files), Path()]

    def noted(self) -> Path:
        """A file that Snakemake can read, and that leads the Snakefile to these settings."""
        note = {"files": [str(path.absolute()) for path in self.files], "pairs": self.pairs}
        text = json.dumps({_NOTE: note}, ensure_ascii=False).encode(errors="replace")
        path = CACHE / f"{hashlib.sha256(text).hexdigest()[:16]}.json"
        if not path.is_file():
            with written_whole(path) as scratch:
                scratch.write_bytes(text)
        return path


def split(options: Sequence[str], below: Sequence[Path] = ()) -> tuple[Given, list[str]]:
    """The settings among Snakemake's options, on top of the files `below`; and the other words.

    Either flag may be repeated, and targets may follow it.
    """
    given, targets, others, doubtful = Given(list(below)), [], [], []
    words = list(options)
    while words and words[0] != "--":
        word = words.pop(0)
        if not (flag := _FILES_FLAG.fullmatch(word) or _PAIRS_FLAG.fullmatch(word)):
            others.append(word)
            continue
        values = list(takewhile(lambda value: not value.startswith("-"), words))
        del words[: len(values)]
        values = [*filter(None, flag.groups()), *values]
        if flag.re is _PAIRS_FLAG:
            later_targets = [value for value in values[1:] if not re.search("[=＝]", value)]
            given.pairs += [value for value in values if value not in later_targets]
            targets += later_targets
        elif values:
            given.files += map(Path, values)
            doubtful += [value for value in values[1:] if not re.search(r"(?i)\.ya?ml$", value)]
        else:
            raise InputError("--configfile: Name a settings file after it.")
    if doubtful:
        certain = [path for path in given.files if path not in map(Path, doubtful)]
        results = _results_folder(Given(certain, given.pairs))
        for word in doubtful:
            if not Path(word).is_file() or Path(word).resolve().is_relative_to(results):
                given.files.remove(Path(word))
                targets.append(word)
    return given, targets + others + words


def of_snakemake(config: Mapping[str, Any], workflow: Any, argv: Sequence[str]) -> Layer:
    """The Snakefile's settings, given Snakemake's workflow and its command line.

    A workflow that uses this one as a module may pass on only some settings, or change them.
    """
    for flag, name in ((_FILES_FLAG, "--configfile"), (_PAIRS_FLAG, "--config")):
        if sum(bool(flag.fullmatch(word)) for word in argv) > 1:
            raise InputError(
                "{name} is given twice, and Snakemake keeps only the last. Give it once, with "
                "all its values after it.",
                name=name,
            )
    read = workflow.config_settings
    folders = Given(list(map(Path, workflow.configfiles))).folders()
    given = Given(list(read.configfiles), _typed_pairs(read))
    if not all(path.is_file() for path in given.files):  # a pipe can be read only once
        return combined([Layer(config)], folders)
    layers = given.layers() + ([] if given.pairs else [Layer(read.config)])
    original = read.overwrite_config
    own = {
        key: config[key] for key in config if key not in original or config[key] != original[key]
    }
    replaced = own.keys() | (original.keys() - config.keys())
    kept = [
        Layer({key: layer[key] for key in layer if key not in replaced}, layer.places)
        for layer in layers
    ]
    places = Places({(key,): Place("config") for key in own})
    return combined([*kept, Layer(own, places)], folders)


def _typed_pairs(read: Any) -> list[str]:
    """None if the values came through Snakemake's Python interface, which makes up their text."""
    from snakemake.cli import parse_config

    try:
        return list(read.config_args) if parse_config(read.config_args) == read.config else []
    except ValueError:
        return []


def _file(path: Path) -> Layer:
    layer = document.read(path)
    if "__use_yte__" not in layer:
        return layer
    from snakemake.common.configfile import load_configfile

    try:
        return Layer(load_configfile(path), layer.places)
    except Exception as error:  # a template runs any Python
        raise InputError(
            "{path}: The template cannot be filled in ({error}).", path=path, error=error
        ) from None


def _pairs(pairs: Sequence[str]) -> list[Layer]:
    layers, plain_values = [], set()
    for pair in pairs:
        name, equals, text = pair.partition("=")
        if not (name and equals):
            raise InputError(
                "--config {pair}: Write KEY=VALUE, with a plain = and no spaces.", pair=pair
            )
        place, text = Place(f"--config {name}"), _unquoted(text)
        value: Any = None if text in document.NULLS else text
        if re.search(r"^\s*[{\[]|^- |:\s", text):
            value = document.value_of(text, place.source)
        if not isinstance(value, dict):
            if name in plain_values:
                raise InputError("{place}: It is given twice. Keep one.", place=place)
            plain_values.add(name)
        keys = tuple(name.split(".", document.MAX_DEPTH))
        for key in reversed(keys):
            value = {key: value}
        layers.append(Layer(value, Places(dict.fromkeys(_all_keys(value), place))))
    return layers


def _unquoted(text: str) -> str:
    """Without a pair of quotes around all of it, which cmd.exe leaves there."""
    quoted = re.fullmatch(r"'([^']*)'|\"([^\"]*)\"", text)
    return quoted[1] or quoted[2] or "" if quoted else text


def _all_keys(value: Any) -> list[tuple[Any, ...]]:
    entries = dict(enumerate(value)) if isinstance(value, list) else value
    if not isinstance(entries, dict):
        return []
    return [(key, *keys) for key in entries for keys in [(), *_all_keys(entries[key])]]


def _results_folder(given: Given) -> Path:
    named = [layer["results_dir"] for layer in given.layers() if "results_dir" in layer]
    return Path(str(named[-1]) if named else Settings().results_dir).resolve()
