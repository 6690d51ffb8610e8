"""What parts keep on the run lasts, and every cost that they ask for is counted and noted."""

import itertools
import json
import signal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import floorshift
from engine.searches import trace
from floorshift import CheckpointError, Member, PluginError
from floorshift.engine import search as searching
from floorshift.engine.front import undominated
from floorshift.system.clock import clock


class Digits:
    """Six digits, at a cost that the test gives. Every genome priced is in `seen`."""

    def __init__(self, cost=lambda genome: float(genome.sum())):
        self.price, self.seen = cost, []

    def fingerprint(self):
        return "digits"

    def random(self, rng):
        return rng.integers(0, 10, 6)

    def fault(self, genome):
        return None if genome.shape == (6,) else "no six digits"

    def cost(self, genome):
        self.seen.append(genome)
        return self.price(genome)


def nudge(genome, run):
    child = genome.copy()
    child[run.rng.integers(6)] = run.rng.integers(10)
    return child


def search(problem=None, mutation=nudge, **options):
    recipe = {
        "encoding": lambda problem: problem,
        "initialisation": {"part": "random", "size": 8},
        "selection": {"part": "random", "parents": 3},
        "mutation": mutation,
        "replacement": "worst-if-unique",
        "stop": {"generations": 40},
    }
    return floorshift.search(problem or Digits(), recipe, **options)


@pytest.fixture
def short_rounds(monkeypatch):
    monkeypatch.setattr(searching, "_ROUND", 0)


@pytest.mark.usefixtures("short_rounds")
def test_attributes_and_shared_tables_last_from_round_to_round():
    seen = []

    class Keeper:
        def __call__(self, genome, run):
            if not run.shared:
                self.table = run.archive = run.shared["table"] = []
            self.table.append(1)
            seen.append((len(run.archive), len(run.shared["table"])))
            return genome

    search(mutation=Keeper)
    assert seen == [(count, count) for count in range(1, 121)]


def test_a_checkpoint_holds_what_is_shared_or_says_why_it_cannot(tmp_path):
    def counting(genome, run):
        run.shared["calls"] = run.shared.get("calls", 0) + 1
        return genome

    def hoarding(genome, run):
        run.shared["odd"] = object()
        return genome

    search(mutation=counting, checkpoint=tmp_path / "a")
    assert json.loads((tmp_path / "a").read_text())["islands"][0]["shared"] == {"dict": [["calls", 120]]}
    with pytest.raises(PluginError, match=r'run\.shared keeps a object in "odd"'):
        search(mutation=hoarding, checkpoint=tmp_path / "b")


def test_a_genome_that_was_only_priced_is_not_forgotten():
    def peeking(genome, run):
        run.cost(np.zeros(6, int))
        return genome

    assert search(mutation=peeking).solution == [0] * 6


def greedy(genome, run):
    try:
        return min((nudge(genome, run) for _ in range(7)), key=run.cost)
    except Exception:
        return genome


@pytest.mark.parametrize("islands", [1, 3])
@pytest.mark.parametrize("limit", [1, 2, 8, 9, 100, 333])
@pytest.mark.parametrize("mutation", [nudge, greedy])
def test_the_evaluations_are_all_spent_and_never_exceeded(mutation, limit, islands):
    problem = Digits()
    outcome = search(problem, mutation, evaluations=limit, islands=islands)
    assert (len(problem.seen), outcome.evaluations, outcome.stopped) == (limit, limit, "evaluations")
    assert outcome.cost == min(genome.sum() for genome in problem.seen)


def test_a_run_on_evaluations_does_not_depend_on_where_rounds_end(monkeypatch):
    class Loyal:
        def __call__(self, genome, run):
            self.first = getattr(self, "first", genome)
            return self.first if run.rng.random() < 0.3 else nudge(genome, run)

    whole = trace(search(mutation=Loyal, evaluations=400, islands=2))
    monkeypatch.setattr(searching, "_ROUND", 0)
    assert trace(search(mutation=Loyal, evaluations=400, islands=2)) == whole


def test_a_run_that_can_price_nothing_new_still_ends():
    outcome = search(mutation=lambda genome, run: genome, evaluations=100)
    assert (outcome.stopped, outcome.evaluations) == ("stagnation", 8)


def test_a_vectorised_cost_gives_the_same_run_and_keeps_the_limit():
    class Stacked(Digits):
        def batch_cost(self, genomes):
            self.seen += list(genomes)
            return genomes.sum(axis=1)

    problem = Stacked(cost=None)
    assert trace(search(problem, evaluations=100)) == trace(search(evaluations=100))
    assert len(problem.seen) == 100


class Ticking(Digits):
    """Each evaluation takes a millisecond, by its own clock."""

    def clock(self):
        return len(self.seen) / 1000


@pytest.mark.parametrize("limits", [{"generations": 10**9}, {"generations": 400}, {"evaluations": 5_000}])
def test_progress_follows_the_seconds_where_they_run_out_first(limits):
    seen = []

    def watching(genome, run):
        seen.append((run.progress, run.seconds / 0.5))
        return nudge(genome, run)

    assert search(Ticking(), watching, seconds=0.5, **limits).stopped == "seconds"
    assert all(progress == pytest.approx(time) for progress, time in seen[len(seen) // 4 :])


def test_progress_ignores_the_clock_where_the_generations_run_out_first():
    seen = set()

    def watching(genome, run):
        seen.add((run.progress, run.budget))
        return nudge(genome, run)

    assert search(Ticking(), watching, seconds=0.2, generations=50).stopped == "generations"
    assert seen == {(done / 50, None) for done in range(50)}


class Slow(Digits):
    """Each genome takes a second, by a clock of its own."""

    def clock(self):
        return float(len(self.seen))


CROWD = {"selection": {"part": "tournament", "parents": 100, "unique": False}}


def test_a_slow_cost_is_not_called_on_to_the_generations_end_once_the_time_is_up():
    digits = Slow()
    outcome = search(digits, seconds=20, settings=CROWD)
    assert (outcome.stopped, outcome.evaluations, len(digits.seen)) == ("seconds", 20, 20)
    assert outcome.cost == min(genome.sum() for genome in digits.seen)


def test_a_slow_cost_does_not_keep_a_request_to_stop_waiting():
    digits = Slow(lambda genome: (len(digits.seen) == 15 and signal.raise_signal(signal.SIGTERM)) or 1.0)
    with pytest.raises(floorshift.Interrupted) as interruption:
        search(digits, settings=CROWD)
    assert interruption.value.result.evaluations == 15


def test_slow_starts_are_all_priced_however_short_the_time():
    assert search(Slow(), seconds=1, start=[[digit] * 6 for digit in (9, 8, 7, 0)]).cost == 0


def test_every_encoding_gets_the_clock_that_stands_still_for_compiling():
    clocks = set()
    search(mutation=lambda genome, run: clocks.add(run.clock) or genome)
    assert clocks == {clock}


@pytest.mark.parametrize("bad", [None, float("nan"), "cheap", "12", np.complex128(1j), (1, float("nan")), ()])
@pytest.mark.filterwarnings("ignore:Casting complex")
def test_a_cost_that_is_no_number_blames_the_encoding(bad):
    with pytest.raises(PluginError, match=r'^encoding "lambda" .* priced the genome \[.* Return a number'):
        search(Digits(lambda genome: bad))


def test_objectives_must_keep_their_number():
    with pytest.raises(PluginError, match=r"objectives for one genome and .* math\.inf in every place"):
        search(Digits(lambda genome: (1,) * (1 + genome[0] % 2)))


def plainly_undominated(points):
    beaten = {a for a, b in itertools.permutations(set(points), 2) if all(np.greater_equal(a, b))}
    return sorted(set(points) - beaten)


def test_a_cost_with_too_many_objectives_is_refused():
    assert search(Digits(lambda genome: (genome[0],) * 255)).front
    with pytest.raises(PluginError, match="gave 256 objectives"):
        search(Digits(lambda genome: (1,) * 256))


FIGURES = st.sampled_from([-np.inf, *range(6), np.inf])


@given(st.integers(1, 4).flatmap(lambda m: st.lists(st.tuples(*[FIGURES] * m), max_size=40)))
def test_sifting_keeps_just_those_that_nothing_dominates(points):
    members = [Member(np.zeros(1), point[0], point) for point in points * 5]
    assert [member.objectives for member in undominated(members)] == plainly_undominated(points)


@pytest.mark.usefixtures("short_rounds")
def test_the_front_is_that_of_all_that_was_priced_on_all_islands(tmp_path):
    problem = Digits(lambda genome: (genome[:4].sum(), (9 - genome[2:]).sum()))
    outcome = search(problem, islands=2, checkpoint=tmp_path / "saved")
    front = plainly_undominated([problem.price(genome) for genome in problem.seen])
    assert [member.objectives for member in outcome.front] == front
    assert len(outcome.population) == 16
    resumed = search(problem, islands=2, checkpoint=tmp_path / "saved")
    assert json.loads(json.dumps(resumed.as_dict()))["front"] == outcome.as_dict()["front"]


def test_a_checkpoint_refuses_another_extra_cost(tmp_path):
    first = search(extra_cost=lambda genome: 5, checkpoint=tmp_path / "saved")
    assert first.cost == first.genome.sum() + 5
    assert search(extra_cost=lambda genome: 5, checkpoint=tmp_path / "saved").cost == first.cost
    for other in (None, lambda genome: 6):
        with pytest.raises(CheckpointError, match="another extra_cost"):
            search(extra_cost=other, checkpoint=tmp_path / "saved")
