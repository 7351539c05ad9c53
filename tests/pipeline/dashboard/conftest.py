import pytest

from tests.pipeline.dashboard.browser import CHROMIUM, chromium
from tests.support import unavailable


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        unavailable("the dashboard's tests need Chromium, and there is none on PATH")
    with chromium() as launched:
        yield launched
