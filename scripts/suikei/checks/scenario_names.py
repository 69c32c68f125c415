"""A scenario's name against its assumptions."""

import re

from suikei.notes import warn
from suikei.runs.regional import Assumptions
from suikei.tables.cube import Cube
from suikei.tables.metadata import FertilityMetadata, InternationalMetadata, MortalityMetadata

_INFLOW = "(?:inflow|(?:im)?migration|foreign(?:ers)?|入国(?:超過)?|流入|外国人)"
_SIDES = {
    sign: re.compile(
        f"{_INFLOW}[-_ ]?(?:very[-_ ])?(?:{side})(?![a-z]|[-_ ]?(?:fert|tfr|mort|出生|死亡))"
        f"|(?<![a-z])(?:{side})[-_ ]?{_INFLOW}$"
    )
    for sign, side in ((1, "high|高位"), (-1, "low|低位"))
}


def warn_of_no_change(name: str) -> None:
    warn(
        "same_as_main",
        "The scenario {name} is the same as the main projection. Check that its lines are "
        "there, and are indented under its name.",
        name=name,
    )


def check_scenario_name(name: str, assumed: Assumptions) -> None:
    """A line copied from `fertility_high` to make `fertility_low` may keep its variant."""
    for subject, variant in (
        ("fertility", FertilityMetadata.of(assumed.fertility).variant),
        ("mortality", MortalityMetadata.of(assumed.mortality).variant),
    ):
        opposite = {"high": "low", "low": "high"}.get(variant)
        if f"{subject}_{opposite}" in name.lower():
            warn(
                "scenario_name",
                "The scenario {name} has {subject}.variant: {variant}. Change the variant, or "
                "the name.",
                name=name,
                subject=subject,
                variant=variant,
            )


def check_inflow_name(name: str, variant: Cube, medium: Cube) -> None:
    """Judged in the last year that both state. With equal inflows, the name may mean moves at
    home."""
    side = sum(sign for sign, pattern in _SIDES.items() if pattern.search(name.lower()))
    if not side:
        return
    last = min(
        InternationalMetadata.of(cube).rates_after or cube.axes["year"][-1]
        for cube in (variant, medium)
    )
    year = max(
        min(last, variant.axes["year"][-1], medium.axes["year"][-1]), variant.axes["year"][0]
    )
    inflow, usual = (cube.select(year=[year])["net_migrants"].sum() for cube in (variant, medium))
    if side * (inflow - usual) < 0:
        warn(
            "scenario_name",
            "The scenario {name} has a net inflow of {inflow:,.0f} in {year}, and the main "
            "projection {usual:,.0f}. Change the inflow, or the name.",
            name=name,
            inflow=inflow,
            year=year,
            usual=usual,
        )
