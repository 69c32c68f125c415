"""The settings of a town's districts, projected from its own register."""

from suikei.language import _
from suikei.settings.section import Number, Section, Share, Whole, Year, setting


class Districts(Section):
    years: Whole = setting(10, _("Years to project, from the latest register."), ge=1, le=30)
    first_year: Year | None = setting(
        None, _("The first year of the register to use. Empty: the earliest.")
    )
    births_change: Number = setting(
        0.03,
        _("On the low and high paths, births per woman fall or rise by this share a year."),
        ge=0,
        le=0.2,
    )
    people_per_dwelling: Number = setting(
        2.8, _("People who move into each dwelling of a new estate."), gt=0, le=10
    )
    share_from_outside: Share = setting(
        0.5, _("The share of a new estate's people who come from outside the town.")
    )
