"""One area's worksheet: its sheets in order, and the settings that would run the typed case."""

import json
from collections.abc import Sequence
from io import BytesIO
from pathlib import Path

from suikei.language import _
from suikei.publish.labels import Words
from suikei.publish.parts import notice_for
from suikei.publish.worksheet import inputs, levers
from suikei.publish.worksheet.calculation import Calculation, write_baseline
from suikei.publish.worksheet.cells import NOTHING, Book, Sheet, spliced
from suikei.publish.worksheet.front import Front
from suikei.runs.vision import Vision
from suikei.runs.worksheet_rates import STEP, has_steps, worksheet_rates
from suikei.settings.schema import Settings
from suikei.tables.files import written_whole
from suikei.tables.metadata import Provenance


def write(folder: Path, visions: Sequence[Vision], settings: Settings) -> None:
    """`<code>_worksheet.xlsx` for each."""
    for vision in visions:
        content = BytesIO()
        notice = notice_for(Words(settings), Provenance.of(vision))
        with Book(content, settings.language, notice) as book:
            _fill(book, vision, settings.vision.year)
        with written_whole(folder / f"{vision.code}_worksheet.xlsx") as scratch:
            scratch.write_bytes(content.getvalue())


def _fill(book: Book, vision: Vision, tfr_year: int) -> None:
    title = _("{name}: try out its future population", name=vision.name)
    if not has_steps(vision.paths["baseline"]):
        why = _("There is nothing to try: nobody lives here, or under five years are projected.")
        Sheet(book, _("Try it"), title, why)
        return
    how = _(
        "Type in the yellow cells, and the figures change at once. Empty cells leave the baseline: "
        "recent trends, carried on. If you cannot type, click Enable Editing."
    )
    front = Sheet(book, _("Try it"), title, how)
    front.put(2, 0, " ".join(filter(None, [book.notice, *_cautions(vision)])), "notice")
    for_suikei = Sheet(
        book,
        _("For suikei"),
        _("The settings that run your case in suikei"),
        _("Copy the lines below into the settings file, or send them to whoever runs suikei."),
    )
    first = Sheet(
        book,
        _("Calculation 1"),
        _("Your fertility rate and balance of migration"),
        _("Net migrants are survivors × the baseline's net rate × the share that is kept."),
    )
    second = Sheet(
        book,
        _("Calculation 2"),
        _("The same with your added migrants: the result"),
        _(
            "Net migrants are those of Calculation 1, plus the added. "
            "When no more are added, they move at the net rates too."
        ),
    )
    by_year = Sheet(
        book,
        _("Levers"),
        _("What you typed, by year and by period"),
        _("Levers start after the last observed year. A period runs from October to September."),
    )
    numbers = Sheet(
        book,
        _("Baseline rates"),
        _("The baseline, and the rates that give it"),
        _(
            "Worked out by suikei from: {credits}",
            credits=" / ".join(Provenance.of(vision).credits),
        ),
    )
    workings = Sheet(
        book,
        _("Checks"),
        _("Checks of what you typed, and the charts' figures"),
        _("While an entry is wrong, the first sheet says why and shows no figures for your case."),
    )
    rates = worksheet_rates(vision)
    case = inputs.write(front, workings, vision, rates, tfr_year)
    baseline = write_baseline(numbers, rates)
    calculation = Calculation(rates, baseline, case, levers.write(by_year, case, vision, rates))
    projected = calculation.write(first, second)
    is_withheld = Front(front, workings, rates, case, baseline, projected).write(vision.goal)
    _settings(for_suikei, vision.code, case, is_withheld)


def _cautions(vision: Vision) -> list[str]:
    baseline, cautions = vision.paths["baseline"], []
    if Provenance.of(vision).is_estimate:
        cautions.append(_("The figures for {year} are an estimate.", year=baseline.years[0]))
    if vision.caveats:
        cautions.append(
            _("This area's projection is less sure: see {code}.xlsx.", code=vision.code)
        )
    if any(path.targets for path in [baseline, *(path for path, __ in baseline.members)]):
        cautions.append(
            _("The baseline has targets of its own, so suikei's run of your case may differ.")
        )
    if (baseline.years[-1] - baseline.years[0]) % STEP:
        cautions.append(
            _("Five-year steps stop short of the last year, {year}.", year=baseline.years[-1])
        )
    return cautions


def _settings(sheet: Sheet, code: str, case: inputs.Case, is_withheld: str) -> None:
    """YAML, a line in each cell."""

    def line(condition: str, text: str, otherwise: str = NOTHING) -> tuple[str, str]:
        return otherwise, f'IF({condition},"{text}","{otherwise}")'

    indent = " " * 8
    is_adding = "+".join(added.first_year for added in case.added) + ">0"
    lines = [
        line(f"{is_withheld}=1", "⚠ " + _("Mend the entry that the first sheet names.")),
        ("scenarios:", ""),
        (f"  {_('my_case')}:", ""),
        ("    local:", ""),
        (f"      {json.dumps(code, ensure_ascii=False)}:", ""),
        line(f"{case.tfr}>0", f"{indent}tfr: {{{spliced(case.tfr_year)}: {spliced(case.tfr)}}}"),
        line(
            f"{case.balance_year}>0", f"{indent}net_migration_zero_by: {spliced(case.balance_year)}"
        ),
        line(is_adding, f"{indent}added_migrants:", f"{indent}added_migrants: []"),
    ]
    for added in case.added:
        text = "- {{years: [{}, {}], ages: [{}, {}], per_year: {}}}".format(*map(spliced, added))
        lines.append(line(f"{added.first_year}>0", indent + text))
    for row, (value, formula) in enumerate(lines, sheet.free_row):
        sheet.put(row, 0, value, "code", formula)
    sheet.cells.set_column(0, 0, 100)
