"""The one way to a cost: each genome is checked, sealed, priced once, and counted."""

import math
import reprlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any

import numpy as np

from floorshift.engine.costs import Costs
from floorshift.engine.encoding import Genome
from floorshift.engine.errors import PluginError
from floorshift.engine.member import IllegalGenomeError, Member, Price, Seal

Overdue = Callable[[], bool]
Evaluate = Callable[[Costs, Sequence[Genome], Overdue | None], Iterable[Price]]
"""Gives the prices of genomes in order. Once it is overdue it may leave out the rest, but never the first."""

_BASE = attrgetter("base")
_MOST_OBJECTIVES = 255
"""As many as moocore can compare."""
_MOST_REMEMBERED = 10_000


def in_turn(costs: Costs, genomes: Sequence[Genome], overdue: Overdue | None) -> Iterable[Price]:
    """Evaluate in this thread."""
    prices = costs.of_all(genomes)
    return _until(overdue, prices) if overdue and not isinstance(prices, list) else prices


def _until(overdue: Overdue, prices: Iterable[Price]) -> Iterator[Price]:
    for price in prices:
        yield price
        if overdue():
            return


class Pricer:
    """Prices the genomes of one island. What is in its `cache`, if it has one, is not priced again."""

    def __init__(
        self, costs: Costs, evaluate: Evaluate = in_turn, cache: dict[bytes, Price] | None = None
    ) -> None:
        self.costs = costs
        self.encoding = costs.encoding
        self.abilities = costs.abilities
        self.ceiling = costs.ceiling
        self.cache = cache
        self.lately: dict[bytes, Price] = {}
        """What the part at work has had priced of its own arrays, which it may yet return."""
        self.evaluations = 0
        self.most = math.inf
        """The limit on `evaluations`."""
        self._evaluate = evaluate
        self._canonical = self.abilities.canonical
        self._width = 0

    def sealed(self, genome: Any) -> Genome:
        """A read-only copy of a legal genome. Kernels check no bounds, so nothing else may reach them."""
        encoding = self.encoding
        if type(genome) is np.ndarray:
            base: object = genome.base
            if type(base) is Seal and base.encoding is encoding:
                return genome
            array = genome
        else:
            try:
                array = np.asarray(genome)
            except ValueError:  # Rows of different lengths.
                array = np.asarray(None)
        if array.dtype.kind not in "biuf" or not array.ndim:
            raise IllegalGenomeError(f"{reprlib.repr(genome)}, which is not an array of numbers")
        if fault := encoding.fault(array):
            raise IllegalGenomeError(fault)
        if self._canonical:
            array = self._canonical(array)
        seal = Seal(array.tobytes())
        seal.encoding = encoding
        return np.ndarray(array.shape, array.dtype, seal)

    def sealed_at_once(self, genomes: list[Any] | Genome) -> list[Genome]:
        """`sealed` for each, if all are new and one look can tell that they are legal. Otherwise nothing."""
        if not self.abilities.batch_legal or len(genomes) < 2:
            return []
        if isinstance(genomes, list) and (
            {*map(type, genomes)} != {np.ndarray} or Seal in map(type, map(_BASE, genomes))
        ):
            return []
        try:
            stack = np.ascontiguousarray(genomes)
        except ValueError:  # They differ in shape.
            return []
        if stack.dtype.kind not in "biuf" or stack.ndim < 2 or not self.abilities.batch_legal(stack):
            return []
        shape = stack.shape[1:]
        kind = stack.dtype
        encoding = self.encoding
        sealed = []
        for seal in map(Seal, np.frombuffer(stack, f"V{stack[0].nbytes}").tolist()):
            seal.encoding = encoding
            sealed.append(np.ndarray(shape, kind, seal))
        return sealed

    def returned(self, genome: Any) -> Genome:
        """`sealed`, for what a part returns. If the part has had it priced, it keeps that price."""
        sealed: Any = self.sealed(genome)
        if self.lately and sealed.base.price is None:
            sealed.base.price = self.lately.get(sealed.base)
        return sealed  # type: ignore[no-any-return]

    def priced(
        self, genomes: Sequence[Any] | Genome, overdue: Overdue | None = None
    ) -> Iterator[tuple[Member, bool]]:
        """Each genome as a member, and whether it was priced just now.

        Those that would need pricing are left out once the limit is reached, or `overdue` says so.
        """
        together = self.sealed_at_once(genomes) if isinstance(genomes, np.ndarray) else None
        checked: list[Any] = together or [self.sealed(genome) for genome in genomes]
        cache = self.cache
        wanted = self._unpriced(checked)
        prices = iter(self._evaluate(self.costs, [*wanted.values()], overdue) if wanted else ())
        for given, genome in zip(genomes, checked):  # noqa: B905 (strict is slow)
            seal = genome.base
            is_due = wanted.pop(id(seal), None) is not None and self.evaluations < self.most
            if is_due and (price := next(prices, None)):
                self.evaluations += 1
                cost, objectives, constraints = seal.price = price
                if len(objectives) != self._width:
                    self._set_width(len(objectives))
                if cache is not None:
                    cache[seal] = price
                elif genome is not given:
                    self._remember(seal, price)
                yield Member(genome, cost, objectives, constraints), True
            elif known := seal.price or (cache and cache.get(seal)):
                seal.price = known
                yield Member(genome, *known), False

    def restored(self, member: Member) -> Member:
        """A member that an earlier round priced."""
        genome: Any = self.sealed(member.genome)
        genome.base.price = price = member.cost, member.objectives, member.constraints
        self._width = len(member.objectives)
        return member if genome is member.genome else Member(genome, *price)

    def _unpriced(self, genomes: list[Any]) -> dict[int, Genome]:
        """Those that need an evaluation, by the id of their seal, as far as the limit allows."""
        wanted = {id(genome.base): genome for genome in genomes if genome.base.price is None}
        if self.cache is not None:
            firsts = {genome.base: genome for genome in reversed(wanted.values())}
            wanted = {at: g for at, g in wanted.items() if firsts[g.base] is g and g.base not in self.cache}
        room = self.most - self.evaluations
        return wanted if len(wanted) <= room else dict([*wanted.items()][: max(int(room), 0)])

    def _remember(self, seal: Seal, price: Price) -> None:
        if len(self.lately) >= _MOST_REMEMBERED:
            self.lately.clear()
        self.lately[seal] = price

    def _set_width(self, count: int) -> None:
        gave = f"{self.costs.name} gave {count} objectives for one genome"
        if self._width:
            raise PluginError(
                f"{gave} and {self._width} for another. "
                "Return as many for each, with math.inf in every place for one of no use."
            )
        if count > _MOST_OBJECTIVES:
            raise PluginError(f"{gave}. Return their sum, or at most {_MOST_OBJECTIVES}.")
        self._width = count
