import pytest


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty current folder, so that sources have short relative names."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def store(embedded_address):
    with embedded_address.open() as opened:
        yield opened
