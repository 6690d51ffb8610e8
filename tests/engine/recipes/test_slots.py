import itertools
import sys
import threading

import numpy as np
import pytest

import floorshift
from engine import toy
from engine.searches import TOWNS, plugin, record, search
from floorshift import Member, PluginError

LINE = abs(np.subtract.outer(range(4), range(4)))
"""Four towns in a row, one apart."""
P3, P4, P5, P6, P7 = [0, 1, 2, 3], [1, 0, 2, 3], [0, 2, 1, 3], [0, 3, 1, 2], [1, 3, 0, 2]
"""Paths through them, named by their lengths."""


def scripted(*paths):
    """A mutation that returns these in turn."""
    turns = iter(paths)
    return lambda genome, run: next(turns)


def two_best(population, children, run):
    return sorted([*population, *children], key=lambda member: member.cost)[:2]


def on_the_line(generations, **slots):
    parts = {"initialisation": lambda run: [P7, P6], "selection": "best", "replacement": two_best} | slots
    outcome = search(parts, problem=LINE, generations=generations)
    return outcome, [(r.slot, r.calls, r.accepted, r.bests) for r in outcome.parts]


def test_calls_accepted_children_and_new_bests_are_counted():
    # From {6, 7}: 5 enters as a best, 7 is refused, 3 enters as a best, and 4 enters.
    outcome, counts = on_the_line(4, mutation=scripted(P5, P7, P3, P4))
    assert counts == [
        ("initialisation", 1, 2, 2),
        ("selection", 4, 3, 2),
        ("mutation", 4, 3, 2),
        ("replacement", 4, 3, 2),
    ]
    assert [cost for _, cost in outcome.history] == [7, 6, 5, 3]


def test_a_part_that_scores_its_own_child_counts_the_best_once():
    _, counts = on_the_line(1, mutation=lambda genome, run: run.score([P3])[0].genome)
    assert counts[2] == ("mutation", 1, 1, 1)


def test_pooled_crossovers_each_answer_for_their_own_children():
    def twins(parents, run):
        return [run.score([P3])[0].genome] * 2

    _, counts = on_the_line(1, crossover=[lambda parents, run: [P7, P6, P5], twins], mutation=[])
    assert counts[2:4] == [("crossover", 1, 0, 0), ("crossover", 1, 2, 1)]


def test_a_part_is_timed_on_the_encodings_clock():
    def slow(genome, run):
        run.encoding.now += 0.5
        run.steps += 7
        return genome

    found = record(search({"extends": "timed", "mutation": slow}, generations=6), "slow")
    assert (found.seconds, found.steps) == (3, 42)


def test_initialisations_and_selections_pool_and_mutations_follow_one_another():
    seen = []

    def note(genome, run):
        seen.append(genome.tolist())
        return genome

    on_the_line(
        1,
        initialisation=[lambda run: [P7], lambda run: [P4]],
        selection=["best", lambda population, run: population[-1:]],
        mutation=[lambda genome, run: genome[::-1], note],
    )
    assert seen == [P4[::-1], P7[::-1]]


def test_a_rate_is_the_chance_of_a_call():
    # 1,000 chances at 0.2 have a standard deviation of 12.6.
    assert 160 < record(search(settings={"mutation.rate": 0.2}, generations=500), "swap").calls < 240


def test_adaptive_choice_favours_the_part_that_does_well_and_repeats():
    def idle(genome, run):
        return genome

    recipe = {"mutation": [idle, "swap"], "adaptive": True}
    first, again = (search(recipe, problem=toy.towns(40), generations=300) for _ in range(2))
    idled, swapped = record(first, "idle").calls, record(first, "swap").calls
    assert idled + swapped == 600
    assert 10 < idled < swapped / 3
    assert record(again, "idle").calls == idled


def scribble(genome, run):
    genome[0] = 1


@pytest.mark.parametrize(
    ("slot", "part", "message"),
    [
        ("mutation", lambda genome, run: genome * 0, "returned a path that skips a town."),
        ("mutation", lambda genome, run: genome[1:], "returned a path that skips a town."),
        ("mutation", lambda genome, run: None, "returned None, which is not an array of numbers."),
        ("mutation", lambda genome, run: [[1], [1, 2]], "returned [[1], [1, 2]], which is not an array"),
        ("mutation", lambda genome, run: run.cost(genome * 0), "asked for the cost of a path that skips"),
        ("mutation", lambda genome, run: run.score([genome * 0]), "asked for the cost of a path that skips"),
        (
            "mutation",
            lambda genome, run: 1 / 0,
            "failed: ZeroDivisionError: division by zero (test_slots.py, line",
        ),
        ("mutation", lambda genome, run: sys.exit(), "failed: SystemExit"),
        ("mutation", scribble, "Genomes are read-only: change a copy."),
        ("crossover", lambda parents, run: parents[0], "returned one genome where a list belongs"),
        ("selection", lambda population, run: 5, "returned 5 where a list belongs"),
        ("initialisation", lambda run: [], "returned no genomes"),
        ("initialisation", lambda run: [[0] * 12], "returned a path that skips a town."),
        ("replacement", lambda old, new, run: [], "returned an empty population"),
        ("replacement", lambda old, new, run: [old[0].genome], "returned something other than members"),
        ("replacement", lambda old, new, run: [Member(old[0].genome * 0, 1)], "returned a path that skips"),
        ("encoding", lambda problem: object(), 'returned an object with no "random" method'),
    ],
)
def test_a_part_that_breaks_its_contract_is_named_with_its_supplier(slot, part, message):
    with pytest.raises(PluginError) as error:
        search({slot: "bad"}, plugins=[plugin(**{slot: lambda: {"bad": part}})])
    assert str(error.value).startswith(f'{slot} "bad" (from mine) ')
    assert message in str(error.value)


def test_a_member_made_by_hand_is_priced_afresh():
    seen = []
    watcher = plugin(generation=lambda population: seen.append([member.cost for member in population]))
    forger = {"replacement": lambda old, new, run: [Member(np.array(P4), 0), Member(old[0].genome, -1)]}
    outcome = search(
        {"initialisation": lambda run: [P7]} | forger, problem=LINE, generations=1, plugins=[watcher]
    )
    assert (seen, outcome.cost) == ([[7], [4, 7]], 4)


def test_a_part_that_cannot_be_copied_is_named():
    class Locked:
        def __init__(self):
            self.lock = threading.Lock()

        def __call__(self, genome, run):
            return genome

    with pytest.raises(PluginError, match=r'mutation "locked" .* cannot be copied'):
        search({"mutation": Locked})


def test_a_part_that_fails_late_leaves_the_best_so_far_in_the_error():
    with pytest.raises(PluginError, match="StopIteration") as error:
        on_the_line(9, mutation=scripted(P5, P3, P7))
    outcome = error.value.result
    assert (outcome.genome.tolist(), outcome.generations, outcome.stopped) == (P3, 3, "failed")


def test_an_encoding_that_fails_on_a_child_is_blamed_itself():
    prices = itertools.count()

    class Fickle(toy.Path):
        def cost(self, genome):
            return 1 / (next(prices) < 10)

    with pytest.raises(PluginError, match=r'^encoding "fickle" .* failed: ZeroDivisionError'):
        floorshift.search(TOWNS, {"extends": "plain", "encoding": Fickle}, plugins=[toy])


@pytest.mark.parametrize("distinct", [False, True])
def test_a_mutation_that_prices_its_child_changes_nobodys_record_and_costs_no_evaluation(distinct):
    def counts(pricing):
        def roll(genome, run):
            child = np.roll(genome, run.rng.integers(12))
            if pricing:
                run.cost(child)
            return child

        recipe = {"crossover": "order", "mutation": roll, "distinct": distinct}
        outcome = search(recipe, generations=60)
        return outcome.evaluations, [(r.part, r.accepted, r.bests) for r in outcome.parts]

    assert counts(pricing=True) == counts(pricing=False)
    assert all(bests for *_, bests in counts(pricing=True)[1])


def test_a_best_that_a_mutation_is_given_and_spoils_is_the_crossovers():
    def spoil(genome, run):
        run.cost(genome)
        return P7

    _, counts = on_the_line(1, crossover=lambda parents, run: [P3], mutation=spoil)
    assert [(slot, bests) for slot, *_, bests in counts[2:4]] == [("crossover", 1), ("mutation", 0)]


class Pairwise:
    arity = 2

    def __call__(self, parents, run):
        return [parent[::-1] for parent in parents]


@pytest.mark.parametrize(
    ("crossover", "wanted"),
    [
        ([], {4: [4], 5: [5], 6: [6], 7: [7]}),
        (Pairwise, {4: [4, 5], 5: [5, 4], 6: [6, 7], 7: [7, 6]}),
        (lambda parents, run: [P3], {3: [4, 5, 6, 7]}),
    ],
)
def test_a_replacement_can_tell_which_parents_a_child_came_from(crossover, wanted):
    seen = {}

    def noting(population, children, run):
        seen.update({child.cost: [parent.cost for parent in run.parents(child)] for child in children})
        return population

    on_the_line(
        1,
        initialisation=lambda run: [P7, P6, P5, P4],
        selection={"part": "best", "parents": "all"},
        crossover=crossover,
        mutation=lambda genome, run: genome[::-1],
        replacement=noting,
    )
    assert seen == wanted
