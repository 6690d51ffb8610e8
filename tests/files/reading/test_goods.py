"""What the flows were made of is kept, changes no cost, and never outlives them."""

import numpy as np
import pytest

import floorshift
from floorshift.files.reading import from_bytes
from floorshift.files.writing.problem_book import problem_book
from floorshift.layout import InputError

ROUTINGS = """Product,Route,Demand,Load size,Unit cost
Axle,Saw > Lathe > Pack,600,10,0.5
Bolt,Saw > Lathe,400,20,2
"""
CLOSENESS = "From,To,Rating\nPack,Saw,A\nLathe,Saw,X\nLathe,Pack,U\n"
SETTINGS = "Setting,Value\nCell size,12 x 10 m\nSpeed (km/h),6\nHandling time,90 s\n"
FORECASTS = """Scenario,Probability,Product,Route,Demand,Unit cost
Low,0.75,Axle,Saw > Lathe > Pack,40,0.5
Low,0.75,Bolt,Saw > Lathe,20,2
High,0.25,Axle,Saw > Lathe > Pack,120,0.5
High,0.25,Bolt,Saw > Lathe,20,2
"""


@pytest.fixture
def read(tmp_path):
    def from_texts(options=None, **texts):
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_text(text)
        return floorshift.read(*(tmp_path / f"{name}.csv" for name in texts), **options or {})

    return from_texts


def legs(problem, key):
    found = problem.as_dict().get(key, {}).items()
    return {(name, leg["from"], leg["to"]): leg["flows"][0] for name, some in found for leg in some}


def loads(problem):
    rated = problem.ratings.chart(0) if problem.ratings else 0
    return ((problem.flows[0] - rated) / problem.unit_costs[0]).sum()


@pytest.mark.parametrize("routings", [ROUTINGS, FORECASTS])
@pytest.mark.parametrize("copies", [1, 2])
def test_products_ratings_loads_and_pace_are_read_and_survive_every_form(read, routings, copies):
    departments = f"Department,Copies\nSaw,1\nLathe,{copies}\nPack,1\n"
    options = {"closeness": "A=100,X=-50"}
    problem = read(
        options, routings=routings, closeness=CLOSENESS, settings=SETTINGS, departments=departments
    )
    lathes = ["Lathe"] if copies == 1 else ["Lathe 1", "Lathe 2"]
    products = {("Axle", "Saw", lathe): 30 / copies for lathe in lathes}
    products |= {("Axle", lathe, "Pack"): 30 / copies for lathe in lathes}
    products |= {("Bolt", "Saw", lathe): 40 / copies for lathe in lathes}
    ratings = {("A", "Saw", "Pack"): 100} | {("X", "Saw", lathe): -50 / copies for lathe in lathes}
    for one in (
        problem,
        problem.replace(max_moves=2),
        floorshift.Problem.from_dict(problem.as_dict()),
        from_bytes("tidy.xlsx", problem_book(problem.replace(name="Plant"), "tidy.xlsx")),
    ):
        assert legs(one, "products") == pytest.approx(products)
        assert legs(one, "ratings") == pytest.approx(ratings)
        assert (loads(one), one.speed, one.handling_time) == pytest.approx((140, 100, 1.5))
        assert one.unit == "m"


def test_new_flows_drop_what_the_old_were_made_of(read):
    problem = read(routings=FORECASTS, settings=SETTINGS)
    for changed in (problem.replace(flows=np.ones((3, 3))), problem.in_scenario("High")):
        assert (changed.products, changed.unit_costs, changed.unit) == (None, None, "m")


def test_they_leave_the_fingerprint_as_it_was(read):
    problem = read(routings=ROUTINGS, settings=SETTINGS)
    bare = problem.replace(products=None, unit_costs=None, unit=None, speed=None, handling_time=None)
    assert bare.fingerprint() == problem.fingerprint()


def test_cells_of_no_size_have_no_unit_and_so_no_speed(read):
    rules = "Department 1,Department 2,Apart (m)\nSaw,Pack,1\n"
    problem = read(routings=ROUTINGS, rules=rules, settings="Setting,Value\nSpeed (km/h),6\n")
    assert (problem.unit, problem.speed) == (None, None)
    assert "the speed (it needs a number with a unit" in " ".join(problem.notes)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            {"products": {"Axle": [{"from": "1", "to": "9", "flows": 1}]}},
            r'Axle\[0\]": "9" is not a department',
        ),
        ({"products": {"Axle": [{"from": "1", "to": "2", "flows": [1, 2]}]}}, "one per period"),
        ({"ratings": {"B": []}}, 'unknown key "B"'),
        ({"unit": "furlong"}, "not a unit of length"),
        ({"speed": 0}, "above 0"),
    ],
)
def test_bad_keys_are_named(keys, words):
    with pytest.raises(InputError, match=words):
        floorshift.Problem(flows=np.ones((2, 2)), floor={"rows": 1, "columns": 2}, **keys)


def test_the_cost_of_a_load_can_be_an_option(read):
    problem = read({"unit_cost": 0.5}, flows="From,To,Loads\nSaw,Pack,30\n")
    assert (problem.flows.sum(), loads(problem)) == (15, 30)


@pytest.mark.parametrize("option", ["unit_cost", "speed"])
def test_a_problem_file_must_say_for_itself_what_a_load_costs(option, tmp_path):
    (path := tmp_path / "plant.json").write_text('{"departments": ["a", "b"], "flows": [[0, 1], [0, 0]]}')
    with pytest.raises(InputError, match='its key "unit_costs"'):
        floorshift.read(path, **{option: 2})
