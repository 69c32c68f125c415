"""The sheets for staff: components, settings, technical notes and grids."""

from collections.abc import Iterator
from typing import Any

from suikei.publish import caveats, parts
from suikei.publish.layout import Block, Page, Text
from suikei.publish.sheets import SIGNED, TWO_DECIMALS, Cover, PageTable, Table
from suikei.publish.vision import past, sentences
from suikei.publish.vision.area import BASELINE, Area, yearly_mean
from suikei.runs.vision import SolvedGoal


def pages(area: Area, checks: dict[str, Any]) -> Iterator[Page | Cover | Table]:
    words, goal = area.words, area.vision.goal
    if not area.is_empty:
        yield _components(area)
    if area.history.estimates and area.history.moves:  # or else it is a plain page
        yield past.estimated_moves(area)
    if goal and not goal.is_met_by_baseline:
        yield from _settings(area, goal)
    if record := caveats.of_vision(checks, words, area.vision.codes):
        yield Cover(words("vision_sheet_record"), words("vision_title_record"), record)
    if not area.is_empty:
        for number, name in enumerate([BASELINE, *area.scenarios], 1):
            yield _single_ages(area, name, number)


def _settings(area: Area, solved: SolvedGoal) -> Iterator[Page]:
    alone = {"by_migrants": solved.by_migrants, "by_fertility": solved.by_fertility}
    solutions = {name: solution for name, solution in alone.items() if solution}
    if solutions := solutions or dict(zip(["by_both"], solved.trade_off, strict=False)):
        lines = sentences.settings_lines(area.vision.code, solved, solutions)
        yield area.page("settings", [Text(lines)])


def _components(area: Area) -> Page:
    """Yearly means, between the published years."""
    words, blocks = area.words, list[Block]()
    periods = area.periods
    for name in ("births", "deaths", "net_migration", "tfr"):
        rows = []
        for label, path in area.vision.paths.items():
            row = list[float | None]()
            for first, last in periods:
                if last not in path.years:
                    row.append(None)
                elif name == "tfr":
                    row.append(path.tfr.get(last))
                else:
                    mean = yearly_mean(path, getattr(path, name), first, last)
                    row.append(round(mean))
            rows.append([area.label(label), *row])
        heads = [last if name == "tfr" else f"{first}–{last % 100:02}" for first, last in periods]
        pattern = TWO_DECIMALS if name == "tfr" else SIGNED
        blocks += [
            Text(words(f"vision_section_{name}"), "section"),
            PageTable([[words("vision_path"), *heads]], rows, pattern),
        ]
    return area.page("components", [*blocks, Text(words("vision_note_components"), "note")], 22)


def _single_ages(area: Area, name: str, number: int) -> Table:
    """One path by sex, single age and year. A dagger marks an interpolated year."""
    words, path = area.words, area.paths[name]
    ages = list(range(path.counts.shape[-1]))
    rows = parts.by_sex_and_age(words, [], ages, path.counts)
    projected = area.vision.paths[name].years
    years = [year if year in projected else f"{year}†" for year in path.years]
    key = "vision_title_interpolated" if area.is_interpolated else "vision_title_single"
    sheet, title = words("vision_sheet_single", number=number), words(key, path=area.label(name))
    heads = [[words("sex"), words("age"), *years]]
    table = parts.in_age_blocks(sheet, title, heads, rows, len(ages), words)
    table.notes = [*table.notes, *[words("vision_note_interpolated")] * area.is_interpolated]
    return table
