"""The one error that users are meant to see."""


class InputError(Exception):
    """A fault in a user's file or settings. The message says where, what, and what to do."""
