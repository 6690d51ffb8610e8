"""The one way to a cost: each genome is checked, sealed, priced once, and counted."""

import math
import reprlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from floorshift.engine.encoding import (
    Abilities,
    Encoding,
    Figures,
    Genome,
    IllegalGenomeError,
    Member,
    Price,
    Seal,
)
from floorshift.engine.errors import PluginError, failure

ExtraCost = Callable[[Genome], float]
Overdue = Callable[[], bool]
Evaluate = Callable[["Costs", Sequence[Genome], Overdue | None], Iterable[Price]]
"""Gives the prices of genomes in order. Once it is overdue it may leave out the rest, but never the first."""

_VIOLATION_FACTOR = 2.0**200
"""No bound is known on an extra cost, so a broken rule's price is raised by this factor to outweigh it."""
_BASE = attrgetter("base")
_MOST_OBJECTIVES = 255
"""As many as moocore can compare."""
_MOST_REMEMBERED = 10_000


@runtime_checkable
class Foldable(Protocol):
    """An extra cost that some encodings can take into their own, so that every part sees it."""

    def folded_into(self, encoding: Encoding) -> Encoding | None: ...


class Costs:
    """Asks an encoding that messages call `name`, and any extra cost. Any worker can, as it keeps nothing."""

    def __init__(self, encoding: Encoding, extra_cost: ExtraCost | None = None, name: str = "The encoding"):
        self.encoding = encoding
        self.extra_cost = extra_cost
        self.name = name
        self.abilities = abilities = Abilities.of(encoding)
        self.ceiling = abilities.ceiling * (_VIOLATION_FACTOR if extra_cost else 1)
        """A member that costs this or more breaks a rule."""
        self._is_plain = not (extra_cost or abilities.constraint_values or abilities.objective_signs)

    def __reduce__(self) -> tuple[Any, ...]:
        return Costs, (self.encoding, self.extra_cost, self.name)

    def of_all(self, genomes: Sequence[Genome], overdue: Overdue | None = None) -> Iterable[Price]:
        """Their prices: in one call if the cost is vectorised, and otherwise each as it is asked for."""
        batch_cost = self.abilities.batch_cost
        if not batch_cost or len({genome.shape for genome in genomes}) != 1:
            return self._in_turn(genomes, overdue)
        stack = np.array(genomes)
        stack.flags.writeable = False
        found = np.asarray(_asked(batch_cost, stack, self.name))
        if found.shape[:1] != (len(stack),):
            advice = "Return a number, or a row of objectives, for each."
            raise PluginError(f"{self.name} gave {found.shape} costs for {len(stack)} genomes. {advice}")
        is_sound = found.dtype.kind == "f" and found.ndim <= 2 and found.size and not np.isnan(found).any()
        if is_sound and self._is_plain:
            return [(row[0], tuple(row), ()) for row in found.reshape(len(stack), -1).tolist()]
        return list(map(self._price, genomes, found.tolist(), *self._constraints(stack)))

    def _in_turn(self, genomes: Sequence[Genome], overdue: Overdue | None) -> Iterator[Price]:
        for genome in genomes:
            given = _asked(self.encoding.cost, genome, self.name)
            if self._is_plain and isinstance(given, float) and given == given:
                yield (cost := float(given)), (cost,), ()
            else:
                yield from map(self._price, [genome], [given], *self._constraints(genome[None]))
            if overdue and overdue():
                return

    def _constraints(self, stack: Genome) -> tuple[Iterable[Figures], Iterable[float]]:
        """For each genome its constraints, and by how much they are broken in all."""
        if not self.abilities.constraint_values:
            return [()] * len(stack), [0.0] * len(stack)
        values: NDArray[np.float64] = _asked(self.abilities.constraint_values, stack, self.name)
        return map(tuple, values.tolist()), np.maximum(values, 0).sum(axis=1).tolist()

    def _price(self, genome: Genome, given: Any, constraints: Figures, violation: float) -> Price:
        # A cost need not be defined where a constraint is broken.
        objectives = _figures(given, genome, self.name, undefined=violation > 0)
        if self.abilities.objective_signs:
            objectives = self.abilities.signed(objectives)
        if violation:
            return self.ceiling * (1 + violation), objectives, constraints
        if self.extra_cost and objectives[0] >= self.abilities.ceiling:
            objectives = objectives[0] * _VIOLATION_FACTOR, *objectives[1:]
        elif self.extra_cost:
            objectives = objectives[0] + extra_for(self.extra_cost, genome), *objectives[1:]
        return objectives[0], objectives, constraints


def extra_for(extra_cost: ExtraCost, genome: Genome) -> float:
    """What an extra cost adds for a genome."""
    given = _asked(extra_cost, genome, "extra_cost")
    cost, *more = _figures(given, genome, "extra_cost")
    if more:
        raise PluginError(f"extra_cost gave {reprlib.repr(given)}. Return one number: add its terms up.")
    return cost


def _asked(function: Callable[[Genome], Any], genome: Genome, who: str) -> Any:
    try:
        return function(genome)
    except Exception as error:
        raise PluginError(f"{who} failed: {failure(error)}.") from error


def _figures(given: Any, genome: Genome, who: str, undefined: bool = False) -> Figures:
    """What a cost returned, as numbers. NaN will do only if it may be `undefined`."""
    try:
        several = isinstance(given, (tuple, list)) or (isinstance(given, np.ndarray) and given.ndim)
        figures = tuple(map(float, given)) if several else (float(given),)
    except (TypeError, ValueError, OverflowError):
        figures = ()
    has_nan = any(map(math.isnan, figures))
    if not figures or isinstance(given, str | bytes | complex) or (has_nan and not undefined):
        raise PluginError(
            f"{who} priced the genome {reprlib.repr(genome.tolist())} at {reprlib.repr(given)}. "
            "Return a number, with math.inf for a genome that is of no use."
        )
    return tuple(math.inf if math.isnan(figure) else figure for figure in figures) if has_nan else figures


class Pricer:
    """Prices the genomes of one island. What is in its `cache`, if it has one, is not priced again."""

    def __init__(self, costs: Costs, evaluate: Evaluate | None = None) -> None:
        self.costs = costs
        self.encoding = costs.encoding
        self.abilities = costs.abilities
        self.ceiling = costs.ceiling
        self.cache: dict[bytes, Price] | None = None
        self.lately: dict[bytes, Price] = {}
        """What the part at work has had priced of its own arrays, which it may yet return."""
        self.evaluations = 0
        self.most = math.inf
        """The limit on `evaluations`."""
        self._evaluate = evaluate or Costs.of_all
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
                    if len(self.lately) >= _MOST_REMEMBERED:
                        self.lately.clear()
                    self.lately[seal] = price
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

    def _set_width(self, count: int) -> None:
        gave = f"{self.costs.name} gave {count} objectives for one genome"
        if self._width:
            advice = "Return as many for each, with math.inf in every place for one of no use."
            raise PluginError(f"{gave} and {self._width} for another. {advice}")
        if count > _MOST_OBJECTIVES:
            raise PluginError(f"{gave}. Return their sum, or at most {_MOST_OBJECTIVES}.")
        self._width = count
