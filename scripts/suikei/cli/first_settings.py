"""The settings that `suikei init` writes for a folder of downloads.

They extend the main projection, and state only the files and what their lack changes.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from suikei import language
from suikei.cli.inventory import span
from suikei.language import _, localised
from suikei.settings import parse
from suikei.settings.roles import ROLES
from suikei.settings.schema import Settings
from suikei.sources.folder.assignment import Assignment
from suikei.sources.folder.editions import Use

_MAIN = "japan2025.yaml"
_IPSS_LIFE_EXPECTANCY = "{year: 2070, male: 85.89, female: 91.94}"  # 2023, medium mortality
_FOREIGN_TFR = 0.78  # what the register's births imply for 2020
_WIDTH = 100
_PLAIN = re.compile(r"\w[\w/-]*(\.\w+)*\.[A-Za-z]\w*")


def main_projection() -> Settings:
    """The shipped settings that the written ones extend."""
    return parse.validate(parse.read_layers(parse.config_folder() / _MAIN))


def text(assignment: Assignment, data: Path, folder: Path) -> str:
    """`data` holds the downloads, and `folder` the settings."""
    data_dir = data.relative_to(folder) if data.is_relative_to(folder) else data
    has_towns = "municipal_census" in assignment.inputs
    lines = [
        *_comment(
            _(
                "A projection from the {year} census. `suikei check` tries these settings, and"
                " `suikei run` projects.\nThe assumptions, and the high and low scenarios, are the"
                " main projection's. What you add here overrides them.",
                year=assignment.base_year,
            )
        ),
        f"extends: {_MAIN}",
        f"language: {language.current()}",
        "",
        *_comment(_("For a population vision, take the # off the next line and name your areas.")),
        "# visions: [秋田県, 秋田市]" if has_towns else "# visions: [秋田県]",
        *_where_data_lacks(assignment),
    ]
    if has_towns:
        every_town = _("true: workbooks of all municipalities too, which takes minutes a scenario.")
        lines += ["", "municipalities:", f"  tables: false # {every_town}"]
    credits = _("Credits for the tables that do not name their publisher.")
    lines += [
        "",
        "publish:",
        f"  sources: [census, vital] # {credits}",
        "",
        *_comment(_("Your files. files.csv says what each is.")),
        f"data_dir: {_quoted(data_dir.as_posix())}",
        "inherit_inputs: false",
        "inputs:",
    ]
    for role, uses in assignment.inputs.items():
        years = span(assignment.years(role))
        lines.append(f"  # {ROLES[role].holds}{f' ({years})' if years else ''}")
        lines += _input_lines(role, [source for use in uses for source in _sources(use, data)])
    return localised("\n".join([*lines, ""]))


def _where_data_lacks(assignment: Assignment) -> Iterator[str]:
    given = assignment.inputs
    if "mortality" not in given:
        yield ""
        yield from _comment(
            _(
                "Without IPSS's life tables, the past trend of mortality is led to IPSS's life"
                " expectancy for 2070."
            )
        )
        yield from ["mortality:", "  source: lee_carter", f"  target: {_IPSS_LIFE_EXPECTANCY}"]
        spread = _("One standard deviation: high and low are about as far apart as IPSS's.")
        yield f"  interval: 0.68 # {spread}"
    is_split = any(
        assignment.base_year in one.years and one.is_by_nationality
        for one in assignment.used("census")
    )
    if is_split and not any(
        "foreign" in one.labels("nationality") for one in assignment.used("register_flows")
    ):
        yield ""
        yield from _comment(
            _("Without the register's births, foreign women's TFR is that of 2020.")
        )
        yield from ["fertility:", f"  foreign_tfr: {_FOREIGN_TFR}"]
    if scenarios := _without_variants(assignment):
        yield ""
        yield from _comment(_("Your tables lack the variants that these scenarios need."))
        yield f"without_scenarios: [{', '.join(scenarios)}]"


def _without_variants(assignment: Assignment) -> list[str]:
    return [
        name
        for name, overrides in main_projection().scenarios.items()
        for role in ("fertility", "mortality")
        if (variant := (overrides or {}).get(role, {}).get("variant"))
        and role in assignment.inputs
        and not any(variant in one.labels("variant") for one in assignment.used(role))
    ]


def _comment(sentences: str) -> list[str]:
    return [f"# {line}" for line in localised(sentences).splitlines()]


def _sources(use: Use, data: Path) -> Iterator[str]:
    for path in use.download.paths:
        name = path.relative_to(path.parents[1] if use.download.is_shipped else data).as_posix()
        yield f"{{path: {_quoted(name)}, superseded: true}}" if use.is_superseded else _quoted(name)


def _quoted(name: str) -> str:
    return name if _PLAIN.fullmatch(name) else json.dumps(name, ensure_ascii=False)


def _input_lines(role: str, sources: list[str]) -> list[str]:
    if len(sources) == 1:
        return [f"  {role}: {sources[0]}"]
    lines = [f"  {role}: [{sources[0]}"]
    for source in sources[1:]:
        if len(lines[-1]) + len(source) + 3 <= _WIDTH:
            lines[-1] += f", {source}"
        else:
            lines[-1:] = [f"{lines[-1]},", f"    {source}"]
    return [*lines[:-1], f"{lines[-1]}]"]
