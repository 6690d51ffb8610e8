from pathlib import Path

import pytest

import floorshift
from floorshift.study import check
from floorshift.testing import check_plugin
from study.plugin_files import HEAD, mutation, plugin

SMALLEST = "2 departments, 1 period"
FAULTY = """
def twice(plan, run):
    return np.zeros_like(plan)

def needs_two_periods(plan, run):
    return plan[[1, 0, *range(2, len(plan))]]

def forgets_spare_locations(run):
    return [[np.arange(len(run.problem.departments))] * len(run.problem.periods)]

def no_survivors(population, children, run):
    return []

def costs_for_parents(population, run):
    return [member.cost for member in population]

class Mispriced(floorshift.layout.LayoutString):
    def cost(self, genome):
        return super().cost(genome) + 1

@floorshift.suits(floorshift.Problem)
def mispriced(problem):
    return Mispriced(problem)

@attrs.frozen
class BadWhenSwitched:
    wild: bool = False
    def __call__(self, plan, run):
        return plan * 5 if self.wild else plan

def in_place(plan, run):
    plan[0] = plan[0, ::-1]
    return plan

def pops_a_parent(parents, run):
    return [parents.pop()]

def reprices(population, run):
    object.__setattr__(population[0], "cost", 0.0)
    return population[:2]

def renames(plan, run):
    run.problem.name = "mine"
    return plan

def drawing(draw):
    def part(plan, run):
        draw()
        return plan
    return part

CALLS = []
def counts_globally(plan, run):
    CALLS.append(1)
    return plan[:, ::-1] if len(CALLS) < 4 else plan

class KeepsAnObject:
    def __call__(self, plan, run):
        self.last = pathlib.Path("a")
        return plan

def minds_its_process(plan, run):
    import multiprocessing
    return plan[:, ::-1] if multiprocessing.parent_process() else plan

def refuses_all(plan, run):
    raise floorshift.UnsuitableError("never")

@floorshift.hookimpl
def floorshift_mutation():
    named = [twice, needs_two_periods, BadWhenSwitched, in_place, renames, counts_globally, KeepsAnObject]
    return {part.__name__: part for part in [*named, minds_its_process, refuses_all]} | {
        "python_random": drawing(random.random),
        "numpy_random": drawing(np.random.random),
        "numpy_seed": drawing(lambda: np.random.seed(0)),
        "unseeded_numpy": drawing(np.random.default_rng),
        "unseeded_python": drawing(random.Random),
        "closure": drawing(threading.Lock().locked),
    }

floorshift_initialisation = floorshift.hookimpl(lambda: {"forgets_spare_locations": forgets_spare_locations})
floorshift_selection = floorshift.hookimpl(lambda: {p.__name__: p for p in (costs_for_parents, reprices)})
floorshift_crossover = floorshift.hookimpl(lambda: {"pops_a_parent": pops_a_parent})
floorshift_replacement = floorshift.hookimpl(lambda: {"no_survivors": no_survivors})
floorshift_encoding = floorshift.hookimpl(lambda: {"mispriced": mispriced})
"""


@pytest.fixture(scope="module")
def faults(tmp_path_factory):
    file = tmp_path_factory.mktemp("faulty") / "faulty.py"
    file.write_text(HEAD + FAULTY)
    return {inspection.part: inspection.fault for inspection in check(file)}


@pytest.mark.parametrize(
    ("part", "failed", "case"),
    [
        ("twice", "legal", SMALLEST),
        ("needs_two_periods", "legal", SMALLEST),
        ("forgets_spare_locations", "legal", "3 departments on 6 locations, 2 periods"),
        ("no_survivors", "legal", SMALLEST),
        ("costs_for_parents", "legal", SMALLEST),
        ("mispriced", "legal", SMALLEST),
        ("BadWhenSwitched", "legal", SMALLEST),
        ("in_place", "inputs", SMALLEST),
        ("pops_a_parent", "inputs", SMALLEST),
        ("reprices", "inputs", SMALLEST),
        ("renames", "inputs", SMALLEST),
        ("python_random", "chance", SMALLEST),
        ("numpy_random", "chance", SMALLEST),
        ("numpy_seed", "chance", SMALLEST),
        ("unseeded_numpy", "chance", SMALLEST),
        ("unseeded_python", "chance", SMALLEST),
        ("counts_globally", "repeats", SMALLEST),
        ("KeepsAnObject", "checkpoint", SMALLEST),
        ("closure", "worker", SMALLEST),
        ("minds_its_process", "worker", SMALLEST),
        ("refuses_all", "tried", ""),
    ],
)
def test_a_faulty_part_fails_its_own_check_on_the_smallest_case_that_shows_it(faults, part, failed, case):
    assert (faults[part].check, faults[part].case) == (failed, case)


def test_a_failure_shows_what_the_part_was_given_and_the_value_that_led_to_it(faults):
    assert faults["twice"].given in ("[[[0, 1]]]", "[[[1, 0]]]")
    assert faults["BadWhenSwitched"].message.startswith("With wild = True: ")
    assert "--problem" in faults["refuses_all"].message


def test_every_built_in_part_keeps_its_contract():
    inspections = [inspection for inspection in check() if inspection.supplier == "floorshift"]
    assert [str(inspection) for inspection in inspections if inspection.fault] == []
    assert len({inspection.slot for inspection in inspections}) == 6


def test_the_pytest_helper_raises_with_the_part_and_the_case(tmp_path):
    file = mutation(tmp_path, "random.random()")
    with pytest.raises(AssertionError, match=rf'(?s)mutation "mine".*global random.*{SMALLEST}'):
        check_plugin(file)


def test_a_part_is_checked_with_the_values_and_the_problems_given(tmp_path):
    code = """
    @attrs.frozen
    class part:
        departments: int
        def refusal(self, encoding):
            return None if len(encoding.problem.departments) == self.departments else "another size"
        def __call__(self, plan, run):
            return plan
    """
    problems = [floorshift.generate(4, 1), floorshift.generate(5, 1)]
    (found,) = check(plugin(tmp_path, code), problems=problems, settings={"mine.departments": 5})
    assert (found.fault, len(found.passed), len(found.refused)) == (None, 1, 1)


def test_a_plugin_with_no_parts_does_not_pass(tmp_path):
    file = Path(tmp_path, "empty.py")
    file.write_text(HEAD + "@floorshift.hookimpl\ndef floorshift_started(): pass\n")
    with pytest.raises(floorshift.PluginError, match="no parts to check"):
        check(file)


FOR_PERMUTATIONS = """
import floorshift
import numpy as np

def rotate(plan, run):
    return plan[:, np.roll(plan[0], 1)]

@floorshift.suits(floorshift.layout.PlanEncoding)
def reverse(plan, run):
    return plan[:, plan[0, ::-1]]

@floorshift.hookimpl
def floorshift_mutation():
    return {"rotate": rotate, "reverse": reverse}
"""


def test_a_part_that_takes_layouts_for_permutations_passes_unless_it_is_held_to_machines(tmp_path):
    (file := tmp_path / "permuting.py").write_text(FOR_PERMUTATIONS)
    found = check(file)
    assert [one.fault for one in found] == [None, None]
    for one in found:
        assert "4 departments of unequal area, 3 periods" in one.passed
        assert "5 machines along aisles, 2 periods" in one.refused
    assert all(one.fault for one in check(file, problems=[floorshift.generate(5, 2, aisles=True)]))
