"""The one error that users are meant to see."""

from suikei.language import localised, marked


class InputError(Exception):
    """A fault in a user's file or settings. The message says where, what, and what to do."""

    def __init__(self, text: str, /, **fields: object) -> None:
        super().__init__(marked(text, **fields))

    @property
    def text(self) -> str:
        """Still marked, to be stored or put into another text."""
        return super().__str__()

    def __str__(self) -> str:
        return localised(self.text)
