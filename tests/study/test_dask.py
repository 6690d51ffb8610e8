"""What executors a cluster assumes of Dask. Every scheduler here is the test's own, on loopback."""

import uuid

import pytest

from floorshift import PluginError, RecipeError
from floorshift.engine.islands import executors
from floorshift.study.workers import Workers

distributed = pytest.importorskip("distributed")


@pytest.fixture
def local():
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    options |= {"protocol": "tcp", "processes": False, "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(n_workers=0, threads_per_worker=2, **options) as started:
        yield started


def test_a_scheduler_with_no_workers_says_how_to_start_one(local, monkeypatch):
    wait = distributed.Client.wait_for_workers
    monkeypatch.setattr(distributed.Client, "wait_for_workers", lambda self, n, timeout: wait(self, n, 0.1))
    with pytest.raises(RecipeError, match="Run: dask worker"), executors.cluster(local.scheduler_address):
        pass


def test_every_thread_is_counted_and_a_repeated_task_is_run_again(local):
    """Dask lists only five workers in some answers, and by default takes equal calls for one."""
    local.scale(6)
    local.wait_for_workers(6, timeout=120)
    with executors.cluster(local.scheduler_address) as (executor, size):
        futures = [executor.submit(uuid.uuid4) for _ in range(2)]
        assert (size, len({future.result() for future in futures})) == (12, 2)


def test_a_task_that_the_cluster_drops_ends_the_study_rather_than_hanging_it(local):
    with distributed.Client(local.scheduler_address, set_as_default=False) as client:

        def tasks():
            yield 1
            client.cancel([distributed.Future(key, client) for key in list(client.futures)])

        with (
            Workers(2, client.get_executor(pure=False)) as workers,
            pytest.raises(PluginError, match="cancelled"),
        ):
            list(workers.each(abs, tasks()))
