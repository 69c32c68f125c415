"""What every section of the settings has in common."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

MAX_YEAR = 2300


def _not_a_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


_NUMBER = BeforeValidator(_not_a_truth_value)
Number = Annotated[float, _NUMBER]
Whole = Annotated[int, _NUMBER]
Year = Annotated[Whole, Field(ge=1900, le=MAX_YEAR)]
Share = Annotated[Number, Field(ge=0, le=1)]


def setting(default: Any, description: str, **limits: Any) -> Any:
    return Field(default=default, description=description, **limits)


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    def only_with(self, applies: bool, condition: str, *names: str) -> None:
        """Refuse settings that were changed but would have no effect."""
        for name in () if applies else names:
            if getattr(self, name) != type(self).model_fields[name].default:
                raise ValueError(f"`{name}` has effect only with {condition}. Set that, or drop it")
