"""The multiregional analysis, as a workbook."""

from pathlib import Path
from typing import Any

from suikei.analysis.findings.collection import Finding, Findings
from suikei.language import localised
from suikei.publish import parts
from suikei.publish.labels import Words
from suikei.publish.sheets import TWO_DECIMALS, WHOLE, Table
from suikei.tables.geography import NATION
from suikei.tables.metadata import Provenance

_FOUR, _FIVE = "0.0000", "0.00000"
# In the order of the book, with each table's number format.
_TABLES = {
    "stable": _FIVE,
    "lifetimes": TWO_DECIMALS,
    "probabilities": _FIVE,
    "survivors": WHOLE,
    "survivors_from_20": _FOUR,
    "person_years": _FOUR,
    "years_left": TWO_DECIMALS,
    "survivorship": _FIVE,
    "expectancy_by_birthplace": TWO_DECIMALS,
    "expectancy_by_residence": TWO_DECIMALS,
    "ordinary_expectancy": TWO_DECIMALS,
    "years_by_region": TWO_DECIMALS,
    "migration_levels": _FOUR,
    "net_migraproduction": _FOUR,
    "birth_matrices": _FIVE,
    "net_reproduction": _FOUR,
    "present": WHOLE,
    "constant_rates": WHOLE,
    "stable_population": WHOLE,
    "stable_moves": WHOLE,
    "reproductive_values": _FOUR,
    "momentum": "0.000",
    "replacement_paths": WHOLE,
    "growth_check": _FOUR,
}
_PERSONS = ("stable_equivalent", "projected", "implied")


def write(
    path: Path, findings: Findings, provenance: Provenance, horizon: int, words: Words
) -> None:
    tables = [
        _table(findings.tables[name], findings.remarks.get(name, []), horizon, words)
        for name in _TABLES
        if name in findings.tables
    ]
    sections: parts.Sections = {words("notes"): [("", words("note_analysis"))]}
    if findings.lacking:
        sections[words("analysis_limits")] = [
            ("", localised(text, words.language)) for text in findings.lacking
        ]
    parts.publish(path, words, words("title_analysis"), tables, provenance, sections)


def _table(finding: Finding, remarks: list[str], horizon: int, words: Words) -> Table:
    def text(label: tuple[str, Any]) -> Any:
        kind, value = label
        if kind == "region":
            return words("whole") if value == NATION else words.region(value)
        return words(value) if kind == "label" else value

    sides = [words("nationality"), words("sex"), words(finding.rows[0][0])]
    heads = [[*sides, *map(text, level)] for level in zip(*finding.columns, strict=True)]
    rows = [
        row
        for (nationality, sex), values in finding.values.items()
        for row in parts.labelled(
            [
                [words(nationality), words("both_sexes" if sex == "total" else sex), text(label)]
                for label in finding.rows
            ],
            values.round(8),
        )
    ]
    formats = [
        WHOLE if str(column[0][1]).startswith(_PERSONS) else _TABLES[finding.name]
        for column in finding.columns
    ]
    title = words(f"title_{finding.name}", years=horizon)
    notes = [words(f"note_{finding.name}"), *(localised(text, words.language) for text in remarks)]
    starts = range(0, len(rows), len(finding.rows))
    breaks = starts[1:] if 30 < len(finding.rows) < 60 else ()
    name = words(f"sheet_{finding.name}")
    return Table(name, title, heads, rows, 3, formats, notes=notes, breaks=breaks)
