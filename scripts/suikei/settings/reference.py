"""config/config.yaml and docs/settings.md, made from the schema."""

import json
import textwrap
from collections.abc import Iterator
from typing import Any, Literal, get_args, get_origin

from suikei.language import localised
from suikei.settings.parse import workflow_folder
from suikei.settings.roles import ROLES
from suikei.settings.schema import Settings
from suikei.settings.section import Section
from suikei.settings.warnings import WARNINGS
from suikei.tables.files import written_whole

_DIVIDER = "<!-- The rest is made from the schema; see config/README.md. -->"


def _entries(section: Section, path: tuple[str, ...] = ()) -> Iterator[tuple[Any, ...]]:
    """Each setting's path, its default as YAML (None for a section), and its meaning."""
    for name, field in type(section).model_fields.items():
        value = getattr(section, name)
        choices = _choices(field.annotation)
        description = localised(field.description or "", "en")
        meaning = f"{description}{' ' + ' | '.join(choices) if choices else ''}"
        if not isinstance(value, Section):
            plain = isinstance(value, str)
            yield (*path, name), value if plain else json.dumps(value), meaning
        elif type(value).model_fields:
            yield (*path, name), None, meaning
            yield from _entries(value, (*path, name))


def _choices(kind: Any) -> list[str]:
    if get_origin(kind) is Literal:
        return [str(choice) for choice in get_args(kind)]
    inner = () if get_origin(kind) is dict else get_args(kind)
    return [choice for part in inner for choice in _choices(part)]


def defaults_yaml() -> str:
    """config/config.yaml: every setting at its default, under its description."""
    lines = ["# Every setting at its default. Other files here hold only what they change."]
    for path, default, meaning in _entries(Settings()):
        indent = "  " * (len(path) - 1)
        lines += [""] if len(path) == 1 else []
        lines += textwrap.wrap(
            meaning, 100, initial_indent=f"{indent}# ", subsequent_indent=f"{indent}# "
        )
        lines.append(f"{indent}{path[-1]}:{'' if default is None else f' {default}'}")
    return "\n".join(lines) + "\n"


def settings_table() -> str:
    rows = [
        f"| `{'.'.join(path)}` | `{default}` | {meaning.replace(' | ', ', ')} |"
        for path, default, meaning in _entries(Settings())
        if default is not None
    ]
    return "\n".join(["| Setting | Default | Meaning, and choices |", "|---|---|---|", *rows])


def inputs_table() -> str:
    rows = [
        f"| `{name}` | {role.holds} | {', '.join(role.keys.split())}"
        f"{'; ' if role.measures else ''}{' or '.join(role.measures.split())} | {role.where} |"
        for name, role in ROLES.items()
    ]
    table = "\n".join(["| Input | Holds | Needs | From |", "|---|---|---|---|", *rows])
    return localised(table, "en")


def warnings_table() -> str:
    rows = [f"| `{name}` | {meaning} |" for name, meaning in WARNINGS.items()]
    return "\n".join(["| Warning | Means |", "|---|---|", *rows])


def documents() -> dict[str, str]:
    """Each file's text. A page keeps what stands above its divider."""
    texts = {"config/config.yaml": defaults_yaml()}
    for name, table in (
        ("docs/settings.md", settings_table()),
        ("docs/inputs.md", inputs_table()),
        ("docs/checks.md", warnings_table()),
    ):
        head = (workflow_folder() / name).read_text(encoding="utf-8").partition(_DIVIDER)[0]
        texts[name] = f"{head}{_DIVIDER}\n\n{table}\n"
    return texts


if __name__ == "__main__":
    for name, text in documents().items():
        with written_whole(workflow_folder() / name) as scratch:
            scratch.write_text(text, encoding="utf-8", newline="\n")
