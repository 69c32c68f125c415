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
        _("Low and high paths: births per woman fall or rise by this share a year, for ten years."),
        ge=0,
        le=0.2,
    )
    people_per_dwelling: Number = setting(
        2.8, _("People who move into each dwelling of a new estate."), gt=0, le=10
    )
    share_from_outside: Share = setting(
        0.5, _("The share of a new estate's people who come from outside the town.")
    )
    elementary_share: Share = setting(
        1.0, _("The share of children aged 6-11 who go to the town's elementary schools.")
    )
    junior_high_share: Share = setting(
        1.0, _("The share of those aged 12-14 who go to its junior high schools.")
    )
    elementary_class_size: Whole = setting(
        35, _("The most pupils in a class. 35 is the legal standard of 義務標準法."), ge=1, le=60
    )
    junior_high_class_size: Whole = setting(
        35,
        _("The same at junior high. The standard was 40, and goes to 35 by grade from 2026."),
        ge=1,
        le=60,
    )
    smallest_shown: Whole = setting(
        100, _("The workbook shows a district of fewer people only in its groups."), ge=0
    )
    sample: bool = setting(False, _("Project a made-up town, which needs no `inputs`."))
