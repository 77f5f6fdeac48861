import os
import socket
import sys

import pytest

import graphcsp
from graphcsp import InputError
from graphcsp.batches import pools


def test_inputs_travel_to_a_cluster_that_survives_a_killed_worker(feed, timetable):
    distributed = pytest.importorskip("distributed")
    inputs = [timetable("a.csv", 3), feed, "missing.csv", timetable("b.csv", 4)]
    os.mkdir("elsewhere")
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, **options) as cluster:
        with cluster.get_client() as client:
            client.run(os.chdir, "elsewhere")  # from there, the inputs' paths lead nowhere
        (nanny,) = cluster.workers.values()

        def kill(row, done, total):
            if done == 2:
                os.kill(nanny.pid, 9)

        address = cluster.scheduler_address
        done = graphcsp.batch(inputs, "out", method="cspa", scheduler=address, callback=kill)
    assert [row.crews or row.status for row in done] == [3, 2, "error", 4]


def test_an_unreachable_scheduler_is_a_clear_error(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(pools, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match="cannot reach a Dask scheduler"):
            graphcsp.batch(["sample:tiny"], "out", scheduler=address)


def test_without_dask_the_error_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="pip install"):
        graphcsp.batch(["sample:tiny"], "out", scheduler="unused")
