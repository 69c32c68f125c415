"""The one error that users are meant to see."""

from suikei.language import localised


class InputError(Exception):
    """A fault in a user's file or settings. The message says where, what, and what to do."""

    def __str__(self) -> str:
        return localised(super().__str__())
