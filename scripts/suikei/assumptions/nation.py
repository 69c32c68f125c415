"""The national projection: the engine with one region."""

from suikei.arrays import Array, ratio
from suikei.assumptions.population import Population
from suikei.assumptions.step_rates import StepRates
from suikei.methods.axes import NATIONALITY, aged, nation
from suikei.projection.engine import Accounts, Rates, project
from suikei.tables.cube import Cube
from suikei.tables.regions import NATION


def project_nation(
    base: Population, fertility: Cube, mortality: Cube, international: Cube
) -> Accounts:
    """After `rates_after`, the inflow of that year keeps its ratio to each cohort."""
    steps = StepRates.of(base, fertility, mortality, international, [NATION])
    last_counted = international.attrs["rates_after"] or steps.years[-1]
    held: list[Array] = []

    def rates_of(t: int, population: Array) -> Rates:
        everyone = population.sum(axis=NATIONALITY)
        cohorts = aged(everyone)
        cohorts[:, 0] = everyone[:, 0]  # the step's babies are not yet born
        if held:
            return steps.at(t, held[0] * cohorts)
        if steps.years[t] >= last_counted:
            held.append(ratio(steps.inflow[t], cohorts))
        return steps.at(t, steps.inflow[t])

    return project(nation(base.counts), len(steps.years), rates_of)
