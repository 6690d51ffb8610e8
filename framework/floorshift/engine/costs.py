"""Ask the user's code what genomes cost, and check what it says. Nothing is kept, so any worker can do it."""

import math
import reprlib
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from floorshift.engine.encoding import Abilities, Encoding, Genome
from floorshift.engine.errors import PluginError
from floorshift.engine.hints import failure
from floorshift.engine.member import Figures, Price

ExtraCost = Callable[[Genome], float]

_VIOLATION_FACTOR = 2.0**200
"""No bound is known on an extra cost, so a broken rule's price is raised by this factor to outweigh it."""


@runtime_checkable
class Foldable(Protocol):
    """An extra cost that some encodings can take into their own, so that every part sees it."""

    def folded_into(self, encoding: Encoding) -> Encoding | None: ...


class Costs:
    """The costs of an encoding that messages call `name`, plus any extra cost."""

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

    def of_all(self, genomes: Sequence[Genome]) -> Iterable[Price]:
        """Their prices: in one call if the cost is vectorised, and otherwise each as it is asked for."""
        batch_cost = self.abilities.batch_cost
        if not batch_cost or len({genome.shape for genome in genomes}) != 1:
            return map(self._of_one, genomes)
        stack = np.array(genomes)
        stack.flags.writeable = False
        found = np.asarray(_asked(batch_cost, stack, self.name))
        if found.shape[:1] != (len(stack),):
            raise PluginError(
                f"{self.name} gave costs of shape {found.shape} for {len(stack)} genomes. "
                "Return a number, or a row of objectives, for each."
            )
        is_sound = found.dtype.kind == "f" and found.ndim <= 2 and found.size and not np.isnan(found).any()
        if is_sound and self._is_plain:
            return [(row[0], tuple(row), ()) for row in found.reshape(len(stack), -1).tolist()]
        return list(map(self._price, genomes, found.tolist(), *self._constraints(stack)))

    def _of_one(self, genome: Genome) -> Price:
        given = _asked(self.encoding.cost, genome, self.name)
        if self._is_plain and isinstance(given, float) and given == given:
            cost = float(given)
            return cost, (cost,), ()
        (constraints,), (violation,) = self._constraints(genome[None])
        return self._price(genome, given, constraints, violation)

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
