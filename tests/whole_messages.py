"""A fixture for a folder's conftest.py: whatever a test makes the package say must be whole."""

import pytest

from suikei import language, notes


@pytest.fixture(autouse=True)
def whole_messages(monkeypatch):
    """A value that was lost on its way into a text would show as `None`."""
    marked, info = language._marked, notes.log.info

    def whole(english, **for_japanese):
        assert "None" not in english
        return marked(english, **for_japanese)

    def logged(*parts):
        assert None not in parts
        info(*parts)

    monkeypatch.setattr(language, "_marked", whole)
    monkeypatch.setattr(notes.log, "info", logged)
