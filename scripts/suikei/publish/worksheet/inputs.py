"""The cells in which users type, what each accepts, and the sheet that checks them again.

Excel validates only what is typed. What is pasted, or left half filled, is caught by formulas.
"""

from typing import NamedTuple

from suikei.language import _
from suikei.publish.worksheet.cells import NOTHING, Sheet
from suikei.runs.goals import FEWEST_IN_REACH
from suikei.runs.vision import Vision
from suikei.runs.worksheet_rates import WorksheetRates
from suikei.settings.section import MAX_YEAR

ADDED_ROWS = 4
MOST_PEOPLE = 10**9
_MOST_FOR_AN_AGE = 0.03 / 85  # of all the people: 3% a year of an age of average size


class Field(NamedTuple):
    """What a cell accepts, and what to say of anything else."""

    lowest: float
    highest: float
    message: str
    is_whole: bool = True
    style: str = "input"

    def place(self, sheet: Sheet, row: int, column: int, value: float | None = None) -> str:
        """Returns the cell's address."""
        rule = {
            "validate": "integer" if self.is_whole else "decimal",
            "criteria": "between",
            "minimum": self.lowest,
            "maximum": self.highest,
            "error_message": sheet.book.say(self.message),
        }
        sheet.cells.data_validation(row, column, row, column, rule)
        return sheet.put(row, column, value, self.style)

    def is_wrong(self, cell: str) -> str:
        """A formula that gives 1 or 0, whatever the cell holds."""
        whole = f",{cell}=INT({cell})" if self.is_whole else ""
        fits = f"AND({cell}>={self.lowest},{cell}<={self.highest}{whole})"
        return f"IF(ISNUMBER({cell}),IF({fits},0,1),IF(ISBLANK({cell}),0,1))"


class Added(NamedTuple):
    """The addresses of one row of added migrants."""

    first_year: str
    last_year: str
    youngest: str
    oldest: str
    per_year: str


class Case(NamedTuple):
    """The addresses of the levers as the calculation takes them: numbers, and 0 for none."""

    tfr: str
    tfr_year: str
    balance_year: str
    added: list[Added]
    faults: str  # how many entries are wrong
    first_fault: str  # the formula for its message
    note: str  # the formula for a remark on entries that are not wrong


def year_field(name: str, first: int, last: int = MAX_YEAR) -> Field:
    message = _(
        "{name}: type a Western year from {first} to {last}, in digits only.",
        name=name,
        first=first,
        last=last,
    )
    return Field(first, last, message)


def write(front: Sheet, sheet: Sheet, vision: Vision, rates: WorksheetRates, year: int) -> Case:
    """The levers on `front`, and their checks on `sheet`. `year` is a TFR's unless one is typed."""
    checks: list[tuple[str, str]] = []

    def entry(row: int, column: int, field: Field) -> str:
        cell = field.place(front, row, column)
        checks.append((field.is_wrong(cell), field.message))
        return cell

    names = _("Total fertility rate"), _("Year it is reached"), _("Year when migration balances")
    seen = min(max(vision.births_observed_to, rates.years[0]), rates.years[-1])
    hints = (
        _(
            "Baseline: {first:.2f} in {year}, {last:.2f} in {end}",
            first=rates.tfr[seen - rates.years[0]],
            year=seen,
            last=rates.tfr[-1],
            end=rates.years[-1],
        ),
        _("It gets there in a straight line, and stays"),
        _("From then on, as many come as leave"),
    )
    front.put(3, 0, _("1. Births and migration"), "heading")
    for row, (name, hint) in enumerate(zip(names, hints, strict=True), 4):
        front.put(row, 0, name, "label")
        front.put(row, 2, hint, "hint")
    wrong_tfr = _("Total fertility rate: type a number from 0.01 to 8, such as 1.8.")
    tfr = entry(4, 1, Field(0.01, 8, wrong_tfr, is_whole=False))
    tfr_year = entry(5, 1, year_field(names[1], vision.births_observed_to + 1))
    first_moves = max(vision.moves_observed_to, rates.years[0]) + 1
    balance = entry(6, 1, year_field(names[2], first_moves))
    front.book.define_name("tfr", f"={tfr}")
    front.book.define_name("tfr_year", f"={tfr_year}")

    front.put(7, 0, _("2. Added migrants (a net gain, after those who leave again)"), "heading")
    headings = _("From year"), _("To year"), _("From age"), _("To age"), _("People a year")
    for column, heading in enumerate([None, *headings]):
        front.put(8, column, heading, "header")
    typed = []
    for row in range(9, 9 + ADDED_ROWS):
        name = _("Added migrants {number}", number=row - 8)
        front.put(row, 0, name, "label")
        age = Field(0, 100, _("{name}: type ages from 0 to 100, in digits only.", name=name))
        people = _("{name}: type the people a year in digits only, with no unit.", name=name)
        fields = (
            year_field(name, first_moves, max(first_moves, rates.years[-1])),
            year_field(name, first_moves),
            age,
            age,
            Field(-MOST_PEOPLE, MOST_PEOPLE, people, is_whole=False),
        )
        added = Added(*(entry(row, column, field) for column, field in enumerate(fields, 1)))
        count = f"COUNT({front.span(row, 1, row, 5, '$')})"
        swapped = f"OR({added.first_year}>{added.last_year},{added.youngest}>{added.oldest})"
        checks += [
            (
                f"IF(OR({count}=0,{count}=5),0,1)",
                _("{name}: fill in all five cells, or empty them all.", name=name),
            ),
            (
                f"IF({count}=5,IF({swapped},1,0),0)",
                _("{name}: put the earlier year and the lower age on the left.", name=name),
            ),
        ]
        typed.append((name, added))

    levers = sheet.table(_("Levers in use (0: none)"), names, [None])
    rows = sheet.table(_("Added migrants in use"), [name for name, __ in typed], headings)
    flags = sheet.table(_("Checks (1: wrong)"), range(1, len(checks) + 1), [None])
    for i, (formula, message) in enumerate(checks):
        sheet.put(flags.top + i, 1, 0, formula=formula)
        sheet.put(flags.top + i, 2, message)
    flagged, messages = (flags.down(range(len(checks)), column, "$") for column in (0, 1))
    sheet.put(sheet.free_row, 0, _("Wrong entries"), "label")
    faults = sheet.put(sheet.free_row, 1, 0, formula=f"SUM({flagged})")
    sheet.free_row += 2

    def used(row: int, column: int, cell: str, otherwise: int = 0) -> str:
        formula = f"IF(AND({faults}=0,ISNUMBER({cell})),{cell},{otherwise})"
        return sheet.put(row, column, otherwise, formula=formula)

    no_year = _("No year is typed for the fertility rate, so it is reached in {year}.", year=year)
    no_tfr = _("No fertility rate is typed, so its year is not used.")
    of_tfr = f'IF(COUNT({tfr},{tfr_year})=1,IF(ISNUMBER({tfr}),"{no_year}","{no_tfr}"),"{NOTHING}")'
    in_use = (
        used(levers.top, 1, tfr),
        used(levers.top + 1, 1, tfr_year, year),
        used(levers.top + 2, 1, balance),
    )
    migrants = [
        Added(*(used(row, column, cell) for column, cell in enumerate(added, 1)))
        for row, (__, added) in enumerate(typed, rows.top)
    ]
    most = f"{_MOST_FOR_AN_AGE * rates.people[0].sum():.2f}"
    are_many = ",".join(
        f"ABS({row.per_year})>MAX({FEWEST_IN_REACH},{most}*({row.oldest}-{row.youngest}+1))"
        for row in migrants
    )
    many = _("That is very many added migrants. Check that it is for one year, not for all.")
    return Case(
        *in_use,
        migrants,
        faults,
        f"INDEX({messages},MATCH(1,{flagged},0))",
        f'IF(OR({are_many}),"⚠ {many}",{of_tfr})',
    )
