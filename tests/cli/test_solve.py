import contextlib
import itertools
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import floorshift
from cli.commands import command

FLOWS = [[[0, 9, 1], [0, 0, 2], [0, 0, 0]], [[0, 1, 9], [0, 0, 8], [0, 0, 0]]]
PROBLEM = {
    "departments": ["Saw", "Weld", "Paint"],
    "flows": FLOWS,
    "floor": {"rows": 1, "columns": 3},
    "move_costs": 2,
}

# The plugin and the recipe with which the manual begins.
HOLD_LAYOUT = '''
import attrs
import floorshift


@attrs.frozen
class HoldLayout:
    """Keep one period's layout for the periods that follow."""

    span: int = 1

    def __call__(self, plan, run):
        start = run.rng.integers(len(plan))
        child = plan.copy()
        child[start : start + self.span + 1] = plan[start]
        return child


@floorshift.hookimpl
def floorshift_mutation():
    return {"hold-layout": HoldLayout}
'''
RECIPE = """
extends = "gadp-urban"

[mutation]
part = "hold-layout"
rate = 0.2
span = 2
"""


def cost_of(plan):
    at = [[layout.index(name) for name in PROBLEM["departments"]] for layout in plan]
    pairs = itertools.product(range(2), range(3), range(3))
    handling = sum(FLOWS[t][i][j] * abs(at[t][i] - at[t][j]) for t, i, j in pairs)
    return handling + 2 * sum(a != b for a, b in zip(*at, strict=True))


OPTIMUM = min(map(cost_of, itertools.product(itertools.permutations(PROBLEM["departments"]), repeat=2)))
SOLVE = ["solve", "plant.json", "--algorithm", "nlga"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plant.json").write_text(json.dumps(PROBLEM))


def at_generation(generation, statement):
    """Flags for a plugin that runs a statement once, after that generation."""
    Path("meddler.py").write_text(
        "import floorshift, os, signal\n"
        "@floorshift.hookimpl\n"
        "def floorshift_generation(run):\n"
        f"    if run.generation == {generation} and not os.path.exists('meddled'):\n"
        "        open('meddled', 'w').close()\n"
        f"        {statement}\n"
    )
    return ["--plugin", "meddler.py"]


def process(*arguments, **streams):
    return subprocess.Popen([sys.executable, "-m", "floorshift", *arguments], **streams)


def test_the_floors_are_drawn_and_the_total_given(capsys):
    code, output, _ = command(capsys, *SOLVE, "--generations", 3, "--seed", 2)
    assert code == 0
    assert "Paint*" in output
    assert f"Total cost {OPTIMUM}, the best found (nlga, seed 2, 3 generations" in output


def test_json_is_all_that_is_printed_even_if_a_plugin_prints(capsys):
    code, output, notes = command(
        capsys, *SOLVE, "--generations", 3, "--json", *at_generation(1, "print('hello')")
    )
    result = json.loads(output)
    assert (code, result["cost"], cost_of(result["plan"]), "hello" in notes) == (0, OPTIMUM, OPTIMUM, True)


def test_a_plugin_file_and_a_recipe_file_work_together_and_set_changes_them(capsys):
    Path("hold.py").write_text(HOLD_LAYOUT)
    Path("hold.toml").write_text(RECIPE)
    flags = ["--plugin", "hold.py", "--algorithm", "hold.toml", "--set", "selection.phi=0.9", "--json"]
    result = json.loads(command(capsys, "solve", "plant.json", *flags)[1])
    assert result["recipe"]["mutation"] == {"part": "hold-layout", "rate": 0.2, "span": 2}
    assert (result["recipe"]["selection"]["phi"], result["generations"], result["cost"]) == (
        0.9,
        1000,
        OPTIMUM,
    )
    assert 160 < next(part["calls"] for part in result["parts"] if part["part"] == "hold-layout") < 240


@pytest.mark.parametrize(
    ("flags", "stopped"),
    [(["--target", 999], "target"), (["--stagnation", 2], "stagnation"), (["--seconds", 0.01], "seconds")],
)
def test_each_limit_has_its_flag(capsys, flags, stopped):
    assert json.loads(command(capsys, *SOLVE, "--json", *flags)[1])["stopped"] == stopped


def test_a_start_is_kept_unless_it_is_beaten(capsys):
    command(capsys, *SOLVE, "--generations", 0, "--out", "best.json")
    lazy = [*SOLVE, "--generations", 0, "--set", "initialisation.size=1", "--json"]
    assert json.loads(command(capsys, *lazy)[1])["cost"] > OPTIMUM
    assert json.loads(command(capsys, *lazy, "--start", "best.json")[1])["cost"] == OPTIMUM


def test_the_page_shows_the_command_that_was_run(capsys):
    command(capsys, *SOLVE, "--generations", 1, "--out", "plan.html")
    assert "floorshift solve plant.json --algorithm nlga --generations 1" in Path("plan.html").read_text()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--algorithm", "gadp-urbn"], 'Did you mean "gadp-urban"?'),
        (["--algorithm", "missing.toml"], "missing.toml: No such file"),
        (["--set", "mutation.rate"], "is not path=value"),
        (["--plugin", "missing.py"], "missing.py: No such file"),
        (["--seconds", "nan"], "seconds is nan"),
        (["--workers", 0], "workers is 0"),
        (["--out", "plant.json"], "one of the inputs"),
        (["--checkpoint", "plant.json"], "one of the inputs"),
        (["--checkpoint", "no/run"], "there is no folder"),
        (["plan.html"], "put --out first"),
        (["--checkpoint", "same.json", "--out", "same.json"], "would be overwritten"),
    ],
)
def test_bad_input_exits_2_and_touches_nothing(capsys, flags, words):
    code, output, notes = command(capsys, *SOLVE, *flags)
    assert (code, output, words in notes) == (2, "", True)
    assert json.loads(Path("plant.json").read_text()) == PROBLEM


def test_rules_that_cannot_be_met_exit_3(capsys):
    rule = {"apart": [{"departments": ["Saw", "Weld"], "distance": 3}]}
    Path("plant.json").write_text(json.dumps(PROBLEM | rule))
    code, output, notes = command(capsys, *SOLVE, "--generations", 1)
    assert (code, output, "Weld" in notes) == (3, "", True)


def test_a_bad_child_exits_1_and_is_described_in_the_planners_words(capsys):
    Path("my_plugin.py").write_text(HOLD_LAYOUT.replace("return child", "return plan * 0 + [2, 2, 0]"))
    code, output, notes = command(capsys, *SOLVE, "--plugin", "my_plugin.py", "--set", "mutation=hold-layout")
    assert (code, output) == (1, "")
    assert (
        'mutation "hold-layout" (from my_plugin.py) returned a plan in which period 1 has "Paint" twice.'
        in notes
    )


def test_a_plugin_that_fails_late_exits_1_but_the_best_plan_is_written(capsys, monkeypatch):
    monkeypatch.setattr("floorshift.cli.solve.WORTH_KEEPING", 0)
    code, _, notes = command(capsys, *SOLVE, "--out", "plan.json", *at_generation(5, "1 / 0"))
    result = json.loads(Path("plan.json").read_text())
    assert (code, result["stopped"], result["generations"], result["cost"]) == (1, "failed", 5, OPTIMUM)
    assert "(from meddler.py) failed: ZeroDivisionError" in notes


def test_ctrl_c_prints_the_best_plan_and_exits_130_and_the_same_command_resumes(capsys):
    flags = [
        "--generations",
        20,
        "--checkpoint",
        "run",
        *at_generation(5, "signal.raise_signal(signal.SIGINT)"),
    ]
    code, output, notes = command(capsys, *SOLVE, *flags)
    assert (code, f"Total cost {OPTIMUM}" in output, "The same command resumes" in notes) == (130, True, True)
    code, output, _ = command(capsys, *SOLVE, *flags)
    assert (code, "20 generations" in output) == (0, True)


def test_a_closed_pipe_loses_no_file_and_shows_no_traceback():
    reader, writer = os.pipe()
    os.close(reader)
    flags = [*SOLVE, "--generations", "1", "--out"]
    # A warning is a note that comes before the files are written.
    warn = at_generation(1, "import warnings; warnings.warn('careful')")
    both = process(*flags, "both.json", "--json", *warn, stdout=writer, stderr=writer)
    one = process(*flags, "one.json", stdout=writer, stderr=subprocess.PIPE, text=True)
    notes = one.communicate()[1]
    assert (both.wait(), one.returncode) == (141, 141)
    os.close(writer)
    assert [json.loads(Path(name).read_text())["cost"] for name in ("both.json", "one.json")] == [OPTIMUM] * 2
    assert "Error" not in notes


def test_a_checkpoint_in_a_folder_of_inputs_is_resumed(capsys):
    Path("plant").mkdir()
    Path("plant.json").rename("plant/plant.json")
    flags = ["solve", "plant", "--generations", 1, "--checkpoint", "plant/run"]
    assert [command(capsys, *flags)[0] for _ in range(2)] == [0, 0]


def test_the_saving_against_todays_layout_is_printed_and_cost_prices_that_layout(capsys):
    today = ["Weld", "Saw", "Paint"]
    current = {"current": dict(zip(today, ("A1", "B1", "C1"), strict=True))}
    assert "Give one with --plan" in command(capsys, "cost", "plant.json")[2]
    Path("plant.json").write_text(json.dumps(PROBLEM | current))
    kept = cost_of([today, today])
    assert f"Changing nothing would cost {kept}." in command(capsys, *SOLVE, "--generations", 1)[1]
    assert f"Total cost {kept}." in command(capsys, "cost", "plant.json")[1]


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_a_result_given_as_the_problem_is_known_for_what_it_is(capsys, name):
    command(capsys, "solve", "plant.json", "--out", name)
    assert f"{name}: This is a result, not a problem." in command(capsys, "solve", name)[2]


@pytest.mark.parametrize("algorithm", ["hybrid", "portfolio"])
def test_a_stored_recipe_repeats_a_run_that_started_from_a_plan_with_empty_locations(capsys, algorithm):
    problem = floorshift.generate(7, 2, floor=floorshift.Grid(3, 3))
    Path("plant.json").write_text(json.dumps(problem.as_dict()))
    Path("start.json").write_text(json.dumps({"plan": [[None, *problem.departments, None]] * 2}))
    solve = ["solve", "plant.json", "--json", "--seed", 3, "--algorithm"]
    first = json.loads(command(capsys, *solve, algorithm, "--start", "start.json", "--generations", 2)[1])
    Path("again.toml").write_text(pytest.importorskip("tomli_w").dumps(first["recipe"]))
    again = json.loads(command(capsys, *solve, "again.toml")[1])
    assert (again["plan"], again["recipe"]) == (first["plan"], first["recipe"])
    assert floorshift.solve(problem, first["recipe"], seed=3).plan == first["plan"]


def test_a_terminal_shows_a_progress_bar_with_the_best_cost(capsys):
    screen, terminal = pytest.importorskip("pty").openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "100"}
    solving = process(
        *SOLVE, "--generations", "9", "--json", stdout=subprocess.PIPE, stderr=terminal, env=environment
    )
    os.close(terminal)
    shown = b""
    with contextlib.suppress(OSError):  # Linux reports the end of a terminal as an error.
        while chunk := os.read(screen, 4096):
            shown += chunk
    os.close(screen)
    assert json.loads(solving.communicate()[0])["cost"] == OPTIMUM
    assert all(words in shown.decode() for words in ("Searching", "100%", f"best {OPTIMUM}"))
    assert "Searching" not in command(capsys, *SOLVE, "--generations", 9)[2]
