"""Population visions for any areas, from the scenarios' assumptions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from suikei.assumptions.municipal.build import Towns
from suikei.errors import InputError
from suikei.methods.axes import AGE, NATIONALITY, SEX
from suikei.projection.engine import Accounts
from suikei.runs import goals, regional
from suikei.runs.municipal import Prefectures
from suikei.runs.regional import Assumptions
from suikei.runs.subareas import Subareas, Targets
from suikei.runs.vision import Influence, Path, Vision
from suikei.settings.local import Local
from suikei.settings.schema import Settings
from suikei.tables.geography import NATION, parent_of
from suikei.tables.metadata import Provenance


@dataclass
class ScenarioPaths:
    """Projects any area's path on demand, and keeps what paths share."""

    assumed: Assumptions
    settings: Settings
    towns: dict[str, Towns]
    _families: dict[str, Subareas] = field(default_factory=dict)

    def closed(self) -> "ScenarioPaths":
        """The same with no migration at all, and no targets."""
        abroad = self.assumed.international
        nobody = {name: 0 * abroad[name] for name in ("net_migrants", "net_migration_rate")}
        assumed = replace(
            self.assumed, international=replace(abroad, values=abroad.values | nobody), update=None
        )
        migration = self.settings.migration.model_copy(update={"closed": True})
        return ScenarioPaths(
            assumed,
            self.settings.model_copy(update={"migration": migration, "local": {}}),
            self.towns,
        )

    @cached_property
    def _prefectures(self) -> Prefectures:
        accounts = self.family(NATION).project(self.settings.prefectures_targets)
        return Prefectures(self.assumed, self.settings, accounts)

    def family(self, parent: str) -> Subareas:
        """The areas in `parent`. Paths with targets need the stepwise adjustment, or none."""
        if parent not in self._families:
            method = "none" if self.settings.adjustment.method == "none" else "stepwise"
            self._families[parent] = (
                regional.prefectures(self.assumed, self.settings, method)
                if parent == NATION
                else self._prefectures.areas(parent, self.towns[parent], method)
            )
        return self._families[parent]

    def path(self, code: str, more: Local | None = None) -> Path:
        """With the scenario's targets, and `more` in place of this area's."""
        areas = self.family(parent := parent_of(code))
        targets = areas.targets_in(self.settings.local) | ({code: more} if more else {})
        is_usual = parent == NATION and not more
        accounts = self._prefectures.as_projected if is_usual else areas.project(targets)
        path = _path(areas, accounts, code, targets)
        return path._replace(prefecture_targets=self.settings.local.get(parent))


def _path(areas: Subareas, accounts: Accounts, code: str, targets: Targets) -> Path:
    area = areas.base.regions.index(code)
    people = np.array([areas.base.counts[..., area], *accounts.end[..., area]]).sum(axis=1)
    births, deaths = (
        events.sum(axis=(NATIONALITY, SEX, AGE))[:, area]
        for events in (accounts.births, accounts.deaths)
    )
    tfr = areas.tfr(targets, accounts.end)[:, area].tolist()
    return Path(
        [areas.base.year, *areas.step_ends],
        areas.base.ages,
        people,
        births,
        deaths,
        np.diff(people.sum(axis=(1, 2))) - births + deaths,
        dict(zip(areas.calendar_years, tfr, strict=True)),
        targets.get(code),
    )


def build_visions(
    names: Mapping[str, str], scenarios: Mapping[str, ScenarioPaths], settings: Settings
) -> list[Vision]:
    """For the areas `names`, by code. A scenario with targets for an area is a path of it."""
    medium, usual = scenarios["medium"], settings.vision
    closed, visions = medium.closed(), []
    for code, name in names.items():
        towns = medium.towns.get(parent_of(code))
        if code not in (towns.base.regions if towns else medium.assumed.base.regions):
            raise InputError(
                "visions: {name} ({code}) is not in the base population. Drop it.",
                name=name,
                code=code,
            )
        areas = medium.family(parent_of(code))
        if usual.year <= (observed_to := max(areas.births_observed_to, areas.moves_observed_to)):
            raise InputError(
                "vision.year must be after {observed_to}, the last observed year.",
                observed_to=observed_to,
            )
        fertile = Local(tfr={usual.year: usual.tfr})
        paths = {
            "baseline": medium.path(code),
            "fertility": medium.path(code, fertile),
            "balanced": medium.path(
                code, fertile.model_copy(update={"net_migration_zero_by": usual.year})
            ),
            "closed": closed.path(code),
        }
        aiming = {n: s for n, s in scenarios.items() if n != "medium" and code in s.settings.local}
        paths |= {n: scenario.path(code) for n, scenario in aiming.items()}
        goal = None
        if code in usual.goals:
            goal = goals.solve(areas, code, usual.goals[code], usual.year)
            solutions = {"goal_migrants": goal.by_migrants, "goal_fertility": goal.by_fertility}
            paths |= {
                label: medium.path(code, goals.targets_of(solution, goal))
                for label, solution in solutions.items()
                if solution
            }
        last = {label: path.total(path.years[-1]) for label, path in paths.items()}
        is_estimate = bool(towns and Provenance.of(towns.base).is_estimate)
        visions.append(
            Vision(
                code,
                name,
                paths,
                _influence(last["fertility"], last["baseline"], usual.natural_classes),
                _influence(last["balanced"], last["fertility"], usual.social_classes),
                goal,
                medium.path(parent_of(code)) if towns else None,
                towns.caveats.get(code, []) if towns else [],
                replace(Provenance.of(medium.assumed.base), is_estimate=is_estimate).stored(),
            )
        )
    return visions


def _influence(path: float, without: float, bounds: Sequence[float]) -> Influence | None:
    if without < 0.5:
        return None
    percent = 100 * path / without
    return Influence(percent, 1 + sum(percent >= bound for bound in bounds))
