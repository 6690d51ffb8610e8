"""The key `copies` in the formula, against a linear programme written apart from it."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

import floorshift
from floorshift.layout import InputError, Problem


def plant(sizes, totals, **keys):
    """Kinds of these sizes, with kinds × kinds totals in equal shares."""
    kind = np.repeat(np.arange(len(sizes)), sizes)
    flows = (np.array(totals) / np.outer(sizes, sizes))[..., kind[:, None], kind]
    copies = {f"kind {k}": [str(i + 1) for i in np.flatnonzero(kind == k)] for k in range(len(sizes))}
    return Problem(flows=flows, copies=copies, **{"floor": {"rows": 1, "columns": len(kind)}} | keys)


def least_transport(lengths):
    m, n = lengths.shape
    sums = np.vstack([np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))])
    return linprog(lengths.ravel(), A_eq=sums, b_eq=[1 / m] * m + [1 / n] * n).fun


@pytest.mark.parametrize("sizes", [(3, 3, 1), (2, 3, 4, 1), (4, 6), (11, 13, 2), (1, 1, 5)])
def test_flows_are_sent_in_the_cheapest_way_that_gives_each_copy_an_equal_share(sizes):
    rng = np.random.default_rng(len(sizes))
    totals = rng.integers(1, 99, (len(sizes),) * 2) * (1 - np.eye(len(sizes)))
    distances = rng.random((sum(sizes),) * 2) * 50
    problem = plant(sizes, totals, floor=None, distances=distances)
    pricing = problem.price([problem.departments])
    kinds = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
    least = 0
    for a, b in itertools.permutations(range(len(sizes)), 2):
        block = np.ix_(kinds[a], kinds[b])
        least += totals[a, b] * least_transport(distances[block])
        assert pricing.sent(0)[block].sum(axis=1) == pytest.approx(totals[a, b] / sizes[a])
        assert pricing.sent(0)[block].sum(axis=0) == pytest.approx(totals[a, b] / sizes[b])
    assert pricing.cost == pytest.approx(least, rel=1e-9)


def test_parallel_lines_on_an_open_floor_feed_only_themselves():
    names = ["Saw 1", "Saw 2", "Mill 1", "Mill 2"]
    corners = dict(zip(names, [(0, 0), (0, 9), (4, 0), (4, 9)], strict=True))
    problem = floorshift.HallProblem(
        flows=np.kron([[0, 50], [0, 0]], np.ones((2, 2))),
        departments=names,
        floor={"width": 12, "height": 12},
        sizes=dict.fromkeys(names, (3, 3)),
        copies={"Saw": names[:2], "Mill": names[2:]},
        current={d: {"x": x, "y": y, "width": 3, "height": 3} for d, (x, y) in corners.items()},
    )
    assert problem.price(problem.today_held()).cost == 200 * 4


def test_of_pairings_that_cost_the_same_the_first_copy_feeds_the_first():
    problem = plant((3, 3), [[0, 9], [0, 0]])
    noise = np.random.default_rng(0).random((6, 6)) * 1e-15
    assert (problem.paired_flows(0, 1 + noise)[:3, 3:] == 3 * np.eye(3)).all()


def test_a_pair_with_no_way_is_avoided_however_far_the_other_is():
    distances = np.ones((4, 4))
    distances[0, 2], distances[0, 3], distances[1, 2] = np.inf, 1e9, 1e9
    assert plant((2, 2), [[0, 8], [0, 0]]).paired_flows(0, distances)[:2, 2:].tolist() == [[0, 4], [4, 0]]


def test_the_copies_that_are_present_take_the_share_of_one_that_is_absent():
    distances = np.ones((5, 5))
    distances[4], distances[:, 4] = np.nan, np.nan
    sent = plant((2, 3), [[0, 12], [0, 0]]).paired_flows(0, distances)
    assert sent[:2, 2:].tolist() == [[6, 0, 0], [0, 6, 0]]


def test_no_note_says_that_flows_are_skipped_where_a_copy_takes_them():
    keys = {"flows": np.ones((2, 3, 3)), "floor": {"width": 9, "height": 9}, "areas": [[4, 4, 0], [4, 4, 4]]}
    assert "Skipped the flows" in floorshift.HallProblem(**keys).notes[0]
    assert not floorshift.HallProblem(**keys, copies={"Mill": ["2", "3"]}).notes


def test_negative_flows_and_those_within_a_kind_stay_as_given():
    problem = plant((2, 2), [[4, -8], [0, 12]])
    assert (problem.price([problem.departments]).sent(0) == problem.flows[0]).all()


def test_a_cost_is_whole_only_if_the_shares_are():
    flows = np.zeros((3, 3))
    flows[0, 1] = 1
    problem = Problem(flows=flows, floor={"rows": 1, "columns": 3}, copies={"Mill": ["2", "3"]})
    assert problem.price([["1", "2", "3"]]).cost == 1.5
    assert repr(problem.replace(flows=2 * flows).price([["1", "2", "3"]]).cost) == "3"


def test_the_key_is_written_only_if_it_is_given():
    problem = plant((2, 1), [[0, 4], [0, 0]])
    assert Problem.from_dict(problem.as_dict()).copies == {"kind 0": ("1", "2"), "kind 1": ("3",)}
    assert "copies" not in problem.replace(copies=None).as_dict()


@pytest.mark.parametrize(
    ("copies", "words"),
    [
        ({"Saw": ["1", "9"]}, '"copies.Saw": "9" is not a department'),
        ({"Saw": ["1", "2"], "Mill": ["2", "3"]}, '"2" under both "Saw" and "Mill"'),
        ({"Saw": ["1", "1"]}, "more than once"),
        ({"Saw": []}, "is empty"),
        ({"Saw": 2}, "must be a list"),
        (["1", "2"], "must be an object"),
    ],
)
def test_a_wrong_key_is_refused(copies, words):
    with pytest.raises(InputError, match=words):
        Problem(flows=np.ones((3, 3)), floor={"rows": 1, "columns": 3}, copies=copies)
