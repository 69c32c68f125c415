"""The settings of population visions."""

from typing import Annotated

from pydantic import AfterValidator, Field

from suikei.language import _
from suikei.settings.section import Age, ByArea, Number, Section, Tfr, Whole, Year, setting

# The names of a vision's own paths. A scenario of such a name is kept apart by `path_name`.
OUR_PATHS = (
    "baseline",
    "fertility",
    "balanced",
    "closed",
    "goal_migrants",
    "goal_fertility",
    "official",
)


def path_name(scenario: str) -> str:
    """No scenario's own name can hold a colon."""
    return f"scenario:{scenario}" if scenario in OUR_PATHS else scenario


def _rising(values: tuple[float, ...]) -> tuple[float, ...]:
    if list(values) != sorted(values):
        raise ValueError(_("must go from the lowest to the highest. Put them in order."))
    return values


_Bounds = Annotated[tuple[Number, Number, Number, Number], AfterValidator(_rising)]


class Goal(Section):
    """A population to reach. Added migrants come at these ages, and in these years or in all."""

    population: Number = Field(gt=0)
    year: Year
    ages: Annotated[tuple[Age, Age], AfterValidator(_rising)] = (20, 39)
    years: Annotated[tuple[Year, Year], AfterValidator(_rising)] | None = None


class VisionSettings(Section):
    tfr: Tfr = setting(2.07, _("The TFR of the paths `fertility` and `balanced`."))
    year: Year = setting(2040, _("When they reach it, and when `balanced` has no net migration."))
    influence_years: Whole = setting(
        30,
        _("The two 影響度 are taken this many years after the base, or at the end."),
        ge=5,
        le=200,
    )
    natural_classes: _Bounds = setting(
        (100, 105, 110, 115), _("自然増減の影響度: the bounds of its five classes, in per cent.")
    )
    social_classes: _Bounds = setting((100, 110, 120, 130), _("社会増減の影響度: the same."))
    chart: list[str] | None = setting(
        None,
        _(
            "The lines of the first page's chart, by their names in the vision's CSV, as in "
            "`[baseline, official, my_scenario]`. Empty: all but a goal's solutions."
        ),
    )
    goals: ByArea[Goal] = setting(
        {}, _("Populations to solve for, as in `{{秋田市: {{population: 220000, year: 2060}}}}`.")
    )
