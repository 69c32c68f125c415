import pytest

from suikei.notes import collected
from whole_messages import whole_messages  # noqa: F401


@pytest.fixture
def notes():
    """What the test's builders have noted so far."""
    with collected() as texts:
        yield texts
