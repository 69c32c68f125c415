"""What every section of the settings has in common."""

import re
from collections.abc import Sequence
from typing import Annotated, Any, Literal, TypeVar, cast, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, field_validator

from suikei.language import _
from suikei.settings.spelling import narrow, number, prefecture_code

MAX_YEAR = 2300


def _as_number(value: Any) -> Any:
    typed = number(value) if isinstance(value, str) else value
    if isinstance(typed, bool) or (typed is None and value is not None):
        raise ValueError(
            _(
                "{value!r} is not a number. Write one in digits, with no unit.",
                value=str(value)[:30],
            )
        )
    return typed


def _not_of_an_era(value: Any) -> Any:
    if re.fullmatch(r"(令和|平成|昭和|[RHS]\.?)? ?([1-9]\d?|元)(年度?)?", narrow(str(value)), re.I):
        raise ValueError(
            _(
                "{value} is not a Western year. Use the Western year, as in 2035 for 令和17年.",
                value=value,
            )
        )
    return value


_NUMBER = BeforeValidator(_as_number)
Number = Annotated[float, _NUMBER]
Whole = Annotated[int, _NUMBER]
Year = Annotated[Whole, Field(ge=1900, le=MAX_YEAR), BeforeValidator(_not_of_an_era)]
Share = Annotated[Number, Field(ge=0, le=1)]
Tfr = Annotated[Number, Field(gt=0, le=8)]
Age = Annotated[Whole, Field(ge=0, le=100)]


def _by_code(by_name: Any, may_be_town: bool = False) -> Any:
    if not isinstance(by_name, dict):
        return by_name
    names: dict[str, Any] = {}
    for name in by_name:
        if not (code := prefecture_code(name) or may_be_town * narrow(str(name))):
            raise ValueError(
                _("`{name}` is not a prefecture. Give its name or its code.", name=name)
            )
        if code in names:
            raise ValueError(
                _(
                    "`{name}` and `{other_name}` are one prefecture. Join the two.",
                    name=names[code],
                    other_name=name,
                )
            )
        names[code] = name
    return {code: by_name[name] for code, name in names.items()}


T = TypeVar("T")
ByPrefecture = Annotated[dict[str, T], BeforeValidator(lambda names: _by_code(names))]
# Towns keep their names until the census is at hand; see workflow/areas.py.
ByArea = Annotated[dict[str, T], BeforeValidator(lambda names: _by_code(names, may_be_town=True))]


def setting(default: Any, description: str, former: Sequence[Any] = (), **limits: Any) -> Any:
    """A field of a section. Its description is what the reference says of it.

    `former` are its defaults in earlier releases, which users' copies of config.yaml still hold.
    """
    extra: dict[str, Any] = {"former": list(former)}
    return Field(default=default, description=description, json_schema_extra=extra, **limits)


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @field_validator("*", mode="before")
    @classmethod
    def _as_choice(cls, value: Any, info: ValidationInfo) -> Any:
        """Files give every value as text, also for a choice among numbers."""
        kind = cls.model_fields[str(info.field_name)].annotation
        kinds = (kind, *get_args(kind)) if type(None) in get_args(kind) else (kind,)
        if not isinstance(value, str) or not any(
            k is bool or get_origin(k) is Literal for k in kinds
        ):
            return value
        return narrow(value) if (typed := number(value)) is None else typed

    def only_with(self, applies: bool, condition: str, *names: str) -> None:
        """Refuse settings that were changed but would have no effect."""
        for name in () if applies else names:
            field = type(self).model_fields[name]
            former = cast(dict[str, Any], field.json_schema_extra or {}).get("former", [])
            if getattr(self, name) not in (field.default, *former):
                raise ValueError(
                    _(
                        "`{name}` has effect only with {condition}. Set that, or drop it.",
                        name=name,
                        condition=condition,
                    )
                )


def section_at(section: type[Section], *keys: object) -> type[Section] | None:
    """The section that those keys lead down to from this one, if they do."""
    for key in keys:
        field = section.model_fields.get(str(key))
        kind = field.annotation if field else None
        if not (isinstance(kind, type) and issubclass(kind, Section)):
            return None
        section = kind
    return section
