"""Slips in areas' targets, and in the settings of visions."""

from collections import defaultdict
from collections.abc import Mapping

from suikei.language import listed
from suikei.notes import warn
from suikei.settings.local import Local
from suikei.settings.vision import VisionSettings

_LARGEST_RATIO = 10  # a bound up to this is no percentage of the baseline
_USUAL_GOAL = 0.2, 2  # of the base population


def check_levers(local: Mapping[str, Local], last_year: int) -> None:
    """A group's members share their targets, so a slip that several areas have is told once."""
    late, doubled = defaultdict(list), defaultdict(list)
    added: dict[tuple[object, ...], list[tuple[str, float]]] = defaultdict(list)
    for code, targets in local.items():
        for lever, year in targets.years:
            if year > last_year:
                late[lever, year].append(code)
        for i, entry in enumerate(entries := targets.added_migrants):
            added[entry.years, entry.ages, entry.sex].append((code, entry.per_year))
            if entries[:i].count(entry) == 1:
                doubled[entry.years].append(code)
    for (lever, year), codes in late.items():
        _warn_of_late_year(f"local.{listed(codes)}.{lever}", year, last_year, codes)
    for (first, last), codes in doubled.items():
        warn(
            "added_twice",
            "local.{areas}.added_migrants: the entry for {first} to {last} is there twice, and "
            "both are added. Drop one, or join them.",
            regions=codes,
            areas=listed(codes),
            first=first,
            last=last,
        )
    for shares in added.values():
        if 0 < (per_year := sum(abs(count) for _code, count in shares)) < 1:
            codes = list(dict(shares))
            warn(
                "added_share",
                "local.{areas}.added_migrants: per_year is {per_year:g}, under one person. Give "
                "persons a year, not a share or thousands.",
                regions=codes,
                areas=listed(codes),
                per_year=per_year,
            )


def check_vision_settings(vision: VisionSettings, last_year: int) -> None:
    """Warn of classes typed as ratios, and of a year that the projection does not reach."""
    for name in ("natural_classes", "social_classes"):
        if (bounds := getattr(vision, name))[0] <= _LARGEST_RATIO:
            warn(
                "influence_classes",
                "vision.{name} starts at {first:g}, so nearly every area is in the top class. "
                "Give per cent of the path without the change, as in {usual}.",
                name=name,
                first=bounds[0],
                usual=list(getattr(VisionSettings(), name)),
            )
    if vision.year > max(last_year, VisionSettings().year):
        _warn_of_late_year("vision.year", vision.year, last_year, [])


def check_goal(area: str, goal: float, people: float) -> None:
    """`people` are the area's in the base year."""
    if not _USUAL_GOAL[0] * people <= goal <= _USUAL_GOAL[1] * people:
        warn(
            "goal_level",
            "vision.goals.{area}: the goal is {goal:,.0f}, but the area has {people:,.0f} people. "
            "Give the population to reach, not its change, and check the digits.",
            area=area,
            goal=goal,
            people=people,
        )


def _warn_of_late_year(setting: str, year: int, last_year: int, codes: list[str]) -> None:
    warn(
        "target_year",
        "{setting}: {year} is after the projection's last year, {last_year}, so the target is "
        "never reached. Check the year.",
        regions=codes,
        setting=setting,
        year=year,
        last_year=last_year,
    )
