import inspect
import json
import os
import shutil
import subprocess
import sys

import pytest

import floorshift
from cli.commands import command
from engine import toy
from engine.searches import TOWNS, plugin, trace
from floorshift.engine.islands.executors import cluster

distributed = pytest.importorskip("distributed")

DYING = """

@floorshift.hookimpl
def floorshift_generation(run):
    import os, pathlib
    if (run.island, run.generation) == (1, 20) and os.getpid() != {client} and not os.path.exists({mark!r}):
        pathlib.Path({mark!r}).touch()
        os.kill(os.getpid(), 9)
"""
WITNESS = """

@floorshift.hookimpl
def floorshift_improved():
    import os, pathlib
    pathlib.Path({folder!r}, str(os.getpid()) + ".pid").touch()
"""


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    """A scheduler with two worker processes, on loopback."""
    tmp_path = tmp_path_factory.mktemp("workers")
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, scheduler_kwargs={"dashboard": False}, **options) as local:
        worker_command = [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address]
        flags = ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"]
        flags += ["--dashboard-address", "127.0.0.1:0", "--local-directory", str(tmp_path)]
        workers = [subprocess.Popen(worker_command + flags, cwd=tmp_path) for _ in range(2)]
        try:
            local.wait_for_workers(2, timeout=120)
            yield local.scheduler_address, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_a_cluster_that_loses_a_worker_gives_the_serial_outcome(scheduler, tmp_path):
    address, workers = scheduler
    (tmp_path / "client").mkdir()
    file = tmp_path / "client" / "only_here.py"
    file.write_text(inspect.getsource(toy) + DYING.format(client=os.getpid(), mark=str(tmp_path / "died")))
    serial = floorshift.search(TOWNS, "stateful", plugins=[file], workers=1)
    remover = plugin(started=lambda: shutil.rmtree(file.parent))
    with cluster(address) as (executor, size):
        spread = floorshift.search(
            TOWNS, "stateful", plugins=[file, remover], executor=executor, workers=size
        )
    assert (size, {worker.poll() for worker in workers}) == (2, {None, -9})
    assert trace(spread) == trace(serial)


def test_the_solve_command_sends_its_plugin_file_to_the_cluster(scheduler, tmp_path, capsys):
    (tmp_path / "plant.json").write_text(json.dumps(floorshift.generate(6, 2).as_dict()))
    (tmp_path / "toy.py").write_text(inspect.getsource(toy) + WITNESS.format(folder=str(tmp_path)))
    solve = [
        "solve",
        tmp_path / "plant.json",
        "--plugin",
        tmp_path / "toy.py",
        "--algorithm",
        "nlga",
        "--json",
    ]
    solve += ["--set", "replacement=archiving", "--islands", 2, "--generations", 20]
    spread = json.loads(command(capsys, *solve, "--scheduler", scheduler[0])[1])
    assert {int(path.stem) for path in tmp_path.glob("*.pid")} & {worker.pid for worker in scheduler[1]}
    assert spread["plan"] == json.loads(command(capsys, *solve, "--workers", 1)[1])["plan"]


def test_an_address_that_is_no_address_is_bad_input():
    with (
        pytest.raises(floorshift.RecipeError, match="No scheduler answers at pigeon://"),
        cluster("pigeon://127.0.0.1"),
    ):
        pass
