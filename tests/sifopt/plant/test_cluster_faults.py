"""A cluster that cannot work ends the run in a line. All of these are on loopback."""

import json
import logging
import pickle
import pickletools
import socket
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from distributed import Client, LocalCluster
from distributed.core import Status

from sifopt.plant import cluster, jobs, planning, watching, workers
from tests.registers import many, save


@pytest.fixture
def local(monkeypatch):
    """A scheduler and a worker within this process, and little patience with them."""
    monkeypatch.setattr(watching, "_LOOK_SECONDS", 0.05)
    with LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        memory_limit=0,
        dashboard_address=None,
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    ) as started:
        yield started


def refusal(run, address, functions=1):
    printed = run("plant", save(many(functions)), "--scheduler", address, "--out", "o", status=2)
    (line,) = printed.stderr.splitlines()
    return line


async def lose(local):
    await local.workers[0].close(executor_wait=False)


async def pause(local):
    local.workers[0].status = Status.paused


async def lose_scheduler(local):
    for connection in list(local.scheduler.client_comms.values()):
        connection.abort()


@pytest.mark.parametrize(
    ("fault", "said"),
    [(lose, "it has no workers"), (pause, "paused"), (lose_scheduler, "no longer answers")],
)
def test_a_cluster_that_stops_ends_the_run_and_keeps_its_work(run, local, monkeypatch, fault, said):
    results_of, submit, submitted = workers.results_of, cluster.submit, []

    def first_only(client, *call):
        """The second task can never start, so the fault always finds it unfinished."""
        submitted.append(call)
        return client.submit(int, resources={"none": 1}) if submitted[1:] else submit(client, *call)

    def failing(client, futures):
        for result in results_of(client, futures):
            yield result
            local.sync(fault, local)
            monkeypatch.setattr(watching, "IDLE_SECONDS", 1.0)

    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 2.0)
    monkeypatch.setattr(cluster, "submit", first_only)
    monkeypatch.setattr(workers, "results_of", failing)
    line = refusal(run, local.scheduler_address, functions=2)
    assert said in line
    assert line.endswith("Finished functions are kept for the next run.")
    assert "planned" in json.loads(Path("o", jobs.STATE).read_text())
    assert "Reusing 1 of 2" in run("plant", "r.csv", "--out", "o").stderr


def test_a_worker_at_work_is_waited_for_while_its_heart_beats(monkeypatch):
    now, beat = [0.0], [0.0]
    worker = {"status": "running", "metrics": {"task_counts": {"executing": 1}}}
    client = SimpleNamespace(
        scheduler=SimpleNamespace(identity=None),
        sync=lambda *_, **__: {"workers": {"w": worker | {"last_seen": beat[0]}}},
    )
    monkeypatch.setattr(watching, "time", SimpleNamespace(monotonic=lambda: now[0]))
    watch = watching._Watch(client)
    for hour in range(1, 5):
        now[0] = beat[0] = 3600 * hour
        watch.check()
    now[0] += 59
    watch.check()
    now[0] += 2
    with pytest.raises(ValueError, match="no work for 60 s: its workers do not answer"):
        watch.check()


def test_a_worker_with_another_version(run, local, monkeypatch):
    monkeypatch.setattr(planning, "__version__", "0.0.1")
    assert "A worker has sifopt 0.0.1" in refusal(run, local.scheduler_address)


def test_a_worker_without_sifopt(run, local, monkeypatch):
    submit = cluster.submit

    def uninstalling(client, *call):
        def sending(*task, **options):
            monkeypatch.setitem(sys.modules, planning.__name__, None)
            return client.submit(*task, **options)

        return submit(SimpleNamespace(submit=sending), *call)

    monkeypatch.setattr(cluster, "submit", uninstalling)
    assert "A worker cannot load sifopt" in refusal(run, local.scheduler_address)


def test_a_task_asks_the_scheduler_to_import_nothing_of_ours():
    task = cluster.submit(SimpleNamespace(submit=lambda *task, pure: task), planning.plan_batch, [])
    names = [text for _, text, _ in pickletools.genops(pickle.dumps(task)) if isinstance(text, str)]
    assert names == ["_pickle", "loads"]


@pytest.mark.parametrize("address", ["", "tcp://", "tcp://127.0.0.1", "127.0.0.1:port", "tcp://["])
def test_a_malformed_address(run, address):
    assert "is not an address" in refusal(run, address)


@pytest.mark.parametrize(
    ("scheme", "said"),
    [("tcp", "Check that it is running"), ("tls", "distributed.comm.tls"), ("tpc", "tpc")],
)
def test_an_address_that_cannot_be_used(run, monkeypatch, scheme, said):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as closed:
        port = closed.getsockname()[1]
    line = refusal(run, f"{scheme}://127.0.0.1:{port}")
    assert "cannot be used" in line
    assert said in line


def test_a_port_that_listens_and_never_answers(run, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.5)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        assert "cannot be used" in refusal(run, f"127.0.0.1:{silent.getsockname()[1]}")


def test_a_client_that_never_connects_is_not_left_to_the_garbage_collector(run, monkeypatch):
    clients = []

    def failing(client, **options):
        clients.append(client)
        client.status = "connecting"
        raise TimeoutError

    monkeypatch.setattr(Client, "start", failing)
    monkeypatch.setattr(Client, "close", lambda client, timeout: clients.append("closed"))
    assert "no scheduler answers" in refusal(run, "127.0.0.1:1")
    clients[0].__del__()
    assert clients[1:] == ["closed"]
