import multiprocessing
import os
import sys
import time

import pytest

from optim import cores

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="helpers inherit by fork")


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(cores, "PATIENCE_SECONDS", 0)
    before = cores.HELPERS.set(2)
    yield
    cores.HELPERS.reset(before)


def results(work, count=30):
    batches = cores.shared_out(work, {str(each): each for each in range(count)})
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


def test_a_job_that_is_shared_out_starts_no_helpers_of_its_own():
    assert {helpers for _, helpers in results(lambda job: cores.HELPERS.get())} == {0}


def test_work_is_done_meanwhile_by_a_helper():
    with cores.meanwhile(os.getpid) as result:
        assert result() != os.getpid()
    assert multiprocessing.active_children() == []


def test_work_that_fails_meanwhile_fails_here_too():
    with cores.meanwhile(lambda: 1 / 0) as result, pytest.raises(ZeroDivisionError):
        result()


@pytest.mark.parametrize("case", ["hipps", "turnaround"])
def test_a_search_gives_the_same_result_on_any_number_of_cores(run, monkeypatch, case):
    monkeypatch.setattr("sifopt.search.space._WORK_AT_ONCE", 20_000)
    alone = run("optimize", case, "--json").stdout
    monkeypatch.setattr(cores, "spare_cores", lambda: 3)
    assert run("optimize", case, "--json").stdout == alone
