import pytest

from suikei.notes import collected


@pytest.fixture
def notes():
    """What the test's builders have noted so far."""
    with collected() as texts:
        yield texts
