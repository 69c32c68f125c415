"""The settings of the projection of households."""

from typing import Literal, Self

from pydantic import model_validator

from suikei.language import _
from suikei.settings.section import Section, Share, Whole, setting


class Households(Section):
    years: Whole = setting(
        20, _("Years to project from the base. No more than 20 could be tested."), ge=5, le=100
    )
    rates: Literal["trend", "constant"] = setting(
        "trend", _("Whether headship rates carry on their last ten years' trend, or are held.")
    )
    damping: Share = setting(
        0.8, _("After the first five years, each five keep this share of the trend before them.")
    )

    @model_validator(mode="after")
    def _nothing_ignored(self) -> Self:
        self.only_with(self.rates == "trend", "rates: trend", "damping")
        return self
