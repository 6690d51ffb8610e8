import itertools

import numpy as np
import pytest

import floorshift
from floorshift.layout import LayoutString
from floorshift_plugins.cells.regrouping import Regrouping
from parts import run_on

GROUPS, SIZE = 5, 3
GROUP_OF = np.arange(GROUPS * SIZE) // SIZE


def in_rooms(seed, periods=1, **rules):
    """Groups that no swap could part, and as many rooms. Within a group or a room all places are alike."""
    rng = np.random.default_rng(seed)
    flows, distances = rng.integers(0, 3, (GROUPS, GROUPS)), rng.integers(10, 30, (GROUPS, GROUPS))
    distances += distances.T
    np.fill_diagonal(flows, 1000)
    np.fill_diagonal(distances, 1)
    flows, distances = (one[np.ix_(GROUP_OF, GROUP_OF)] for one in (flows, distances))
    np.fill_diagonal(distances, 0)
    return floorshift.Problem(flows=[flows] * periods, distances=distances, move_costs=5, **rules)


@pytest.mark.parametrize(("seed", "periods"), [(0, 1), (1, 1), (2, 2)])
def test_it_finds_the_best_room_for_each_group(seed, periods):
    run = run_on(in_rooms(seed, periods))
    groups = np.arange(GROUPS * SIZE, dtype=np.int32).reshape(GROUPS, SIZE)
    plans = [np.tile(np.concatenate(order), (periods, 1)) for order in itertools.permutations(groups)]
    found = Regrouping()(max(plans, key=run.cost), run)
    assert run.cost(found) == min(map(run.cost, plans))


def test_it_keeps_the_rules():
    run = run_on(in_rooms(0, fixed={"1": "1"}, together=[{"departments": ["2", "4"], "distance": 1e3}]))
    start = np.arange(GROUPS * SIZE, dtype=np.int32)[None]
    assert run.cost(Regrouping()(start, run)) < run.cost(start) < run.encoding.ceiling


def test_it_declines_flows_without_clusters():
    assert Regrouping().refusal(LayoutString(in_rooms(0))) is None
    assert "no clusters" in Regrouping().refusal(LayoutString(floorshift.generate(30, 1)))
