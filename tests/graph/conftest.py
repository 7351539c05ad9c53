import pytest

from graph.writing import leftovers


@pytest.fixture
def store(address):
    with address.open() as opened:
        yield opened


@pytest.fixture
def small_batches(monkeypatch):
    """Markets of a few hundred elements take the staged path, and dead loads are known sooner."""
    monkeypatch.setattr(leftovers, "BATCH", 150)
    monkeypatch.setattr(leftovers, "QUIET_SECONDS", 0.2)
