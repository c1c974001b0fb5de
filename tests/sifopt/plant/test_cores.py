import multiprocessing
import os
import sys
import time

import pytest

from sifopt.plant import cores

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="helpers inherit by fork")


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(cores, "PATIENCE_SECONDS", 0)


def results(work, count=30):
    batches = cores.shared_out(work, {str(each): each for each in range(count)}, helpers=2)
    return [pair for batch in batches for pair in batch.items()]


def test_every_job_comes_back_once_from_some_process():
    parent, helped = os.getpid(), multiprocessing.get_context("fork").Event()

    def work(job):
        if os.getpid() == parent:
            assert helped.wait(60)
        elif job < 20:
            helped.set()
        return job * job, os.getpid()

    found = results(work)
    assert sorted((int(key), square) for key, (square, _) in found) == [
        (n, n * n) for n in range(30)
    ]
    assert len({process for _, (_, process) in found}) > 1
    assert multiprocessing.active_children() == []


@pytest.mark.parametrize("mishap", [lambda: os._exit(1), lambda: 1 / 0, lambda: time.sleep(600)])
def test_a_helper_that_dies_fails_or_hangs_loses_nothing(mishap):
    parent = os.getpid()
    found = results(lambda job: job if os.getpid() == parent else mishap())
    assert found == [(str(each), each) for each in range(30)]
    assert multiprocessing.active_children() == []
