import csv
import json
import os
import signal
import subprocess
import sys

import pytest

import floorshift
from cli.commands import command
from study.plugin_files import MINE, mutation

PROBLEM = floorshift.generate(5, 2)


@pytest.fixture
def design(tmp_path):
    """The start of a command for four runs of the mutation in plugin.py."""
    (tmp_path / "a.json").write_text(json.dumps(PROBLEM.as_dict()))
    recipe = 'extends = "nlga"\ninitialisation.size = 4\nmutation = {part = "mine", rate = 1.0}'
    (tmp_path / "mine.toml").write_text(recipe)
    files = [
        "--algorithms",
        tmp_path / "mine.toml",
        "--plugin",
        tmp_path / "plugin.py",
        "--out",
        tmp_path / "out",
    ]
    return ["compare", tmp_path / "a.json", *files, "--seeds", "4", "--generations", "10"]


def rows(folder):
    with (folder / "out" / "runs.csv").open() as file:
        return list(csv.DictReader(file))


def serial_costs(file):
    return [str(floorshift.solve(PROBLEM, MINE, seed=seed, plugins=[file]).cost) for seed in (1, 2, 3, 4)]


def once_in_seed_3(folder, action):
    """A statement that acts the first time that the run with seed 3 mutates."""
    state, mark = floorshift.engine.islands.island.Island.new(3, 0).rng["state"]["inc"], str(folder / "acted")
    third = f"run.rng.bit_generator.state['state']['inc'] == {state}"
    return f"if {third} and not os.path.exists({mark!r}): open({mark!r}, 'w').close(); {action}"


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize(("sent", "code"), [("SIGKILL", -9), ("SIGINT", 130)])
def test_a_study_that_is_killed_or_interrupted_keeps_its_runs_and_carries_on(
    design, tmp_path, capsys, sent, code
):
    action = f"os.kill(os.getppid(), {int(getattr(signal, sent))}); time.sleep(600)"
    file = mutation(tmp_path, once_in_seed_3(tmp_path, action))
    # The worker holds the pipes too, so this returns only if it has ended with its parent.
    program = [sys.executable, "-m", "floorshift", *design, "--workers", "1"]
    heard = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    stopped = subprocess.run(program, capture_output=True, text=True, timeout=300, preexec_fn=heard)
    assert (stopped.returncode, "Traceback" in stopped.stderr) == (code, False)
    code, _, notes = command(capsys, *design, "--workers", 0)
    assert (code, "2 new runs, 2 from the store" in notes) == (0, True)
    assert [row["cost"] for row in rows(tmp_path)] == serial_costs(file)


def test_a_cluster_that_loses_a_worker_gives_the_serial_results(design, tmp_path, capsys):
    distributed = pytest.importorskip("distributed")
    file = mutation(tmp_path, once_in_seed_3(tmp_path, "os.kill(os.getpid(), 9)"))
    loopback = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, scheduler_kwargs={"dashboard": False}, **loopback) as local:
        program = [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address, "--no-nanny"]
        program += [
            "--host",
            "127.0.0.1",
            "--nthreads",
            "1",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
        ]
        workers = [subprocess.Popen([*program, "--local-directory", tmp_path]) for _ in range(2)]
        try:
            local.wait_for_workers(2, timeout=120)
            code, _, _ = command(capsys, *design, "--scheduler", local.scheduler_address)
            assert (code, {worker.poll() for worker in workers}) == (0, {None, -9})
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert [row["cost"] for row in rows(tmp_path)] == serial_costs(file)


def test_sweeps_and_swaps_take_numbers_names_and_tables(design, tmp_path, capsys):
    mutation(tmp_path)
    changes = "--sweep", "selection.parents=2,3", "--swap", 'mutation={part="swap",swaps=2}'
    code, out, _ = command(capsys, *design, *changes, "--swap", "crossover=single-point", "--workers", 0)
    assert (code, "too few runs to tell" in out) == (0, True)
    assert [row["algorithm"] for row in rows(tmp_path)[:16:4]] == [
        "mine selection.parents=2",
        'mine selection.parents=2 mutation={"part": "swap", "swaps": 2}',
        "mine selection.parents=2 crossover=single-point",
        "mine selection.parents=3",
    ]


def test_failed_runs_exit_1_after_the_report_is_written(design, tmp_path, capsys):
    mutation(tmp_path, "1 / 0")
    code, out, _ = command(capsys, *design, "--workers", 0)
    assert (code, "ZeroDivisionError" in out, len(rows(tmp_path))) == (1, True, 4)


def test_an_output_that_is_a_file_exits_2(design, tmp_path, capsys):
    mutation(tmp_path)
    (tmp_path / "out").write_text("mine")
    code, _, notes = command(capsys, *design)
    assert (code, "cannot be a folder" in notes) == (2, True)
