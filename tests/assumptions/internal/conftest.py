import pytest


@pytest.fixture
def without_pooling(monkeypatch):
    """Each cell keeps its own rate, however few its people."""
    monkeypatch.setattr("suikei.assumptions.internal.gross_flows._FEW_PEOPLE", 1e-9)
