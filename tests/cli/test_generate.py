import json

import numpy as np
import pytest

import floorshift
from cli.commands import command


def test_the_problem_printed_has_the_size_and_floor_asked_for(capsys):
    code, output, _ = command(capsys, "generate", "--departments", 5, "--periods", 2, "--floor", "2x3")
    problem = json.loads(output)
    assert (code, problem["floor"]["rows"], problem["floor"]["columns"]) == (0, 2, 3)
    # Twenty ordered pairs, with a mean flow of 150.
    assert np.sum(problem["flows"], axis=(1, 2)).tolist() == [3000, 3000]


def test_a_seed_picks_the_problem(capsys):
    first, again, other = (command(capsys, "generate", "--seed", seed)[1] for seed in (1, 1, 2))
    assert first == again
    assert json.loads(first)["flows"] != json.loads(other)["flows"]


@pytest.mark.parametrize(
    ("flags", "kind"), [([], floorshift.Problem), (["--unequal"], floorshift.HallProblem)]
)
def test_the_file_written_can_be_read(capsys, tmp_path, flags, kind):
    assert command(capsys, "generate", "--out", tmp_path / "made.json", *flags)[:2] == (0, "")
    problem = floorshift.read(tmp_path / "made.json")
    assert (type(problem), len(problem.departments), len(problem.periods)) == (kind, 15, 5)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--floor", "big"], "such as 3x4"),
        (["--floor", "2x2"], "15 departments"),
        (["--departments", 0], "departments"),
        (["--seed", -1], "seed"),
        (["--flow-range", 9, 1], "flow_range"),
        (["--out", "no/such/folder.json"], "there is no folder"),
        (["--floor", "9999x9999"], "--floor (floor= in Python) has 99,980,001 locations"),
        (["--departments", 10**6], "past the limit of 2,000"),
        (["--periods", 10**9], "past the limit of 1,000"),
    ],
)
def test_bad_input_exits_2(capsys, flags, words):
    code, output, notes = command(capsys, "generate", *flags)
    assert (code, output, words in notes) == (2, "", True)
