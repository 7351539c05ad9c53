import signal

import pytest

pytest_plugins = ["tests.databases"]


@pytest.fixture(scope="session", autouse=True)
def heeding_ctrl_c():
    """A background job ignores Ctrl-C, and every command that a test starts would inherit that."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
