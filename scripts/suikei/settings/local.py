"""The settings that state one area's own targets."""

from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from suikei.language import _
from suikei.settings.section import Age, Number, Section, Tfr, Year


class AddedMigrants(Section):
    """A net gain in each of these years, spread evenly over these ages."""

    years: tuple[Year, Year]
    ages: tuple[Age, Age]
    per_year: Number
    sex: Literal["male", "female"] | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.years[0] > self.years[1] or self.ages[0] > self.ages[1]:
            raise ValueError(
                _("`years` and `ages` each take the first and then the last. Swap them.")
            )
        return self


class Local(Section):
    """One area's own targets, each reached in a straight line from the last observed year."""

    tfr: dict[Year, Tfr] = Field(default_factory=dict)
    net_migration_zero_by: Year | None = None
    added_migrants: list[AddedMigrants] = Field(default_factory=list)

    @field_validator("tfr")
    @classmethod
    def _in_order(cls, value: dict[int, float]) -> dict[int, float]:
        return dict(sorted(value.items()))
