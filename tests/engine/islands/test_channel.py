"""A search keeps in touch with islands whose seeding outlasts many rounds, wherever they run."""

import contextlib
import multiprocessing
import shutil
import signal
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

from engine.searches import plugin, search, trace
from engine.toy import endless
from floorshift import Interrupted, PluginError
from floorshift.engine.islands import checkpoint

HOUR = {"seconds": 3600, "generations": None}


@pytest.fixture(autouse=True)
def _short_rounds(monkeypatch):
    monkeypatch.setattr("floorshift.engine.search._ROUND", 0.02)
    monkeypatch.setattr("floorshift.engine.search._WATCHED_ROUND", 0.02)
    monkeypatch.setattr(checkpoint, "SAVE_EVERY", 0)


def patient(run):
    """It makes four genomes, and after each waits until it has been asked how far it has got."""
    asked = []
    kept = run.resumable(lambda: asked.append(1) or {"made": made, "rng": run.rng.bit_generator.state})
    made = kept.get("made", [])
    run.rng.bit_generator.state = kept.get("rng", run.rng.bit_generator.state)
    run.shared["taken up at"] = len(made)
    yield from list(made)
    while len(made) < 4 and not run.expired:
        made.append(run.encoding.random(run.rng))
        yield made[-1]
        asked.clear()
        while not (asked or run.expired):
            time.sleep(0.001)


@contextlib.contextmanager
def workers(kind):
    if kind == "processes":
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
            yield {"executor": pool}
    elif kind == "dask":
        distributed = pytest.importorskip("distributed")
        options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
        options |= {"n_workers": 1, "threads_per_worker": 2, "scheduler_kwargs": {"dashboard": False}}
        with (
            distributed.LocalCluster(**options) as cluster,
            distributed.Client(cluster, set_as_default=False) as client,
        ):
            yield {"executor": client.get_executor(pure=False)}
    else:
        yield {"workers": kind}


@pytest.mark.parametrize("kind", [1, 2, "processes", "dask"])
def test_a_request_to_stop_ends_an_endless_seeding_with_its_best_genome(kind):
    seen = []

    def stop(outcome):
        if not seen:
            signal.raise_signal(signal.SIGTERM)
        seen.append(outcome.cost)

    with workers(kind) as where, pytest.raises(Interrupted) as stopped:
        search({"initialisation": endless}, islands=2, plugins=[plugin(progress=stop)], **HOUR, **where)
    assert stopped.value.result.cost <= seen[0] < np.inf


def copying(path, copy):
    """A plugin that copies the checkpoint as a kill would leave it, once two genomes are made."""

    def watch(outcome):
        if outcome.evaluations >= 2 and not copy.exists():
            shutil.copy(path, copy)

    return plugin(progress=watch)


def test_a_run_killed_in_its_seeding_resumes_there_and_ends_as_an_unbroken_one(tmp_path):
    path, copy, taken_up = tmp_path / "run", tmp_path / "copy", set()
    unbroken = search({"initialisation": patient}, checkpoint=path, plugins=[copying(path, copy)])
    watcher = plugin(generation=lambda run: taken_up.add(run.shared["taken up at"]))
    assert trace(search({"initialisation": patient}, checkpoint=copy, plugins=[watcher])) == trace(unbroken)
    assert min(taken_up) >= 2


def test_a_timed_run_stopped_in_its_seeding_goes_on_with_it_and_keeps_its_seconds(tmp_path):
    def stopped(*, by):
        with pytest.raises(Interrupted) as stop:
            search({"initialisation": patient}, checkpoint=tmp_path / "run", plugins=[by], **HOUR)
        return stop.value.result

    pressed, sizes = [], []

    def press(_=None):
        pressed.append(signal.raise_signal(signal.SIGINT))

    first = stopped(by=plugin(progress=lambda outcome: outcome.evaluations >= 2 and not pressed and press()))
    second = stopped(
        by=plugin(generation=lambda population, run: press(sizes.append((len(population), run.shared))))
    )
    assert sizes == [(4, {"taken up at": first.evaluations})]
    assert (second.seconds > first.seconds, second.cost <= first.cost) == (True, True)


def test_the_best_of_a_seeding_that_keeps_no_draft_is_saved_all_the_same(tmp_path):
    def killed(path, copy):
        killer = plugin(progress=lambda: copy.exists() or (shutil.copy(path, copy), signal.raise_signal(2)))
        with pytest.raises(Interrupted) as stop:
            search({"initialisation": endless}, checkpoint=path, plugins=[killer], **HOUR)
        return stop.value.result.history

    assert killed(tmp_path / "a", tmp_path / "b") == killed(tmp_path / "b", tmp_path / "c")


def test_a_draft_that_is_not_plain_data_is_named(tmp_path):
    def careless(run):
        run.resumable(lambda: {"rng": run.rng.bit_generator})
        yield from endless(run)

    with pytest.raises(PluginError, match='A draft keeps a PCG64 in "rng"'):
        search({"initialisation": careless}, checkpoint=tmp_path / "run", **HOUR)
