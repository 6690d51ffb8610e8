"""Code that is typed into a notebook, in a real kernel. It runs on workers, and its changes are noticed."""

import pytest

from public_data import ROOT

nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
pytest.importorskip("pandas")

EDITS = """
import functools

@functools.cache
def weight(city):
    return 1.0

def toll(tour):
    return RATE * weight(0) * tour[0]

def reused(**options):
    again = compare(tours, algorithms, evaluations=200, seeds=1, out="kept", extra_cost=toll, **options)
    assert not again.failures, again.failures
    return again.reused

RATE = 1
counts = [reused(workers=1), reused(workers=0)]
NEAREST = NEAREST[:, :2]
counts.append(reused(workers=0))
RATE = 2
counts.append(reused(workers=0))
CITIES = CITIES * 2
counts.append(reused(workers=0))
counts + [reused(workers=0)]
"""


@pytest.fixture(scope="module")
def shown(tmp_path_factory):
    """What each cell of the example shows, and then what a cell of edits does."""
    notebook = nbformat.read(ROOT / "examples" / "notebook.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(EDITS))
    folder = {"metadata": {"path": str(tmp_path_factory.mktemp("notebook"))}}
    nbclient.NotebookClient(notebook, timeout=600, startup_timeout=300, resources=folder).execute()
    return [cell.outputs[-1].data for cell in notebook.cells if cell.cell_type == "code"]


def test_the_example_shows_a_verdict_with_plots_and_frames_of_runs_and_of_a_plan(shown):
    _, study, runs, floors, plan, _ = (cell.get("text/html") for cell in shown)
    assert "neighbours is better than ga on tours." in study
    assert study.count("<svg") == 3
    assert "<th>neighbours</th>" in runs
    assert "<svg" in floors
    assert "<th>location</th>" in plan


def test_a_change_to_the_data_behind_a_part_a_cost_or_a_problem_reruns_just_what_it_decides(shown):
    assert shown[-1]["text/plain"] == "[0, 2, 1, 0, 0, 2]"
