"""The cohort-component calculation in formulas: once without the added migrants, and once with.

In every table, column `t` is the step that ends in year `t`. Row `i` is a sex and an age group.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio
from suikei.language import _
from suikei.publish.worksheet import levers as lever
from suikei.publish.worksheet.cells import Sheet, Table
from suikei.publish.worksheet.inputs import Case
from suikei.publish.worksheet.labels import age_groups, cohorts, periods, sexes
from suikei.runs.worksheet_rates import MOTHERS, WorksheetRates, mean_mothers

BIRTHS, AT_USUAL_RATES, FACTOR, TO_FOREIGN_MOTHERS = range(4)  # the rows of a table of births
EACH_MOTHER = range(len(MOTHERS))


class Baseline(NamedTuple):
    """The tables of numbers on which the formulas rest."""

    people: Table
    births: Table
    fertility: Table
    sex_shares: Table
    survival: Table
    migration: Table
    arrivals: Table
    adjustment: Table


class Projection(NamedTuple):
    people: Table
    births: Table
    mothers: Table
    survivors: Table
    migrants: Table


def write_baseline(sheet: Sheet, rates: WorksheetRates) -> Baseline:
    def table(title: str, labels: list[str], values: Array, style: str = "rate") -> Table:
        return sheet.table(title, labels, periods(rates)).fill(values, style)

    rows = cohorts(rates)
    people = sheet.table(_("Baseline's population"), rows, rates.years)
    return Baseline(
        people.fill(rates.people, "count", column=0),
        table(_("Baseline's births"), [_("Births in five years")], rates.births, "count"),
        table(
            _("Births in five years per woman (Japanese, where foreign women are shown apart)"),
            _mothers(rates),
            rates.fertility,
        ),
        table(_("Shares of births by sex"), sexes(rates), rates.sex_shares),
        table(_("Survival rates, by age at the period's end"), rows, rates.survival),
        table(_("Net migration rates, per survivor"), rows, rates.migration),
        table(_("Net migrants into cohorts that have nobody"), rows, rates.arrivals, "count"),
        table(_("Factors that adjust to the wider area's projection"), rows, rates.adjustment),
    )


def _mothers(rates: WorksheetRates) -> list[str]:
    return age_groups(rates)[MOTHERS.start : MOTHERS.stop]


@dataclass
class Calculation:
    rates: WorksheetRates
    baseline: Baseline
    case: Case
    levers: lever.Levers

    def write(self, first: Sheet, second: Sheet) -> Projection:
        """Returns the projection with every lever."""
        without, added = self._tables(first), self._tables(second)
        foreign = self._foreign_women(without) if self.rates.foreign else None
        for own in without, added:
            self._cohorts(own)
            self._births(own, foreign)
        rates, steps = self.rates, self.levers.steps
        migrants = rates.survivors * rates.migration + rates.arrivals

        def at_net_rates(i: int, t: int) -> str:
            usual = f"{without.survivors(i, t)}*{self.baseline.migration(i, t)}"
            return f"({usual}+{self.baseline.arrivals(i, t)})*{steps(lever.OPENNESS, t)}"

        def with_added(i: int, t: int) -> str:
            """While they come, the added are a net gain. Then they move as the others do."""
            come = self.levers.added(i % len(rates.ages), t)
            more = f"{added.survivors(i, t)}-{without.survivors(i, t)}"
            moving = f"({more})*{steps(lever.NOT_ADDING, t)}"
            rate = f"{self.baseline.migration(i, t)}*{steps(lever.OPENNESS, t)}"
            if rates.is_yearly:
                onward = f"({moving}+{come}*{steps(lever.AFTER_ADDING, t)})*{rate}"
            else:
                onward = f"{moving}*MIN({rate},1)"
            return f"{without.migrants(i, t)}+{come}+{onward}"

        without.migrants.fill(migrants, "count", at_net_rates)
        added.migrants.fill(migrants, "count", with_added)
        return added

    def _tables(self, sheet: Sheet) -> Projection:
        rows, steps = cohorts(self.rates), periods(self.rates)
        births = [
            _("Births in five years"),
            _("Mothers × the baseline's birth rates"),
            _("Factor for your fertility rate"),
            _("Births to foreign mothers"),
        ]
        sheet.cells.freeze_panes(0, 1)
        return Projection(
            sheet.table(
                _("Population = (survivors + net migrants) × adjustment"), rows, self.rates.years
            ),
            sheet.table(
                _("Births = mothers × birth rates × factor"),
                births if self.rates.foreign else births[:-1],
                steps,
            ),
            sheet.table(
                _("Mothers: the period's mean number of women (less foreign women shown apart)"),
                _mothers(self.rates),
                steps,
            ),
            sheet.table(
                _("Survivors = those five years younger five years before, or births × survival"),
                rows,
                steps,
            ),
            sheet.table(_("Net migrants in five years"), rows, steps),
        )

    def _cohorts(self, own: Projection) -> None:
        rates, baseline = self.rates, self.baseline

        def survivors(i: int, t: int) -> str:
            sex, group = divmod(i, len(rates.ages))
            start = own.people(i - 1, t - 1)
            if group == 0:
                start = f"{own.births(BIRTHS, t)}*{baseline.sex_shares(sex, t)}"
            elif group == len(rates.ages) - 1:
                start = f"({start}+{own.people(i, t - 1)})"
            return f"{start}*{baseline.survival(i, t)}"

        def people(i: int, t: int) -> str:
            if t == 0:
                return baseline.people(i, 0)
            return f"({own.survivors(i, t)}+{own.migrants(i, t)})*{baseline.adjustment(i, t)}"

        own.survivors.fill(rates.survivors, "count", survivors)
        own.people.fill(rates.people, "count", people, column=0)

    def _births(self, own: Projection, foreign: tuple[Table, Table, Table] | None) -> None:
        rates, steps = self.rates, self.levers.steps
        first_mother = self._first_woman + MOTHERS.start

        def mothers(i: int, t: int) -> str:
            women = f"AVERAGE({own.people.across(first_mother + i, range(t - 1, t + 1))})"
            if not foreign:
                return women
            return f"{women}-AVERAGE({foreign[0].across(MOTHERS[i], range(t - 1, t + 1))})"

        def births(row: int, t: int) -> str:
            usual, abroad = own.births(AT_USUAL_RATES, t), own.births(TO_FOREIGN_MOTHERS, t)
            if row == BIRTHS:
                return f"{usual}*{own.births(FACTOR, t)}" + (f"+{abroad}" if foreign else "")
            if row == AT_USUAL_RATES:
                fertility = self.baseline.fertility.down(EACH_MOTHER, t)
                return f"SUMPRODUCT({own.mothers.down(EACH_MOTHER, t)},{fertility})"
            if foreign and row == TO_FOREIGN_MOTHERS:
                start, end = (foreign[0].down(MOTHERS, year) for year in (t - 1, t))
                fertility = foreign[1].down(EACH_MOTHER, t)
                return f"(SUMPRODUCT({start},{fertility})+SUMPRODUCT({end},{fertility}))/2"
            scaled = steps(lever.SCALED_TFR, t)
            rest = f"({steps(lever.USUAL_TFR, t)}-{scaled})"
            if foreign:  # what foreign mothers add to the published TFR goes with their number
                rest += f"*{abroad}/{usual}*{foreign[2](0, t)}"
            factor = f"MAX(0,{steps(lever.TFR, t)}-{rest})/{scaled}"
            return f"IF(AND({self.case.tfr}>0,{usual}>0),{factor},1)"

        women = mean_mothers(rates.people[:, -1])
        values = [rates.births, rates.births, np.ones_like(rates.births)]
        if rates.foreign:
            women = women - mean_mothers(rates.foreign.people)
            values[AT_USUAL_RATES] = rates.births - rates.foreign.births
            values.append(rates.foreign.births)
        own.mothers.fill(women, "count", mothers)
        for row, each in enumerate(values):
            own.births.fill(each, "rate" if row == FACTOR else "count", births, row)

    @property
    def _first_woman(self) -> int:
        return self.rates.people[0, :-1].size

    def _foreign_women(self, without: Projection) -> tuple[Table, Table, Table]:
        """Their number, their birth rates, and the baseline's other births to each of theirs."""
        rates, foreign, numbers = self.rates, self.rates.foreign, self.baseline.people.sheet
        assert foreign
        rows = age_groups(rates)[: MOTHERS.stop]

        def table(title: str, labels: list[str], values: Array, style: str = "rate") -> Table:
            return numbers.table(title, labels, periods(rates)).fill(values, style)

        staying = table(_("Foreign women: share alive and not naturalised"), rows, foreign.staying)
        arrivals = table(
            _("Foreign women: net migrants beyond the rate of all women"),
            rows,
            foreign.arrivals,
            "count",
        )
        fertility = table(
            _("Foreign women: births in five years per woman"), _mothers(rates), foreign.fertility
        )
        odds = table(
            _("Births to Japanese mothers for each to a foreign mother"),
            [""],
            ratio(rates.births - foreign.births, foreign.births),
        )
        women = without.people.sheet.table(
            _("Foreign women, on whom the fertility rate does not act"), rows, rates.years
        )

        def formula(i: int, t: int) -> str:
            if t == 0:
                return ""
            start = women(i - 1, t - 1) if i else without.births(TO_FOREIGN_MOTHERS, t)
            kept = self.levers.steps(lever.OPENNESS, t)
            rate = self.baseline.migration(self._first_woman + i, t)
            return f"{start}*{staying(i, t)}*(1+{rate}*{kept})+{arrivals(i, t)}*{kept}"

        return women.fill(foreign.people, "count", formula, column=0), fertility, odds
