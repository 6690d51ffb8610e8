"""What a part is given to work with."""

import math
import numbers
import reprlib
import threading
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from floorshift.engine.costs import Costs, ExtraCost, Pricer
from floorshift.engine.encoding import Encoding, Genome, IllegalGenomeError, Member, Population, by_cost
from floorshift.engine.front import Front
from floorshift.engine.outcome import Point
from floorshift.engine.stopping import Stop

Events = Mapping[str, Callable[..., None]]
"""For each event that some plugin watches, such as "improved", the function that tells them."""

_SLOW_GENERATION = 0.5
"""A generation that is priced within so many seconds is never cut short by the clock or a signal."""


class RunEnded(BaseException):
    """The run ended with genomes still to price. It is no `Exception`, so that it passes through any part."""


class Run:
    """One island's search, as its parts see it. An attribute that a part sets on it lasts for the run."""

    def __init__(
        self,
        problem: Any,
        encoding: Encoding,
        rng: np.random.Generator,
        stop: Stop | None = None,
        *,
        pricer: Pricer | None = None,
        events: Events | None = None,
        halt: threading.Event | None = None,
        seconds: float = 0.0,
        pace: float = 1.0,
    ) -> None:
        self.problem = problem
        self.encoding: Any = encoding
        self.rng = rng
        """The only source of randomness that a part may use."""
        self.island = 0
        self.shared: dict[Any, Any] = {}
        """Whatever the parts of this island keep for each other. It goes into checkpoints."""
        self.generation = 0
        """How many generations are done."""
        self.best: Member | None = None
        """The cheapest genome priced so far, whether or not it is in the population."""
        self.improved_in = 0
        """The generation that found it, or last added to the front, counting from 1, or 0 for the seeding."""
        self.stalled = 0
        """The most generations in a row that have found neither."""
        self.news: list[Member] = []
        """The new bests of this generation."""
        self.trace: list[Point] = []
        """The seconds, the evaluations and the cost at each new best."""
        self.recorded: dict[str, list[Point]] = {}
        self.lineage: Callable[[Member], Population] | None = None
        self.bound = -math.inf
        """A cost that no genome can beat. A part that proves one sets it, and the run ends on reaching it."""
        self.steps = 0
        """A part that tries many small changes adds their number here, for the record."""
        self.pricer = pricer or Pricer(Costs(encoding))
        self.front_so_far = Front()
        self.drafts: tuple[dict[str, Any], ...] = ()
        self.drafters: list[Callable[[], dict[str, Any]]] = []
        self.hurried = False
        self.looks = 0
        """How many evaluations have gone on looking for noise."""
        self.seeding_took: tuple[float, float] | None = None
        """The seconds, and the share of the counts, that the seeding took."""
        self.clock: Callable[[], float] = self.pricer.abilities.clock
        """Seconds from an arbitrary start, for timing a piece of work. Limits go by `seconds`."""
        self._on_evaluated, self._on_improved = map((events or {}).get, ("evaluated", "improved"))
        self._halt = halt or threading.Event()
        self._pace = pace
        self._origin = self.clock() - seconds / pace
        self.limit(stop or Stop())

    def limit(self, stop: Stop) -> None:
        """Go by these limits from now on."""
        self._stop = stop
        self.pricer.most = math.inf if stop.evaluations is None else stop.evaluations

    @property
    def history(self) -> list[tuple[float, float]]:
        """The seconds and the cost at each new best."""
        return [(seconds, cost) for seconds, _, cost in self.trace]

    @property
    def seconds(self) -> float:
        """How long the search has gone on."""
        return (self.clock() - self._origin) * self._pace

    @property
    def evaluations(self) -> int:
        """How many genomes this island has priced. A kernel's small changes are `steps` instead."""
        return self.pricer.evaluations

    @property
    def extra_cost(self) -> ExtraCost | None:
        """The term that the search adds to the encoding's cost. A part that cannot see it proves nothing."""
        return self.pricer.costs.extra_cost

    @property
    def budget(self) -> float | None:
        """The seconds that the run will last, or None if its length is not set by the clock."""
        return self._stop.seconds if self.keep_pace() else self._stop.budget

    @property
    def progress(self) -> float:
        """From 0 to 1: how near the run is, or has been, to the limit that will come first."""
        self.keep_pace()
        return max(self._stop.progress(self), min(self.stalled / (self._stop.stagnation or math.inf), 1))

    @property
    def expired(self) -> bool:
        """Whether a limit is reached or Ctrl-C was pressed. A slow part should then return."""
        target = self._stop.target
        if target is not None and self.best and self.best.cost <= target:
            return True
        return self.pricer.evaluations >= self.pricer.most or self._is_overdue()

    def keep_pace(self) -> bool:
        """Whether the run is hurried, as it is for good once it falls behind."""
        self.hurried = self.hurried or self._stop.is_late(self, self.seeding_took)
        return self.hurried

    def resumable(self, draft: Callable[[], dict[str, Any]]) -> dict[str, Any]:
        """Let a checkpoint hold how far a slow initialisation has got.

        `draft` gives that as plain data, and is called from `expired` about once a second. Returns what it
        last gave if the run was resumed in the middle of the seeding, and otherwise an empty dict.
        """
        self.drafters.append(draft)
        return next(iter(self.drafts[len(self.drafters) - 1 :]), {})

    def encode(self, solution: Any) -> Genome:
        """The genome of a solution as people write it."""
        return self.pricer.abilities.encode(solution)

    def cost(self, genome: Genome) -> float:
        """What a genome costs."""
        return self.score([genome])[0].cost

    def score(self, genomes: Iterable[Genome], *, sort: bool = True) -> Population:
        """Price genomes as members, the cheapest first or else as given. The run keeps the best of all."""
        given = genomes if isinstance(genomes, np.ndarray) else list(genomes)
        # The solutions that a run starts from are all priced, however short the time.
        members = self.price(given, _SLOW_GENERATION if self.seeding_took else math.inf)
        if len(members) < len(given):
            raise RunEnded
        if sort:
            members.sort(key=by_cost)
        return tuple(members)

    def price(self, genomes: list[Genome] | Genome, grace: float) -> list[Member]:
        """As many as the limits allow, in their order. For `grace` seconds the clock is no limit."""
        members = []
        new = []
        least = self.best.cost if self.best else None
        until = self.clock() + grace
        overdue = (lambda: self.clock() >= until and self._is_overdue()) if len(genomes) > 1 else None
        try:
            for member, is_new in self.pricer.priced(genomes, overdue):
                members.append(member)
                if least is None or member.cost < least:
                    least = member.cost
                    self._improve(member)
                if is_new:
                    new.append(member)
                    if self._on_evaluated:
                        self._on_evaluated(member=member, run=self)
        except IllegalGenomeError as error:
            error.action = "asked for the cost of"
            raise
        if new and new[0].objectives[1:]:
            self._archive(new)
        return members

    def reached(self, cost: float) -> None:
        """Put in the trace that a long call holds a genome of this cost, which it will have priced later."""
        if (not self.trace or cost < self.trace[-1][2]) and not self.extra_cost:
            self.trace.append((self.seconds, self.evaluations, float(cost)))

    def record(self, name: str, value: float) -> None:
        """Keep a figure, with the seconds and the evaluations so far, in the outcome's `recorded`."""
        if not (isinstance(name, str) and isinstance(value, numbers.Real | np.bool_)):
            raise TypeError(f"run.record takes a name and a number, not {reprlib.repr((name, value))}")
        self.recorded.setdefault(name, []).append((self.seconds, self.evaluations, float(value)))

    def parents(self, child: Member) -> Population:
        """For a replacement, the members that a child came from, its own parent first. A migrant has none."""
        return self.lineage(child) if self.lineage else ()

    def _improve(self, member: Member) -> None:
        self.best = member
        self.news.append(member)
        self.improved_in = self.generation + 1
        self.trace.append((self.seconds, self.evaluations, member.cost))
        if self._on_improved:
            self._on_improved(member=member, run=self)

    def _is_overdue(self) -> bool:
        seconds = self._stop.seconds
        return self._halt.is_set() or (seconds is not None and self.seconds >= seconds)

    def _archive(self, new: list[Member]) -> None:
        watched = self._stop.stagnation is not None
        before = watched and self.front_so_far.current()
        self.front_so_far.add(member for member in new if member.cost < self.pricer.ceiling)
        if watched and self.front_so_far.current() is not before:
            self.improved_in = self.generation + 1
