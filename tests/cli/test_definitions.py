"""FILE.py:NAME wherever a command takes a problem or a cost."""

import csv
import json
import math
from pathlib import Path

import pytest

import floorshift
from cli.commands import command
from floorshift.study import read_trials
from public_data import ROOT

MINE = """
import numpy as np
import floorshift
from floorshift.spaces import Permutation, Real
from weights import WEIGHTS

DRAWN = np.random.default_rng().random()

def weighted(order):
    return float(order @ WEIGHTS)

def drawn(order):
    return DRAWN

def toll(plan):
    return 1000.0 * (plan[0, 0] + 1)

def plant():
    print("making it")
    return floorshift.generate(4, 2)

def forgets():
    Permutation(4, weighted)

ORDER, CHANCY = Permutation(4, weighted), Permutation(4, drawn)
TWO = Real([0, 0], [1, 1], lambda x: (x[0], 1 - x[0] + x[1]))
ENDLESS = Real([0], [1], lambda x: (x[0], np.inf if x[0] < 0.5 else -np.inf))
"""
FEW = ("--evaluations", 150)


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(MINE)
    Path("weights.py").write_text("WEIGHTS = [3, 1, 4, 2]")


def rows(name):
    with Path(name).open(encoding="utf-8-sig") as file:
        return list(csv.reader(file))


def test_a_solution_is_printed_written_and_started_from(capsys):
    code, output, _ = command(capsys, "solve", "mine.py:ORDER", *FEW, "--out", "a.json", "--out", "a.csv")
    assert (code, output.splitlines()[0]) == (0, "[1, 3, 0, 2]")
    assert "Cost 10, the best found" in output
    assert rows("a.csv") == [["cost", "x1", "x2", "x3", "x4"], ["10.0", "1", "3", "0", "2"]]
    again = json.loads(
        command(capsys, "solve", "mine.py:ORDER", "--start", "a.json", "--evaluations", 1, "--json")[1]
    )
    assert (again["cost"], again["evaluations"]) == (10, 1)


def strictly(text):
    return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


def test_infinite_objectives_are_written_as_json_and_read_back(capsys):
    output = command(capsys, "solve", "mine.py:ENDLESS", *FEW, "--json", "--out", "f.json")[1]
    for text in (output, Path("f.json").read_bytes()):
        assert [point["objectives"][1] for point in strictly(text)["front"]] == [math.inf, -math.inf]
    assert command(capsys, "solve", "mine.py:ENDLESS", *FEW, "--start", "f.json")[0] == 0


def test_a_plan_with_an_infinite_target_is_json_too_and_names_stay_as_they_are(capsys):
    names = ["Infinity", '"NaN"', "C", "D"]
    Path("p.json").write_text(json.dumps(floorshift.generate(4, 1).replace(departments=names).as_dict()))
    command(capsys, "solve", "p.json", "--target", "-inf", "--generations", 1, "--out", "r.json")
    result = strictly(Path("r.json").read_bytes())
    assert (result["recipe"]["stop"]["target"], sorted(result["plan"][0])) == (-math.inf, sorted(names))
    assert command(capsys, "cost", "p.json", "--plan", "r.json")[0] == 0


def test_a_front_is_printed_and_written_whole(capsys):
    outs = [word for ending in ("json", "csv") for word in ("--out", f"f.{ending}")]
    code, output, _ = command(capsys, "solve", "mine.py:TWO", *FEW, *outs)
    front = json.loads(Path("f.json").read_bytes())["front"]
    assert (code, f"A front of {len(front)} points" in output) == (0, True)
    assert [[*map(float, row)] for row in rows("f.csv")[1:]] == [
        p["objectives"] + p["solution"] for p in front
    ]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "mine.py:ORDER", "--out", "a.html"], "no layout"),
        (["solve", "mine.py:TWO", "--out", "a.xlsx"], "no layout"),
        (["solve", "mine.py"], "as mine.py:NAME"),
        (["solve", "mine.py:ORDRE"], 'Did you mean "ORDER"'),
        (["solve", "gone.py:ORDER"], "gone.py: No such file"),
        (["solve", "mine.py:forgets"], "returned None"),
        (["solve", "mine.py:ORDER", "mine.py:TWO"], "whole problem"),
        (["solve", "mine.py:plant", "--move-cost", 5], "--move-cost cannot add"),
        (["solve", "mine.py:ORDER", "--start", "weights.py"], 'no "solution"'),
        (["solve", "mine.py:plant", "--extra-cost", "toll"], "not FILE.py:NAME"),
        (["solve", "mine.py:plant", "--extra-cost", "mine.py:DRAWN"], "Name a function"),
        (
            ["compare", "mine.py:plant", "--algorithms", "nlga", "--out", "s", "--move-cost", 5],
            "is for tables",
        ),
        (["cost", "mine.py:ORDER"], "needs a layout problem"),
    ],
)
def test_a_mistake_is_refused_before_any_search(capsys, monkeypatch, arguments, words):
    monkeypatch.setattr(floorshift, "solve", pytest.fail)
    code, output, notes = command(capsys, *arguments)
    assert (code, output, words in notes) == (2, "", True), notes


def test_a_layout_from_a_function_takes_an_extra_cost_and_is_priced_again(capsys):
    flags = ("--algorithm", "nlga", *FEW, "--extra-cost", "mine.py:toll", "--out", "a.json", "--json")
    found = json.loads(command(capsys, "solve", "mine.py:plant", *flags)[1])
    plain = json.loads(command(capsys, "cost", "mine.py:plant", "--plan", "a.json", "--json")[1])
    assert found["extra_cost"] == 1000 * int(found["plan"][0][0])
    assert (found["cost"], found["evaluations"]) == (plain["cost"] + found["extra_cost"], 150)


def test_read_turns_a_layout_from_a_function_into_a_problem_file(capsys):
    assert (
        json.loads(command(capsys, "read", "mine.py:plant", "--json")[1])
        == floorshift.generate(4, 2).as_dict()
    )
    assert "departments: 4" in command(capsys, "read", "mine.py:plant")[1]


def test_workers_get_the_very_problem_that_the_file_made_here_and_a_neighbours_change_is_noticed(capsys):
    def study(*problems, workers=0):
        flags = ("--algorithms", "ga", "--seeds", 2, *FEW, "--out", "study", "--workers", workers)
        return command(capsys, "compare", *problems, *flags)[2]

    assert "4 new runs" in study("mine.py:ORDER", "mine.py:CHANCY", workers=1)
    here = json.loads(command(capsys, "solve", "mine.py:CHANCY", *FEW, "--json")[1])["cost"]
    assert {(t.problem, t.cost) for t in read_trials("study")} == {("ORDER", 10), ("CHANCY", here)}
    assert "no new runs" in study("mine.py:ORDER")
    Path("weights.py").write_text("WEIGHTS = [3, 1, 4, 5]")
    assert "2 new runs" in study("mine.py:ORDER")


def test_a_problems_file_brings_its_own_encoding_to_a_worker(capsys):
    jobs = f"{ROOT / 'examples' / 'job_sequencing.py'}:JOBS"
    alone = json.loads(command(capsys, "solve", jobs, *FEW, "--seed", 1, "--json")[1])
    flags = ("--algorithms", "auto", "--seeds", 1, *FEW, "--out", "study", "--workers", 1)
    assert command(capsys, "compare", jobs, *flags)[0] == 0
    assert read_trials("study")[0].plan == alone["solution"]
