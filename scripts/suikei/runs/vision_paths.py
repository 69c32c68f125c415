"""Population visions for any areas, from the scenarios' assumptions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.assumptions.municipal.build import Towns
from suikei.errors import InputError
from suikei.projection.engine import Accounts
from suikei.runs import goals, regional
from suikei.runs.municipal import Prefectures
from suikei.runs.regional import Assumptions
from suikei.runs.subareas import Subareas, Targets
from suikei.runs.vision import Influence, Path, Vision
from suikei.settings.local import Local
from suikei.settings.schema import Settings
from suikei.settings.vision import path_name
from suikei.tables.cube import Cube
from suikei.tables.geography import NATION, by_parent, parent_of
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

    def people_in(self, parents: list[str]) -> Cube:
        """Of all the areas in those parents, with the scenario's targets."""
        families, people = [self.family(parent) for parent in parents], []
        for areas in families:
            later = areas.project(areas.targets_in(self.settings.local)).end
            people.append(np.array([areas.base.counts, *later]))
        base, years = families[0].base, families[0].step_ends
        regions = [code for areas in families for code in areas.base.regions]
        axes = {"year": [base.year, *years], **base.axes, "region": regions}
        return Cube(axes, {"population": np.concatenate(people, axis=-1)})

    def path(self, code: str, more: Local | None = None) -> Path:
        """Of an area or a group, with the scenario's targets, and `more` in place of its own."""
        members = self.settings.members_of(code)
        aimed, paths = more.among(members) if more else {}, []
        for parent, codes in by_parent(members).items():
            areas = self.family(parent)
            targets = areas.targets_in(self.settings.local | aimed)
            is_usual = parent == NATION and not more
            accounts = self._prefectures.as_projected if is_usual else areas.project(targets)
            adds = any(local.added_migrants for local in targets.values())
            without = areas.without_added(targets, len(accounts.end)) if adds else None
            above = self.path(parent) if code in self.settings.groups and parent != NATION else None
            for member in codes:
                path = _path(areas, accounts, without, member, targets)
                paths.append(
                    (path._replace(prefecture_targets=self.settings.local.get(parent)), above)
                )
        return _summed(paths) if code in self.settings.groups else paths[0][0]


def _path(
    areas: Subareas, accounts: Accounts, without: Accounts | None, code: str, targets: Targets
) -> Path:
    area = areas.base.regions.index(code)

    def people_of(accounts: Accounts) -> Array:
        return np.array([areas.base.counts[..., area], *accounts.end[..., area]]).sum(axis=1)

    people, local = people_of(accounts), targets.get(code)
    own = Accounts._make(values[..., area].copy() for values in accounts)
    births, deaths = (events.sum(axis=(1, 2, 3)) for events in (own.births, own.deaths))
    tfr = areas.tfr(targets, accounts.end)[:, area].tolist()
    return Path(
        [areas.base.year, *areas.step_ends],
        areas.base.ages,
        people,
        births,
        deaths,
        np.diff(people.sum(axis=(1, 2))) - births + deaths,
        dict(zip(areas.calendar_years, tfr, strict=True)),
        local,
        accounts=own,
        without_added=people_of(without) if without and local and local.added_migrants else None,
        births_by_mother=areas.births_by_mother[..., area],
        scaled_tfr=areas.tfr_parts(accounts.end)[0][:, area],
    )


def _summed(members: list[tuple[Path, Path | None]]) -> Path:
    """A group's TFR is its members', weighted by their mothers."""
    paths = [path for path, __ in members]
    first, step = paths[0], paths[0].ages[1]
    tfrs = np.array([list(path.tfr.values()) for path in paths])
    births = np.array([np.r_[path.births[0], path.births.repeat(step)] for path in paths])
    mothers = shares(ratio(births, tfrs) + 1e-12, axis=0)

    def added_up(name: str) -> Array:
        return np.sum([getattr(path, name) for path in paths], axis=0)

    sums: dict[str, Any] = {
        name: added_up(name)
        for name in ("people", "births", "deaths", "net_migration", "births_by_mother")
    }
    return first._replace(
        **sums,
        tfr=dict(zip(first.tfr, (mothers * tfrs).sum(axis=0).tolist(), strict=True)),
        targets=Local.of_group([path.targets for path in paths]),
        accounts=Accounts._make(added_up("accounts")),
        without_added=None,
        scaled_tfr=(mothers * np.array([path.scaled_tfr for path in paths])).sum(axis=0),
        members=members,
    )


def build_visions(
    names: Mapping[str, str], scenarios: Mapping[str, ScenarioPaths], settings: Settings
) -> list[Vision]:
    """For the areas and groups of `settings.visions`. `names` has the areas', by code."""
    closed = scenarios["medium"].closed()
    return [_vision(code, names, scenarios, closed, settings) for code in settings.visions]


def _vision(
    code: str,
    names: Mapping[str, str],
    scenarios: Mapping[str, ScenarioPaths],
    closed: ScenarioPaths,
    settings: Settings,
) -> Vision:
    """A scenario with targets for the area, or for one of a group's members, is a path of it."""
    medium, usual, members = scenarios["medium"], settings.vision, settings.members_of(code)
    for member in members:
        towns = medium.towns.get(parent_of(member))
        if member not in (towns.base.regions if towns else medium.assumed.base.regions):
            raise InputError(
                "visions: {name} ({code}) is not in the base population. Drop it.",
                name=names.get(member, member),
                code=member,
            )
    families = [medium.family(parent) for parent in by_parent(members)]
    observed_to = max(max(each.births_observed_to, each.moves_observed_to) for each in families)
    if usual.year <= observed_to:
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
    for name, scenario in scenarios.items():
        if name != "medium" and set(members) & set(scenario.settings.local):
            paths[path_name(name)] = scenario.path(code)._replace(scenario=name)
    goal = None
    if code in usual.goals:
        goal = goals.solve(families, code, members, usual.goals[code], usual.year, names.get(code))
        solutions = {"goal_migrants": goal.by_migrants, "goal_fertility": goal.by_fertility}
        paths |= {
            label: medium.path(code, goals.targets_of(solution, goal))
            for label, solution in solutions.items()
            if solution
        }
    years = paths["baseline"].years
    year = max(year for year in years if year <= years[0] + usual.influence_years)
    is_group, is_estimate = (
        code in settings.groups,
        bool(towns and Provenance.of(towns.base).is_estimate),
    )
    return Vision(
        code,
        names.get(code, code),
        paths,
        _influence(paths["fertility"], paths["baseline"], year, usual.natural_classes),
        _influence(paths["balanced"], paths["fertility"], year, usual.social_classes),
        goal,
        medium.path(parent_of(code)) if towns and not is_group else None,
        towns.caveats.get(code, []) if towns else [],
        replace(Provenance.of(medium.assumed.base), is_estimate=is_estimate).stored(),
        {member: names.get(member, member) for member in members if is_group},
        {
            member: medium.towns[parent_of(member)].caveats.get(member, [])
            for member in members
            if is_group and towns
        },
        births_observed_to=max(each.births_observed_to for each in families),
        moves_observed_to=max(each.moves_observed_to for each in families),
    )


def _influence(path: Path, without: Path, year: int, bounds: Sequence[float]) -> Influence | None:
    if without.total(year) < 0.5:
        return None
    percent = 100 * path.total(year) / without.total(year)
    return Influence(percent, 1 + sum(percent >= bound for bound in bounds), year)
