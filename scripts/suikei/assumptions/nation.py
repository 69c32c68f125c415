"""The national projection: the engine with one region."""

from collections.abc import Mapping
from dataclasses import replace

from suikei.arrays import Array, ratio
from suikei.assumptions.population import Population
from suikei.assumptions.step_rates import StepRates
from suikei.methods.axes import NATIONALITY, aged, nation
from suikei.projection.engine import Accounts, Rates, project
from suikei.tables.cube import Cube
from suikei.tables.geography import NATION
from suikei.tables.metadata import InternationalMetadata


def project_nation(
    base: Population,
    fertility: Cube,
    mortality: Cube,
    international: Cube,
    observed: Mapping[int, Array] | None = None,
) -> Accounts:
    """After `rates_after`, the inflow of that year keeps its ratio to each cohort.

    `observed` are the regions' populations in years that are known.
    """
    steps = StepRates.of(base, fertility, mortality, international, [NATION])
    last_counted = InternationalMetadata.of(international).rates_after or steps.years[-1]
    inflow_rate: list[Array] = []
    ends = {year: nation(people) for year, people in (observed or {}).items()}

    def rates_of(t: int, population: Array) -> Rates:
        everyone = population.sum(axis=NATIONALITY)
        cohorts = aged(everyone)
        cohorts[:, 0] = everyone[:, 0]  # the step's babies are not yet born
        inflow = inflow_rate[0] * cohorts if inflow_rate else steps.inflow[t]
        if not inflow_rate and steps.years[t] >= last_counted:
            inflow_rate.append(ratio(inflow, cohorts))
        return replace(steps.at(t, inflow), observed_end=ends.get(steps.years[t]))

    return project(nation(base.counts), len(steps.years), rates_of)
