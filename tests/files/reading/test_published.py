"""QAPLIB files, and the folders in which the dynamic benchmark is published."""

import pytest

from floorshift.files.reading import read
from floorshift.layout import Grid
from public_data import public

FLOWS, LINE = "0 5 0\n2 0 9\n0 0 0\n", "0 1 2 1\n0 1 2 1 0\n"


@pytest.mark.parametrize(
    ("content", "which"), [(f"3\n\n{FLOWS}\n{LINE}", "second"), (f" 3 16\n{LINE}{FLOWS}", "first")]
)
@pytest.mark.parametrize("name", ["three.dat", "three.txt"])
def test_the_matrix_that_looks_like_distances_is_taken_for_them(content, which, name, text):
    problem = read(text(content, name))
    assert problem.distances.tolist() == [[[0, 1, 2], [1, 0, 1], [2, 1, 0]]]
    assert problem.price([["1", "2", "3"]]).cost == 5 + 2 + 9
    assert f"its {which} matrix" in problem.notes[0]


def test_a_qaplib_file_that_is_cut_short_is_refused(text, refusal):
    assert "has 18 numbers after the size, but this has 9" in refusal(text(f"3\n{FLOWS}", "three.dat"))


def test_a_benchmark_folder_gives_its_periods_in_order_and_its_grid(text, tmp_path):
    text("3 10\n3 2 1\n7 8 9\ndata", "input1.txt")
    for period in range(1, 11):
        text(FLOWS.replace("5", str(period)) + LINE, f"data{period}.txt")
    problem = read(tmp_path)
    assert problem.flows[:, 0, 1].tolist() == list(range(1, 11))
    assert (problem.floor, problem.move_costs[0].tolist(), problem.current) == (Grid(1, 3), [7, 8, 9], {})


def test_a_benchmark_folder_that_lacks_a_period_is_refused(text, tmp_path, refusal):
    text("3 2\n1 2 3\n7 8 9", "input1.txt")
    text(FLOWS + LINE, "data1.txt")
    assert "gives 2 periods, but the folder has 1" in refusal(tmp_path)


def test_the_published_folder_is_the_same_problem_as_its_problem_file():
    assert (
        read(public("instances/P17-as-published")).fingerprint()
        == read(public("instances/P17.json")).fingerprint()
    )


def test_nug12_keeps_its_grid_in_natural_order():
    distances = read(public("qaplib/nug12.dat")).distances[0]
    assert distances.tolist() == [
        [abs(i // 4 - j // 4) + abs(i % 4 - j % 4) for j in range(12)] for i in range(12)
    ]


def test_every_qaplib_file_has_the_size_in_its_name():
    for file in public("qaplib").glob("*.dat"):
        assert str(len(read(file).departments)) in file.stem
