"""The fault script, briefly. `python -m tests.faults` is the long run."""

import pytest

from tests.faults import FaultFoundError, Trial


def test_killed_writers_leave_the_embedded_store_whole(embedded_address, tmp_path):
    trial = Trial(embedded_address, tmp_path)
    trial.run(kills=2)
    assert trial.kills == {"writer": 2}


def test_a_killed_writer_and_a_killed_server_leave_neo4j_whole(
    neo4j_address, neo4j_server, tmp_path
):
    trial = Trial(neo4j_address, tmp_path, server=neo4j_server)
    trial.run(kills=1)
    trial.kill_server()
    trial.check(cure=True)
    assert trial.kills["server"] == 1


def test_a_writer_that_is_not_atomic_is_caught(neo4j_address, tmp_path):
    trial = Trial(neo4j_address, tmp_path, careless=True)
    with pytest.raises(FaultFoundError, match=r"is (lost|partial)"):
        for _ in range(20):
            trial.kill_writer()
            trial.check(cure=False)
