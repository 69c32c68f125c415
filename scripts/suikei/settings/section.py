"""What every section of the settings has in common."""

from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from suikei.tables.regions import NAMES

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


def _by_code(by_name: Any) -> Any:
    if not isinstance(by_name, dict):
        return by_name
    codes = {code: code for code in NAMES["ja"]}
    for names in NAMES.values():
        codes |= {name.lower(): code for code, name in names.items()}
    codes |= {name[:-1]: code for code, name in NAMES["ja"].items() if name[-1] in "都府県"}
    for name in by_name:
        if codes.get(str(name).lower().zfill(2), "00") == "00":
            raise ValueError(f"`{name}` is not a prefecture. Give its name or its code")
    return {codes[str(name).lower().zfill(2)]: value for name, value in by_name.items()}


T = TypeVar("T")
ByPrefecture = Annotated[dict[str, T], BeforeValidator(_by_code)]


def setting(default: Any, description: str, **limits: Any) -> Any:
    return Field(default=default, description=description, **limits)


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    def only_with(self, applies: bool, condition: str, *names: str) -> None:
        """Refuse settings that were changed but would have no effect."""
        for name in () if applies else names:
            if getattr(self, name) != type(self).model_fields[name].default:
                raise ValueError(f"`{name}` has effect only with {condition}. Set that, or drop it")
