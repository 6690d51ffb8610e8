from floorshift.drawing.flows import largest_flows
from plants import hall_result, workshop_result


def test_the_dearest_flows_add_up_periods_and_directions():
    result = workshop_result()
    flows = largest_flows(result.problem, result.pricing, range(2), 5, by_cost=True)
    assert [(f.name, f.cost) for f in flows] == [
        ("Saw → Paint", 120),
        ("Saw → Weld", 100),
        ("Weld ↔ Paint", 80),
    ]


def test_the_heaviest_flows_are_those_of_one_period():
    result = workshop_result()
    flows = largest_flows(result.problem, result.pricing, [1], 5)
    assert [(f.name, f.amount) for f in flows] == [("Saw → Paint", 120), ("Paint → Weld", 30)]


def test_flows_to_an_absent_department_do_not_count():
    result = hall_result()
    flows = largest_flows(result.problem, result.pricing, range(2), 5, by_cost=True)
    assert [(f.name, f.amount, f.distance) for f in flows] == [
        ("Saw → Weld", 20, 3),
        ("Weld → Paint", 4, 6.5),
    ]
