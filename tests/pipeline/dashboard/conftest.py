import pytest

from tests.pipeline.dashboard.browser import CHROMIUM, chromium
from tests.support import unavailable


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        unavailable("the dashboard's tests need Chromium, and there is none on PATH")
    with chromium() as launched:
        yield launched


@pytest.fixture
def tab(shared_tab):
    """The module's own `shared_tab`, as if new, in which nothing may go wrong."""
    shared_tab.faults.clear()
    shared_tab.patient = True
    shared_tab.page.set_viewport_size({"width": 1366, "height": 800})
    yield shared_tab
    assert shared_tab.faults == []
