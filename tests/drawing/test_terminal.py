import io
import re
import subprocess
import sys

import pytest
from rich.cells import cell_len
from rich.console import Console

from floorshift.layout import Grid
from floorshift.report.terminal import show
from floorshift.result import Result
from plants import awkward_result, hall_result, long_names, shuffled, workshop, workshop_result


def shown(result, width=80, encoding="utf-8", **options):
    file = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    show(result, Console(file=file, width=width, **options))
    return "\n".join(line.rstrip() for line in file.buffer.getvalue().decode(encoding).splitlines())


def test_floors_are_drawn_with_moves_marked_and_then_the_costs():
    text = shown(workshop_result())
    assert text.splitlines()[:4] == [
        "2027                        2028: 2 moves",
        "┌A1─────┬B1─────┬C1─────┐   ┌A1─────┬B1─────┬C1─────┐",
        "│  Saw  │ Weld  │ Paint │   │  Saw  │ Paint*│ Weld* │",
        "└───────┴───────┴───────┘   └───────┴───────┴───────┘",
    ]
    assert re.search(r"2028 +2 +150 +20 +170\n.*\nTotal +2 +300 +20 +320", text)


def test_periods_that_share_a_layout_share_a_drawing():
    text = shown(Result(problem=workshop(), plan=[["Saw", "Weld", "Paint"]] * 2))
    assert text.startswith("2027 to 2028\n")
    assert text.count("Saw") == 1


def test_a_blocked_cell_is_hatched():
    problem = workshop(floor=Grid(1, 4), blocked=["D1"])
    assert "│ Paint │///////│" in shown(Result(problem=problem, plan=[["Saw", "Weld", "Paint", None]] * 2))


def test_rectangles_are_drawn_in_proportion():
    row = next(line for line in shown(hall_result(), width=45).splitlines() if "Paint" in line)
    walls = [column for column, letter in enumerate(row) if letter in "│├┤"]
    assert [wall / walls[-1] for wall in walls] == pytest.approx([0, 0.5, 0.75, 1], abs=0.02)


@pytest.mark.parametrize("floor", [Grid(10, 10), Grid(2, 50)])
def test_a_hundred_long_names_become_numbers_with_a_key(floor):
    names = long_names(100)
    text = shown(shuffled(names, floor))
    assert all(re.search(rf"#{number} +{re.escape(name)}", text) for number, name in enumerate(names, 1))
    assert all(len(re.findall(rf"│ *#{number}\*? *│", text)) == 2 for number in range(1, 101))
    assert max(map(cell_len, text.splitlines())) <= 80


def test_many_periods_are_not_all_drawn_but_are_all_priced():
    text = shown(shuffled(list("abcd"), Grid(2, 2), periods=40))
    assert text.count("┌") == 12
    assert "stop after 12 layouts" in text
    assert re.search(r"^40 +4 ", text, re.MULTILINE)


def test_names_are_neither_markup_nor_escape_codes():
    text = shown(awkward_result(), width=200)
    assert "[bold red]" in text
    assert not re.search("[\x00\x07\x1b]", text)


def test_wide_letters_keep_the_walls_in_line():
    lines = shown(shuffled(["塗装", "溶接ライン", "Saw", "Kit"], Grid(2, 2), periods=1)).splitlines()[1:6]
    assert len(set(map(cell_len, lines))) == 1


@pytest.mark.parametrize("result", [awkward_result(), hall_result()])
def test_an_ascii_terminal_gets_ascii(result):
    text = shown(result, encoding="ascii")
    assert "+--" in text or "+A1--" in text


def test_showing_and_checking_outputs_load_no_heavy_library():
    code = "import sys, floorshift.report.terminal, floorshift.files.writing; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"jinja2", "numba", "resvg_py", "xlsxwriter"} & set(loaded.split())
