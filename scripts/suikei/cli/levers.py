"""Where a target's bad year was typed. The job that finds it is told no lines, so that moving one
re-runs nothing."""

import re

from suikei.language import _, localised
from suikei.workflow import scenarios
from suikei.workflow.command_line import Given

_BAD_YEAR = re.compile(r"local\.[\d, 、]+\.(\w+): (\d{4})")


def located(message: str, typed: Given) -> str:
    """With the line and the scenario of each such target before the setting that it names."""
    message = localised(message)
    if not (found := _BAD_YEAR.search(message)):
        return message
    given = typed.settings()
    lever, year, places = found[1], int(found[2]), dict[str, str]()
    for name, settings in scenarios.resolve(given, [])[1].items():
        for area, targets in settings.local.items():
            place = given.places.of(("local", area, lever), ("scenarios", name))
            if place and (lever, year) in targets.years:
                named = _("{place} (scenario {name})", place=place, name=name)
                places.setdefault(f"{place} {area}", localised(named))
    where = "; ".join(dict.fromkeys(places.values())) + ": " * bool(places)
    return message[: found.start()] + where + message[found.start() :]
