"""What a search has found is not lost to a signal, a locked file or a closed terminal."""

import errno
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import floorshift
from cli.commands import command
from floorshift.files.writing import atomic

PROBLEM = floorshift.generate(5, 2, seed=1)
SOLVE = ["solve", "plant.json", "--algorithm", "nlga", "--generations", "20"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


@pytest.fixture(autouse=True)
def _plant(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plant.json").write_text(json.dumps(PROBLEM.as_dict()))


def is_whole(name):
    result = json.loads(Path(name).read_text())
    return result["cost"] == PROBLEM.price(result["plan"]).cost


def at_generation_5(deed):
    Path("meddler.py").write_text(
        "import floorshift, os, signal, sys\n@floorshift.hookimpl\ndef floorshift_generation(run):\n"
        f"    if run.generation == 5: {deed}\n"
    )
    return ["--plugin", "meddler.py"]


def writing(monkeypatch, before):
    real = atomic.write_atomically
    monkeypatch.setattr(atomic, "write_atomically", lambda path, data: (before(Path(path)), real(path, data)))


@posix
@pytest.mark.parametrize(("name", "code"), [("SIGTERM", 143), ("SIGHUP", 129)])
def test_a_scheduler_or_a_hang_up_gets_the_plan_and_the_checkpoint_as_ctrl_c_does(capsys, name, code):
    flags = [*SOLVE, "--out", "plan.json", "--checkpoint", "run"]
    twice = at_generation_5(f"signal.raise_signal(signal.{name}); signal.raise_signal(signal.{name})")
    ended, output, notes = command(capsys, *flags, *twice)
    assert (ended, "5 generations" in output, "The same command resumes" in notes) == (code, True, True)
    assert is_whole("plan.json")
    assert "20 generations" in command(capsys, *flags)[1]


@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_request_to_stop_waits_for_every_output(capsys, monkeypatch, number, code):
    writing(monkeypatch, lambda path: path.name == "a.json" and signal.raise_signal(number))
    ended, output, notes = command(capsys, *SOLVE, "--out", "a.html", "--out", "a.json", "--out", "a.xlsx")
    assert (ended, "Total cost" in output, "Wrote a.html, a.json, a.xlsx." in notes) == (code, True, True)
    assert floorshift.read_plan("a.xlsx", PROBLEM) == floorshift.read_plan("a.json", PROBLEM)
    assert Path("a.html").read_text("utf-8").rstrip().endswith("</html>")


def locked(*names):
    def refuse(path):
        if path.name in names:
            raise PermissionError(errno.EACCES, "Permission denied")

    return refuse


def test_a_file_that_excel_has_open_is_written_under_a_name_that_is_free(capsys, monkeypatch):
    for name in ("plan.csv", "plan-2.csv"):
        Path(name).write_text("old")
    writing(monkeypatch, locked("plan.csv"))
    code, output, notes = command(capsys, *SOLVE, "--out", "plan.csv")
    assert (code, "Total cost" in output) == (2, True)
    assert "plan.csv: cannot be written (Permission denied). Another program" in notes
    assert "Wrote plan-3.csv instead." in notes
    assert [Path(name).read_text() for name in ("plan.csv", "plan-2.csv")] == ["old", "old"]
    assert not PROBLEM.price(floorshift.read_plan("plan-3.csv", PROBLEM)).broken


def test_a_studys_table_that_excel_has_open_costs_neither_it_nor_the_report(capsys, monkeypatch):
    flags = ["--algorithms", "nlga", "--seeds", 2, "--generations", 2, "--workers", 0, "--out", "s"]
    command(capsys, "compare", "plant.json", *flags)
    Path("s/report.html").unlink()
    writing(monkeypatch, locked("runs.csv"))
    assert f"Wrote {Path('s/runs-2.csv')} instead." in command(capsys, "compare", "plant.json", *flags)[2]
    assert (Path("s/runs-2.csv").exists(), Path("s/report.html").exists()) == (True, True)


def test_the_result_is_kept_here_if_its_folder_has_gone(capsys):
    Path("share").mkdir()
    code, _, notes = command(capsys, *SOLVE, "--out", "share/plan.csv", *at_generation_5("os.rmdir('share')"))
    assert (code, "kept in floorshift-result.json" in notes) == (2, True)
    assert is_whole("floorshift-result.json")


@posix
@pytest.mark.parametrize(("flags", "kept"), [(["--out", "a.json"], "a.json"), ([], "floorshift-result.json")])
def test_a_terminal_that_closes_in_mid_search_loses_nothing(flags, kept):
    ours, theirs = os.openpty()
    hang_up = f"os.close({ours}); os.kill(os.getpid(), signal.SIGHUP)"
    program = [sys.executable, "-m", "floorshift", *SOLVE, *flags, *at_generation_5(hang_up)]
    with subprocess.Popen(program, stdout=theirs, stderr=theirs, pass_fds=[ours]) as process:
        os.close(ours)
        os.close(theirs)
    assert (process.returncode, is_whole(kept)) == (129, True)
