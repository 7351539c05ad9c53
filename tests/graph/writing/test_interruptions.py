"""Ctrl-C at any moment of a store's work arrives as itself, and leaves the market whole."""

import random
import signal
import sys
from unittest.mock import patch

import pytest

from graph.writing import leftovers
from pipeline.cli.interrupts import repeat_if_lost
from tests.graph.markets import contents, contents_of, graph_of


@pytest.fixture
def ctrl_c_in(monkeypatch):
    """As the command meets it, for it may land in one of the driver's finalizers."""
    monkeypatch.setattr(sys, "unraisablehook", repeat_if_lost)
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    yield lambda seconds: signal.setitimer(signal.ITIMER_REAL, seconds)
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, before)


def test_ctrl_c_never_lands_inside_the_driver(neo4j_address, ctrl_c_in):
    graphs = [graph_of("xor-8"), graph_of("caps-1")]
    draw = random.Random(0)
    with neo4j_address.open() as store:
        store.write(graphs)
    with patch.object(leftovers, "QUIET_SECONDS", 0):
        for _ in range(40):
            with neo4j_address.open() as store, pytest.raises(KeyboardInterrupt) as stop:
                ctrl_c_in(draw.uniform(0.001, 0.15))
                for _ in range(1000):
                    store.write(graphs)
            assert not any("neo4j" in entry.path.parts for entry in stop.traceback)
    with neo4j_address.open() as store:
        store.write(graphs[:1])
        assert contents(store) == {"m": contents_of(graphs[0])}
