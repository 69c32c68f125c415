"""A made-up prefecture and town, with a past and a future."""

import numpy as np
import pandas as pd

from suikei.runs.vision import Influence, Path, Solution, SolvedGoal, Vision
from suikei.settings.local import Local
from suikei.tables.tidy import SEXES, to_table


def path(step, size, growth, targets=None, last=2060):
    years, ages = list(range(2025, last + 1, step)), list(range(0, 101, step))
    base = np.random.default_rng(0).uniform(0.5, 1.5, (2, len(ages)))
    people = size * base / base.sum() * growth ** np.subtract(years, 2025)[:, None, None]
    totals = people.sum(axis=(1, 2))
    births, deaths = 0.006 * step * totals[:-1], 0.015 * step * totals[:-1]
    net = np.diff(totals) - births + deaths
    return Path(years, ages, people, births, deaths, net, dict.fromkeys(years, 1.2), targets)


def vision(code="05201", name="甲市", size=30_000.4, **changes):
    step = 1 if len(code) == 2 else 5
    fertile = {"tfr": {2040: 2.07}}
    paths = {
        "baseline": path(step, size, 0.985),
        "fertility": path(step, size, 0.99, Local(**fertile)),
        "balanced": path(step, size, 0.995, Local(**fertile, net_migration_zero_by=2040)),
        "closed": path(step, size, 0.988),
        "mine": path(step, size, 0.992, Local(tfr={2030: 1.5, 2045: 1.85}), last=2050),
    }
    parts = {"natural": Influence(119.4, 5, 2050), "social": Influence(119.3, 3, 2050)}
    parts |= {"prefecture": path(1, 900_000, 0.98) if step > 1 else None}
    return Vision(code, name, paths, **parts | changes)


def goal(**changes):
    by_migrants, both = Solution(None, 123.45678), Solution(1.8, 60.0)
    solved = SolvedGoal(
        25_000, 2060, (20, 39), (2026, 2060), 2040, False, by_migrants, None, [], 3.0, 1500.0
    )
    return solved._replace(**{"trade_off": [by_migrants, both]} | changes)


def censuses(regions, years, each):
    """`each` people of either sex in every group to 85+, and as many of unknown age."""
    axes = {"year": years, "region": regions, "sex": SEXES, "age": [-1, *range(0, 90, 5)]}
    return to_table(axes, population=np.array(float(each)))


def past_inputs():
    """乙村, 05300, joined the town after 2015. Nobody dies before the age of 100."""
    ages = list(range(111))
    flows = {
        "year": 2020,
        "region": ["05201", "05201", "05300"],
        "nationality": ["japanese", "foreign", "japanese"],
        "births": [100.0, 5, 7],
        "deaths": [300.0, 1, 9],
        "in_migrants": [500.0, 40, 10],
        "out_migrants": [560.0, 30, 14],
        "immigrants": [3.0, 20, 0],
        "other_removals": [1.0, 6, 0],
    }
    return {
        "history": censuses(["05"], [1975, 2015, 2020], 9000),
        "municipal_history": censuses(["05201", "05300"], [2010, 2015], 400),
        "municipal_census": censuses(["05201"], [2020], 700),
        "municipal_changes": pd.DataFrame({"old_region": ["05300"], "new_region": ["05201"]}),
        "municipal_flows": pd.DataFrame(flows),
        "death_rates": to_table(
            {"year": [2013, 2018], "region": ["00"], "sex": SEXES, "age": ages},
            deaths=np.where(np.greater_equal(ages, 100), 500.0, 0),
            exposure=np.array(1000.0),
        ),
        "moves_by_age": to_table(
            {"year": [2025], "region": ["05"], "sex": SEXES, "age": list(range(0, 95, 5))},
            in_migrants=np.array(10.0),
            out_migrants=np.array([[13.0], [14.0]]),
        ),
        "official_regional": to_table(
            {"year": [2015, 2030], "region": ["05", "05201"], "sex": SEXES, "age": [0, 5]},
            population=np.array(7000.0),
        ),
        "official_latest": to_table(
            {"year": [2025, 2030], "region": ["05"]}, population=np.array(880_000.0)
        ),
    }


def group(*members):
    """The sum of those visions."""
    paths = {}
    for name, first in members[0].paths.items():
        sums = {
            field: sum(getattr(member.paths[name], field) for member in members)
            for field in ("people", "births", "deaths", "net_migration")
        }
        paths[name] = first._replace(
            **sums, members=[(member.paths[name], member.prefecture) for member in members]
        )
    return Vision(
        "甲乙圏域",
        "甲乙圏域",
        paths,
        members[0].natural,
        members[0].social,
        members={member.code: member.name for member in members},
        members_caveats={member.code: member.caveats for member in members},
    )
