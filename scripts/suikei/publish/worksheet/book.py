"""One area's worksheet: its sheets in order, and the settings that would run the typed case."""

import json
import re
from collections.abc import Sequence
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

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
from suikei.settings.vision import Goal, VisionSettings
from suikei.tables.files import written_whole
from suikei.tables.metadata import Provenance

YamlLine = tuple[str, str]  # of YAML: as it is stored, and its formula

# XlsxWriter leaves these out of a chart, which the file format takes as "on". With their places.
_SWITCHES_OFF = [
    (b"roundedCorners", rb"(?=<c:chart>)"),
    (b"overlay", rb"(?=</c:title>)|<c:legendPos [^>]*><c:layout/>"),
    (b"varyColors", rb"<c:(scatterStyle|grouping) [^>]*>"),
    (b"delete", rb"</c:scaling>(?!<c:delete)"),
    (b"smooth", rb"</c:yVal>(?!<c:smooth)"),
    (b"invertIfNegative", rb"(?=<c:cat>)"),
]


def write(folder: Path, visions: Sequence[Vision], settings: Settings) -> None:
    """`<code>_worksheet.xlsx` for each."""
    for vision in visions:
        content = BytesIO()
        notice = notice_for(Words(settings), Provenance.of(vision))
        with Book(content, settings.language, notice) as book:
            _fill(book, vision, settings.vision)
        with written_whole(folder / f"{vision.code}_worksheet.xlsx") as scratch:
            _save(content, scratch)


def _save(content: BytesIO, path: Path) -> None:
    with ZipFile(content) as book, ZipFile(path, "w") as saved:
        for part in book.infolist():
            xml = book.read(part)
            if part.filename.startswith("xl/charts/"):
                for switch, place in _SWITCHES_OFF:
                    xml = re.sub(place, rb'\g<0><c:%b val="0"/>' % switch, xml)
            saved.writestr(part, xml)


def _fill(book: Book, vision: Vision, usual: VisionSettings) -> None:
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
        _(
            "Save the lines below as a new file in the working folder, or send them to whoever "
            "runs suikei."
        ),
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
    case = inputs.write(front, workings, vision, rates, usual.year)
    baseline = write_baseline(numbers, rates)
    calculation = Calculation(rates, baseline, case, levers.write(by_year, case, vision, rates))
    projected = calculation.write(first, second)
    goal = usual.goals.get(vision.code)
    goal = goal if goal and goal.year <= rates.years[-1] else None
    is_withheld, point = Front(front, workings, rates, case, baseline, projected).write(goal)
    lines = _scenario_lines(vision.code, case, is_withheld)
    lines += _goal_lines(vision, goal, *point)
    for row, (value, formula) in enumerate(lines, for_suikei.free_row):
        for_suikei.put(row, 0, value, "code", formula)
    for_suikei.cells.set_column(0, 0, 100)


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


def _line(condition: str, text: str, otherwise: str = NOTHING) -> YamlLine:
    return otherwise, f'IF({condition},"{text}","{otherwise}")'


def _scenario_lines(code: str, case: inputs.Case, is_withheld: str) -> list[YamlLine]:
    """A file of its own, since one that has `scenarios` already cannot have it twice."""
    indent, name = " " * 8, _("my_case")
    is_adding = "+".join(added.first_year for added in case.added) + ">0"
    how = _("Save as {name}.yaml, and run this. Name any other settings file before it.", name=name)
    lines = [
        _line(f"{is_withheld}=1", "⚠ " + _("Mend the entry that the first sheet names.")),
        (f"# {how}", ""),
        (f"# suikei vision {code} --configfile {name}.yaml", ""),
        ("scenarios:", ""),
        (f"  {name}:", ""),
        ("    local:", ""),
        (f"      {json.dumps(code, ensure_ascii=False)}:", ""),
        _line(f"{case.tfr}>0", f"{indent}tfr: {{{spliced(case.tfr_year)}: {spliced(case.tfr)}}}"),
        _line(
            f"{case.balance_year}>0", f"{indent}net_migration_zero_by: {spliced(case.balance_year)}"
        ),
        _line(is_adding, f"{indent}added_migrants:", f"{indent}added_migrants: []"),
    ]
    for added in case.added:
        text = "- {{years: [{}, {}], ages: [{}, {}], per_year: {}}}".format(*map(spliced, added))
        lines.append(_line(f"{added.first_year}>0", indent + text))
    return lines


def _goal_lines(vision: Vision, goal: Goal | None, year: str, people: str) -> list[YamlLine]:
    """The typed goal, if suikei projects its year. `goal` is that of the settings, whose migrants'
    ages and years it keeps."""
    base, second, *__ = vision.paths["baseline"].years
    step, first = second - base, max(vision.moves_observed_to, base) + 1
    kept = goal.model_dump(exclude={"population", "year"}, exclude_defaults=True) if goal else {}
    more = "".join(f", {key}: {list(value)}" for key, value in kept.items())

    def line(key: str, year: object, people: object) -> str:
        return f"vision: {{goals: {{{key}: {{population: {people}, year: {year}{more}}}}}}}"

    key = json.dumps(vision.code, ensure_ascii=False)
    typed = line(key.replace('"', '""'), spliced(year), spliced(people))
    why = _(
        "The goal is left out: suikei needs a year from {first} on, in steps of {step} from "
        "{base}.",
        first=first,
        step=step,
        base=base,
    )
    is_projected = f"AND({year}>={first},MOD({year}-{base},{step})=0)"
    formula = f'IF({is_projected},"{typed}",IF({year}>0,"# {why}","{NOTHING}"))'
    return [(line(key, goal.year, f"{goal.population:.15g}") if goal else NOTHING, formula)]
