"""Projections from past censuses, each made by the workflow's own steps with what was known
then."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.assumptions.base.build import build_base
from suikei.assumptions.censuses import all_census_years, census_totals
from suikei.assumptions.fertility.build import build_fertility
from suikei.assumptions.internal.build import build_internal
from suikei.assumptions.international.build import build_international
from suikei.assumptions.mortality.build import build_mortality
from suikei.assumptions.municipal import censuses as municipal
from suikei.assumptions.municipal.stored import all_towns
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.methods.axes import nation
from suikei.projection.engine import Accounts
from suikei.runs import regional
from suikei.runs.municipal import Prefectures
from suikei.settings.schema import Settings
from suikei.sources.cutoff import known_at
from suikei.steps import ASSUMPTIONS, values_of
from suikei.tables.tidy import SEXES, Inputs, to_table

_SHORTEST_FIT = 10  # years
_BUILDERS: dict[str, Callable[..., Any]] = {
    "base": build_base,
    "mortality": build_mortality,
    "international": build_international,
    "fertility": build_fertility,
    "migration": build_internal,
}


@dataclass
class Past:
    """All the inputs, and a memory of what has been built from them."""

    inputs: Inputs
    step: int | None = CENSUS_INTERVAL  # None: as each origin's census has its ages
    _built: dict[Any, Any] = field(default_factory=dict)

    def _once(self, key: Any, build: Callable[[], Any]) -> Any:
        if key not in self._built:
            self._built[key] = build()
        return self._built[key]

    @property
    def census_years(self) -> list[int]:
        return self._once("years", lambda: all_census_years(self.inputs))

    def origins(self, settings: Settings) -> list[int]:
        """Those of `backtest.origins` that have a later census."""
        wanted = [
            year for year in settings.backtest.origins if year < max(self.census_years, default=0)
        ]
        lacking = [
            year for year in wanted if not {year, year - CENSUS_INTERVAL} <= set(self.census_years)
        ]
        if lacking or not wanted:
            raise InputError(
                "A backtest needs each origin's census, the one before it and a later one. "
                "backtest.origins is {origins}, and the censuses known are {census_years}. "
                "Give inputs.history, change the origins, or do without the backtest and "
                "`intervals`.",
                origins=settings.backtest.origins,
                census_years=self.census_years,
            )
        return sorted(set(wanted))

    def census(self, year: int, like: Population) -> Array:
        """(sex, age, region), with unknown ages spread pro rata."""
        found = self._once(
            ("census", year, len(like.ages)), lambda: census_totals(self.inputs, year, like)
        )
        if found is None:
            raise InputError("There is no census of {year} in inputs.history. Add it.", year=year)
        return found

    def later_censuses(self, like: Population) -> Array:
        years = range(like.year + CENSUS_INTERVAL, self.census_years[-1] + 1, CENSUS_INTERVAL)
        return np.array([self.census(year, like) for year in years])

    def later_municipal_censuses(self, like: Population) -> Array:
        tables = self._once("towns", lambda: municipal.tables_by_year(self.inputs))
        years = range(like.year + CENSUS_INTERVAL, self.census_years[-1] + 1, CENSUS_INTERVAL)
        return self._once(
            ("later towns", like.year, len(like.ages)),
            lambda: np.array([municipal.census_like(tables, year, like) for year in years]),
        )

    def actual_nation(self, like: Population) -> pd.DataFrame:
        totals = nation(self.later_censuses(like))[..., 0]
        years = [like.year + CENSUS_INTERVAL * (t + 1) for t in range(len(totals))]
        return to_table({"year": years, "sex": SEXES, "age": like.ages}, population=totals)

    def known(self, origin: int) -> Inputs:
        """A user's path of inflow for later years says nothing of this origin."""
        inputs = dict(self.inputs)
        if "foreign_inflow" in inputs and inputs["foreign_inflow"]["year"].min() > origin + 1:
            del inputs["foreign_inflow"]
        return self._once(("known", origin), lambda: known_at(inputs, origin))

    def as_then(self, settings: Settings, origin: int) -> Settings:
        """Fits over years that had not yet come fall back on what could be fitted then."""
        deaths, abroad = settings.mortality, settings.international
        first_year = min(deaths.first_year, origin - _SHORTEST_FIT)
        trend_until = abroad.trend_until if abroad.observed_years[1] <= origin else None
        return settings.model_copy(
            update={
                "mortality": deaths.model_copy(update={"first_year": first_year}),
                "international": abroad.model_copy(update={"trend_until": trend_until}),
                "data_cutoff": origin,
                "base_year": origin,
                "end_year": self.census_years[-1],
                "step": self.step,
                "local": {},
            }
        )

    def assumptions(self, settings: Settings, origin: int) -> regional.Assumptions:
        """Each is built once for an origin and the settings that its step declares."""
        then, known = self.as_then(settings, origin), self.known(origin)
        values, builds = then.model_dump(), dict[str, Any]()
        for name, step in ASSUMPTIONS.items():
            earlier = [builds[build] for build in step.builds.split()]
            key = (name, origin, repr(values_of(step.settings, values)), *map(id, earlier))
            builds[name] = self._once(key, partial(_BUILDERS[name], known, then, *earlier))
        national = (builds[name] for name in ("base", "fertility", "mortality", "international"))
        return regional.Assumptions(*national, *builds["migration"])

    def project(self, settings: Settings, origin: int, official: pd.DataFrame | None) -> Accounts:
        """Adjusted to a national table, or to our own national projection."""
        assumed, then = self.assumptions(settings, origin), self.as_then(settings, origin)
        return regional.project(assumed, then, official)

    def municipalities(
        self, settings: Settings, origin: int, official: pd.DataFrame | None
    ) -> tuple[Population, Array]:
        """The municipal base, and the projection as (time, sex, age, municipality)."""
        assumed, then = self.assumptions(settings, origin), self.as_then(settings, origin)
        prefectures = Prefectures(assumed, then, self.project(settings, origin, official))
        towns = prefectures.build_towns(self.known(origin))
        return all_towns(towns), prefectures.project(towns, then.adjustment.method).end[:, 0]
