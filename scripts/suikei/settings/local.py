"""The settings that state one area's own targets."""

from collections.abc import Mapping, Sequence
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

    @property
    def years(self) -> list[tuple[str, int]]:
        """Each lever, with the year by which it is to have done something."""
        years = [("tfr", year) for year in self.tfr]
        years += [("added_migrants", entry.years[0]) for entry in self.added_migrants]
        if self.net_migration_zero_by:
            years.append(("net_migration_zero_by", self.net_migration_zero_by))
        return years

    def among(self, weights: Mapping[str, float]) -> dict[str, "Local"]:
        """A group's targets as its members'. They share the added migrants by their weights."""
        whole = sum(weights.values()) or 1
        return {
            code: self.model_copy(update={"added_migrants": self._added_times(weight / whole)})
            for code, weight in weights.items()
        }

    @classmethod
    def of_group(cls, members: Sequence["Local | None"]) -> "Local | None":
        """The reverse of `among`. None, unless all members have the same kind of targets."""
        given = [member for member in members if member]
        kinds = {
            m.model_dump_json(exclude={"added_migrants": {"__all__": {"per_year"}}}) for m in given
        }
        if len(given) < len(members) or len(kinds) != 1:
            return None
        added = [
            same[0].model_copy(update={"per_year": round(sum(m.per_year for m in same), 6)})
            for same in zip(*(member.added_migrants for member in given), strict=True)
        ]
        return given[0].model_copy(update={"added_migrants": added})

    def _added_times(self, share: float) -> list[AddedMigrants]:
        return [m.model_copy(update={"per_year": m.per_year * share}) for m in self.added_migrants]
