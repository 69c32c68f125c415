"""What must hold of any finished projection."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from suikei.arrays import Array
from suikei.errors import InputError
from suikei.language import _, term
from suikei.methods.axes import aged
from suikei.tables.cube import Cube
from suikei.tables.geography import NATION, is_town, lineage
from suikei.tables.places import cell_of

TOLERANCE = 1e-6  # persons
_SIGNED = ("net_internal", "net_international", "net_naturalisation", "adjustment")
_SUMMED = ("population", "end", "births", "deaths", "net_international")


class Gap(NamedTuple):
    """Figures that must all be nil, under the name of their check."""

    name: str
    fault: str
    values: Array
    axes: dict[str, list[Any]]


def of_population(population: Cube) -> Iterator[Gap]:
    """Every count is a number, and none is negative."""
    counts = population["population"]
    yield Gap(
        "finite", _("the population is not a number"), ~np.isfinite(counts) * 1.0, population.axes
    )
    yield Gap(
        "signs",
        _("the population is negative"),
        (counts < 0) * np.maximum(-counts, 1),
        population.axes,
    )


def of_accounts(population: Cube, components: Cube) -> Iterator[Gap]:
    """Signs, and that the components lead from each year's population to the next."""
    counts, axes = population["population"], components.axes
    yield from of_population(population)
    for name, values in components.values.items():
        yield Gap(
            "finite", _("{name} is not a number", name=term(name)), ~np.isfinite(values) * 1.0, axes
        )
        if name not in _SIGNED:
            yield Gap(
                "signs", _("{name} is negative", name=term(name)), np.minimum(values, 0), axes
            )
    c = components
    change = c["births"] - c["deaths"] + sum(c[name] for name in _SIGNED)
    yield Gap("accounts", _("the components miss the end"), c["start"] + change - c["end"], axes)
    if "in_migrants" in c.values:
        net = c["in_migrants"] - c["out_migrants"]
        yield Gap(
            "accounts", _("moves in and out miss net_internal"), net - c["net_internal"], axes
        )
    yield Gap("continuity", _("the end is not the population"), c["end"] - counts[1:], axes)
    yield Gap(
        "continuity",
        _("the start is not the last population"),
        c["start"] - aged(counts[:-1]),
        axes,
    )


def of_base(population: Cube, base: Cube) -> Iterator[Gap]:
    found = population.select(**base.axes)["population"]
    yield Gap("base", _("the first year is not the base"), found - base["population"], base.axes)


def of_parents(children: Cube, parents: Cube) -> Iterator[Gap]:
    """Areas of any level must add up to those that hold them, in each measure that both have."""
    parents, codes = parents.select(year=children.axes["year"]), children.axes["region"]
    member = np.array([np.isin(parents.axes["region"], lineage(code)) for code in codes])
    for name in (name for name in _SUMMED if name in children.values and name in parents.values):
        if name == "net_international" and is_town(codes[0]):
            continue  # towns have their net migration as one figure
        if parents.axes["region"] == [NATION]:
            check = "nation" if name in ("population", "end") else "components"
            fault = _("the regions' {name} misses the nation's", name=term(name))
        elif is_town(parents.axes["region"][0]):
            check, fault = "town", _("the districts miss their town")
        else:
            check, fault = "prefectures", _("the municipalities miss their prefecture")
        yield Gap(check, fault, children[name] @ member - parents[name], parents.axes)


def verdict(gaps: Iterator[Gap], source: str) -> list[dict[str, Any]]:
    """Each check's largest gap; or an error that lists the faults."""
    largest: dict[str, float] = {}
    faults = []
    for gap in gaps:
        sizes = np.abs(gap.values)
        worst = np.unravel_index(sizes.argmax(), sizes.shape)
        largest[gap.name] = max(largest.get(gap.name, 0.0), float(sizes[worst]))
        if not sizes[worst] <= TOLERANCE:
            place = cell_of({key: gap.axes[key][i] for key, i in zip(gap.axes, worst, strict=True)})
            faults.append(
                _(
                    "  {fault} (by {size:.6g}) at {place}",
                    fault=gap.fault,
                    size=sizes[worst],
                    place=place,
                )
            )
    if faults:
        raise InputError(
            _("{source}: the results are wrong, and must not be published.\n", source=source)
            + "\n".join(faults)
            + _("\nIf a result was edited, delete it and run again. Otherwise please report this.")
        )
    return [{"name": name, "passed": True, "largest_gap": gap} for name, gap in largest.items()]
