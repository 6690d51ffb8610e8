"""The formula against the costs of the public plans."""

import csv
import json

import pytest

import floorshift
from public_data import public


@pytest.mark.parametrize("folder", ["halls", "shops"])
def test_every_given_plan_is_legal_and_costs_its_reference_before_and_after_a_round_trip(folder):
    halls = public(folder)
    with (halls / "reference.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert rows
    for row in rows:
        problem = floorshift.read(halls / f"{row['instance']}.json")
        again = floorshift.HallProblem.from_dict(json.loads(json.dumps(problem.as_dict())))
        assert again.fingerprint() == problem.fingerprint()
        again.check_rules()
        pricing = again.price(floorshift.read_plan(halls / "plans" / f"{row['instance']}.json", problem))
        assert (pricing.cost, pricing.broken) == (pytest.approx(float(row["reference"]), abs=6e-4), ()), row
