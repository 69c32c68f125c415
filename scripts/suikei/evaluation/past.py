"""Projections from past censuses, each made by the workflow's own steps with what was known
then."""

from collections.abc import Callable
from dataclasses import dataclass, field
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
from suikei.language import _
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.methods.axes import nation
from suikei.projection.engine import Accounts
from suikei.runs import regional
from suikei.runs.municipal import Prefectures
from suikei.settings.schema import Settings
from suikei.sources.cutoff import known_at
from suikei.tables.cube import Cube
from suikei.tables.tidy import SEXES, Inputs, to_table

_SHORTEST_FIT = 10  # years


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
                _(
                    "A backtest needs each origin's census, the one before it and a later one. "
                    "backtest.origins is {origins}, and the censuses known are {census_years}. "
                    "Give inputs.history, change the origins, or do without the backtest and "
                    "`intervals`.",
                    origins=settings.backtest.origins,
                    census_years=self.census_years,
                )
            )
        return sorted(set(wanted))

    def census(self, year: int, like: Population) -> Array:
        """(sex, age, region), with unknown ages spread pro rata."""
        found = self._once(
            ("census", year, len(like.ages)), lambda: census_totals(self.inputs, year, like)
        )
        if found is None:
            raise InputError(
                _("There is no census of {year} in inputs.history. Add it.", year=year)
            )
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
        then, known = self.as_then(settings, origin), self.known(origin)

        def built(build: Callable[..., Any], own: list[Any], *earlier: Any) -> Any:
            key = (build, origin, repr([then.observed, own]), *map(id, earlier))
            return self._once(key, lambda: build(known, then, *earlier))

        start: Population = built(build_base, [then.base])
        deaths: Cube = built(build_mortality, [then.mortality], start)
        abroad: Cube = built(build_international, [then.international], start, deaths)
        births: Cube = built(build_fertility, [then.fertility], start, deaths, abroad)
        moves = [
            then.migration.model_dump(exclude={"model", "size_power", "trend"}),
            then.adjustment,
        ]
        flows, between = built(build_internal, moves, start, deaths, abroad)
        return regional.Assumptions(start, births, deaths, abroad, flows, between)

    def project(self, settings: Settings, origin: int, official: pd.DataFrame | None) -> Accounts:
        """Adjusted to a national table, or to our own national projection."""
        assumed, then = self.assumptions(settings, origin), self.as_then(settings, origin)
        return regional.project(assumed, then, official)

    def municipalities(
        self, settings: Settings, origin: int, official: pd.DataFrame | None
    ) -> tuple[Population, Array]:
        """The municipal base, and the projection as (time, sex, age, municipality).

        Models share the towns' rates, but only within the same national totals.
        """
        assumed, then = self.assumptions(settings, origin), self.as_then(settings, origin)
        prefectures = Prefectures(assumed, then, self.project(settings, origin, official))
        totals = None if official is None else official["population"].to_numpy().tobytes()
        towns = self._once(
            ("municipal", id(assumed.fertility), repr(then.municipalities), totals),
            lambda: prefectures.build_towns(self.known(origin)),
        )
        return all_towns(towns), prefectures.project(towns, then.adjustment.method).end[:, 0]
