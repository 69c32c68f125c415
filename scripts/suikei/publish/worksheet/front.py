"""The first sheet's results, beside the baseline and the goal: sentences, a table and charts."""

from dataclasses import dataclass
from math import ceil
from typing import Any

import numpy as np

from suikei.language import _
from suikei.publish.worksheet.calculation import BIRTHS, Baseline, Projection
from suikei.publish.worksheet.cells import GREY, NAVY, NOTHING, RED, Sheet, Table, spliced
from suikei.publish.worksheet.inputs import Case, Field
from suikei.publish.worksheet.labels import age_groups, sexes
from suikei.runs.worksheet_rates import STEP, WorksheetRates
from suikei.settings.vision import Goal

GOAL_ROW, MESSAGE_ROW, TABLE_ROW = 14, 16, 19
GOAL_FACTORS = 0.1, 3  # of the base population. Beyond them, the unit or a digit has slipped
ROW_HEIGHT, LABEL_WIDTH, COLUMN_WIDTH, PYRAMID_COLUMNS = 22, 200, 76, 3  # in pixels, and columns
NO_FIGURE = "–"
PERSONS, GAP = '"#,##0"', '"+#,##0;-#,##0;0"'


@dataclass
class Front:
    sheet: Sheet
    workings: Sheet  # takes what the charts and sentences need
    rates: WorksheetRates
    case: Case
    baseline: Baseline
    projected: Projection

    def write(self, goal: Goal | None) -> tuple[str, tuple[str, str]]:
        """Returns the addresses of whether figures are withheld, and of the goal's point."""
        sheet, cells = self.sheet, self.sheet.cells
        pyramid_column = max(len(self.rates.years), 11) + 1
        cells.set_column_pixels(0, 0, LABEL_WIDTH)
        cells.set_column_pixels(1, pyramid_column + PYRAMID_COLUMNS, COLUMN_WIDTH)
        is_withheld = self._is_withheld()
        totals, last_row = self._table(is_withheld)
        for row in range(1, last_row + 1):
            cells.set_row_pixels(row, ROW_HEIGHT)
        for row in range(MESSAGE_ROW, TABLE_ROW):
            cells.merge_range(row, 0, row, pyramid_column - 1, None, sheet.book.styles["result"])
        self._outcome(totals, is_withheld)
        point = self._goal(goal, totals, is_withheld)
        self._line_chart(totals, point, pyramid_column)
        self._pyramid(pyramid_column, last_row, is_withheld)
        cells.hide_gridlines(2)
        cells.set_zoom(90)
        cells.set_selection(4, 1, 4, 1)
        cells.set_margins(0.4, 0.4, 0.6, 0.4)
        cells.fit_to_pages(1, 1)
        cells.print_area(0, 0, last_row, pyramid_column + PYRAMID_COLUMNS)
        cells.protect(options={"objects": True, "format_columns": True, "format_rows": True})
        return is_withheld, point

    def _working(self, label: str, value: Any, formula: str) -> str:
        row = self.workings.free_row
        self.workings.free_row += 1
        self.workings.put(row, 0, label, "label")
        return self.workings.put(row, 1, value, formula=formula)

    def _is_withheld(self) -> str:
        people, rates = self.projected.people, self.rates
        bottom = people.top + rates.people[0].size - 1
        everyone = people.sheet.span(people.top, 1, bottom, len(rates.years))
        formula = f'IF(OR({self.case.faults}>0,SUMIF({everyone},"<0")<-0.5),1,0)'
        return self._working(_("Figures withheld (1: yes)"), 0, formula)

    def _table(self, is_withheld: str) -> tuple[Table, int]:
        """Returns it, with your totals in its first row and the baseline's next, and its end."""
        sheet, rates, groups = self.sheet, self.rates, len(self.rates.ages)
        table, years = Table(sheet, TABLE_ROW + 1), range(len(rates.years))
        for column, heading in enumerate([_("People, on 1 October"), *rates.years]):
            sheet.put(TABLE_ROW, column, heading, "header")
        firsts = range(0, rates.people[0].size, groups)

        def people(source: Baseline | Projection, ages: range) -> list[tuple[Any, str]]:
            rows = [range(first + ages.start, first + ages.stop) for first in firsts]
            return [
                (
                    float(rates.people[t][:, ages].sum()),
                    f"SUM({','.join(source.people.down(each, t) for each in rows)})",
                )
                for t in years
            ]

        def births(source: Baseline | Projection) -> list[tuple[Any, str]]:
            means = enumerate((rates.births / STEP).tolist(), 1)
            return [
                (None, ""),
                *((mean, f"{source.births(BIRTHS, t)}/{STEP}") for t, mean in means),
            ]

        yours, usual, same = self.projected, self.baseline, "　" + _("In the baseline")
        gaps = [(0, f"ROUND({table(0, t)}-{table(1, t)},0)") for t in years]
        lines = [
            (_("Population in your case"), "total", people(yours, range(groups))),
            (same, "baseline", people(usual, range(groups))),
            ("　" + _("Gap from the baseline"), "gap", gaps),
        ]
        for name, ages in (
            (_("Children, aged 0-14"), range(3)),
            (_("Of working age, 15-64"), range(3, 13)),
            (_("Older people, aged 65+"), range(13, groups)),
        ):
            lines += [
                (name, "persons", people(yours, ages)),
                (same, "baseline", people(usual, ages)),
            ]
        lines += [
            (_("Births a year, in the five before"), "persons", births(yours)),
            (same, "baseline", births(usual)),
        ]
        for row, (name, style, cells) in enumerate(lines, table.top):
            sheet.put(row, 0, name, "baseline_label" if style == "baseline" else "label")
            for column, (value, formula) in enumerate(cells, 1):
                if formula and style != "baseline":
                    formula = f'IF({is_withheld}=1,"{NO_FIGURE}",{formula})'
                sheet.put(row, column, value, style, formula)
        sheet.book.define_name("population", f"={table.across(0, years, '$')}")
        return table, table.top + len(lines) - 1

    def _outcome(self, totals: Table, is_withheld: str) -> None:
        def sentence(people: str, gap: str) -> str:
            return _(
                "In {year} your case has {people} people (against the baseline: {gap}).",
                year=self.rates.years[-1],
                people=people,
                gap=gap,
            )

        sheet, last = self.sheet, len(self.rates.births)
        live = sentence(
            spliced(f"TEXT({totals(0, last)},{PERSONS})"), spliced(f"TEXT({totals(2, last)},{GAP})")
        )
        too_many = _("More people would leave than live here at those ages. Ask for fewer.")
        fault = f'IF({self.case.faults}>0,{self.case.first_fault},"{too_many}")'
        stored = sentence(f"{self.rates.people[-1].sum():,.0f}", "0")
        sheet.put(MESSAGE_ROW, 0, stored, "result", f'IF({is_withheld}=1,"⚠ "&{fault},"{live}")')
        note = f'IF({is_withheld}=1,"{NOTHING}",{self.case.note})'
        sheet.put(MESSAGE_ROW + 2, 0, NOTHING, "notice", note)
        alarm = sheet.book.add_format({"font_color": "#FFFFFF", "bg_color": RED})
        rule = {"type": "text", "criteria": "begins with", "value": "⚠", "format": alarm}
        sheet.cells.conditional_format(MESSAGE_ROW, 0, MESSAGE_ROW + 1, 0, rule)

    def _goal(self, goal: Goal | None, totals: Table, is_withheld: str) -> tuple[str, str]:
        """Returns the goal's point. Without a goal it lies in the year 0, off the chart."""
        sheet, years = self.sheet, self.rates.years
        usual = self.rates.people.sum(axis=(1, 2))
        fewest, most = (max(round(usual[0] * factor), 1) for factor in GOAL_FACTORS)
        most = max(most, ceil(goal.population)) if goal else most
        wrong = _(
            "Goal: type both its population, in persons from {fewest:,} to {most:,}, and a year "
            "from {first} to {last}, in digits only.",
            fewest=fewest,
            most=most,
            first=years[0],
            last=years[-1],
        )
        fields = (
            Field(fewest, most, wrong, is_whole=False, style="input_persons"),
            Field(years[0], years[-1], wrong),
        )
        sheet.put(GOAL_ROW - 1, 0, _("3. A goal to compare with"), "heading")
        sheet.put(GOAL_ROW, 0, _("Goal's population"), "label")
        sheet.put(GOAL_ROW + 1, 0, _("Goal's year"), "label")
        people = fields[0].place(sheet, GOAL_ROW, 1, goal.population if goal else None)
        typed = fields[1].place(sheet, GOAL_ROW + 1, 1, goal.year if goal else None)
        faults = f"{fields[0].is_wrong(people)}+{fields[1].is_wrong(typed)}"
        is_given = f"AND(COUNT({people},{typed})=2,{faults}=0)"
        year = self._working(
            _("Goal's year"), goal.year if goal else 0, f"IF({is_given},{typed},0)"
        )
        aim = self._working(
            _("Goal's population"), goal.population if goal else 0, f"IF({year}>0,{people},0)"
        )
        row, way = totals.across(0, range(len(years)), "$"), f"MOD({year}-{years[0]},{STEP})/{STEP}"
        before, after = (
            f"INDEX({row},1+{rounded}(({year}-{years[0]})/{STEP},0))"
            for rounded in ("ROUNDDOWN", "ROUNDUP")
        )
        over = round(np.interp(goal.year, years, usual) - goal.population) if goal else 0
        gap = self._working(
            _("Your case less the goal"),
            over,
            f"IF(AND({year}>0,{is_withheld}=0),ROUND({before}+({after}-{before})*{way}-{aim},0),0)",
        )

        def sentences(year: object, people: str) -> tuple[str, str]:
            return (
                _(
                    "It meets the goal for {year}, with {people} to spare.",
                    year=year,
                    people=people,
                ),
                _("It is {people} short of the goal for {year}.", year=year, people=people),
            )

        between = _(" (That year is read off a straight line between the table's.)")
        stored = NOTHING
        if goal:
            stored = sentences(goal.year, f"{abs(over):,}")[over < 0]
            stored += between * (goal.year not in years)
        met, short = sentences(spliced(year), spliced(f"TEXT(ABS({gap}),{PERSONS})"))
        verdict = f'IF({gap}>=0,"{met}","{short}")&IF({way}>0,"{between}","")'
        none = f'IF(COUNTA({people},{typed})>0,"⚠ {wrong}","{NOTHING}")'
        formula = f'IF({year}=0,{none},IF({is_withheld}=1,"{NOTHING}",{verdict}))'
        sheet.put(MESSAGE_ROW + 1, 0, stored, "result", formula)
        return year, aim

    def _line_chart(self, totals: Table, goal: tuple[str, str], right: int) -> None:
        say, years = self.sheet.book.say, self.rates.years
        chart = self.sheet.book.add_chart({"type": "scatter", "subtype": "straight"})
        for row, name, line in (
            (0, _("Your case"), {"color": "#2F6FBF", "width": 2.75}),
            (1, _("The baseline"), {"color": GREY, "width": 1.5, "dash_type": "dash"}),
        ):
            x, y = (totals.across(each, range(len(years)), "$") for each in (-1, row))
            chart.add_series({"name": say(name), "categories": x, "values": y, "line": line})
        chart.add_series(
            {
                "name": say(_("Your goal")),
                "categories": goal[0],
                "values": goal[1],
                "line": {"none": True},
                "marker": {"type": "diamond", "size": 9, "fill": {"color": RED}},
            }
        )
        tick = STEP * (1 + len(years) // 13)
        chart.set_x_axis(self._axis(min=years[0], max=years[-1], major_unit=tick, num_format="0"))
        chart.set_y_axis(self._axis(True, min=0, num_format="#,##0"))
        chart.set_legend({"position": "bottom", "font": self._font(9)})
        self._insert(chart, _("Total population (people)"), (3, 6, MESSAGE_ROW, right))

    def _pyramid(self, left: int, bottom: int, is_withheld: str) -> None:
        sheet, rates, groups = self.sheet, self.rates, len(self.rates.ages)
        sheet.cells.merge_range(3, left, 3, left + 1, None, sheet.book.styles["heading"])
        sheet.put(3, left, "　" + _("Pyramid's year"), "heading")
        typed = sheet.put(3, left + 2, rates.years[-1], "input")
        listed = sheet.span(TABLE_ROW, 1, TABLE_ROW, len(rates.years), "$")
        choose = _("Choose a year of the table.")
        rule = {
            "validate": "list",
            "source": "=" + listed.rpartition("!")[2],
            "error_message": sheet.book.say(choose),
        }
        sheet.cells.data_validation(3, left + 2, 3, left + 2, rule)
        place = self._working(
            _("Pyramid's column"), len(rates.years), f"IFERROR(MATCH({typed},{listed},0),0)"
        )
        sheet.put(2, left + 1, NOTHING, "notice", f'IF({place}=0,"{choose}","{NOTHING}")')
        self.workings.free_row += 1

        names = [*sexes(rates), *[_("The baseline")] * len(sexes(rates))]
        bars = self.workings.table(_("The pyramid's bars"), age_groups(rates), names)
        chart = sheet.book.add_chart({"type": "bar"})
        for column, name in enumerate(names):
            is_baseline, sex = divmod(column, len(names) // 2)
            people = (self.baseline if is_baseline else self.projected).people
            is_empty = f"{place}=0" if is_baseline else f"OR({place}=0,{is_withheld}=1)"
            for group, value in enumerate(rates.people[-1, sex].tolist()):
                row = people.across(sex * groups + group, range(len(rates.years)))
                formula = f"IF({is_empty},0,{'' if sex else '-'}INDEX({row},{place}))"
                value = value if sex else -value
                self.workings.put(bars.top + group, 1 + column, value, "count", formula)
            chart.add_series(
                {
                    "name": sheet.book.say(name),
                    "categories": bars.down(range(groups), -1, "$"),
                    "values": bars.down(range(groups), column, "$"),
                    "fill": {"none": True}
                    if is_baseline
                    else {"color": ("#8FB4E3", "#F2B08A")[sex]},
                    "border": {"color": GREY, "width": 0.75} if is_baseline else {"none": True},
                    "overlap": 100,
                    "gap": 15,
                }
            )
        chart.set_x_axis(self._axis(True, num_format="#,##0;#,##0"))
        chart.set_y_axis(self._axis(label_position="low", interval_unit=1))
        corners = 4, left, bottom + 1, left + PYRAMID_COLUMNS + 1
        chart.set_legend({"none": True})
        self._insert(
            chart, _("Men left, women right\nColour: your case. Outline: baseline"), corners
        )

    def _font(self, size: int, **more: Any) -> dict[str, Any]:
        return {"name": self.sheet.book.font, "size": size, **more}

    def _axis(self, has_grid: bool = False, **options: Any) -> dict[str, Any]:
        grid = {"visible": has_grid, "line": {"color": "#E3E3E3"}}
        return {"num_font": self._font(8), "major_gridlines": grid, **options}

    def _insert(self, chart: Any, title: str, corners: tuple[int, int, int, int]) -> None:
        (top, left, bottom, right), title = corners, self.sheet.book.say(title)
        chart.set_title({"name": title, "name_font": self._font(10, color=NAVY)})
        chart.set_chartarea({"border": {"none": True}})
        width, height = (right - left) * COLUMN_WIDTH, (bottom - top) * ROW_HEIGHT
        chart.set_size({"width": width - 8, "height": height - 4})
        options = {"x_offset": 6, "y_offset": 2, "description": title}
        self.sheet.cells.insert_chart(top, left, chart, options)
