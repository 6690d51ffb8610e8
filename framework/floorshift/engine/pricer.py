"""The one way to a cost: each genome is checked, sealed, priced once, and counted."""

import math
import reprlib
from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter
from typing import Any, Protocol, runtime_checkable

import numpy as np

from floorshift.engine.encoding import Abilities, Encoding, Genome
from floorshift.engine.errors import PluginError
from floorshift.engine.hints import failure
from floorshift.engine.member import IllegalGenomeError, Member, Seal

ExtraCost = Callable[[Genome], float]
Objectives = tuple[float, ...]

_BASE = attrgetter("base")
_MOST_OBJECTIVES = 255
"""As many as moocore can compare."""
_VIOLATION_FACTOR = 2.0**200
"""No bound is known on an extra cost, so a broken rule's price is raised by this factor to outweigh it."""
_SLOW_GENERATION = 0.5
"""A generation that is priced within so many seconds is never cut short by the clock or a signal."""


@runtime_checkable
class Foldable(Protocol):
    """An extra cost that some encodings can take into their own, so that every part sees it."""

    def folded_into(self, encoding: Encoding) -> Encoding | None: ...


class Pricer:
    """Prices the genomes of one island, by an encoding that messages call `name`, plus any extra cost."""

    def __init__(
        self, encoding: Encoding, extra_cost: ExtraCost | None = None, name: str = "The encoding"
    ) -> None:
        self.encoding = encoding
        self.extra_cost = extra_cost
        self._name = name
        self.abilities = Abilities.of(encoding)
        self.ceiling = self.abilities.ceiling * (_VIOLATION_FACTOR if extra_cost else 1)
        """A member that costs this or more breaks a rule."""
        self.evaluations = 0
        self.most = math.inf
        """The limit on `evaluations`."""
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

    def priced(
        self, genomes: Iterable[Any], overdue: Callable[[], bool] | None = None
    ) -> tuple[list[Member], list[Member], bool]:
        """The genomes as members; those of them that were priced now; and whether any were left out.

        Some are once the limit is reached, or if the pricing has been slow and `overdue` says so.
        """
        members = []
        new = []
        short = False
        checked: list[Any] = [self.sealed(genome) for genome in genomes]
        ahead = self._at_once(checked) if self.abilities.batch_cost else None
        clock = self.abilities.clock
        slow = clock() + _SLOW_GENERATION if overdue and not ahead and len(checked) > 1 else None
        for genome in checked:
            seal = genome.base
            if (objectives := seal.objectives) is not None:
                members.append(Member(genome, objectives[0], objectives))
            elif slow is not None and overdue and (short or (clock() > slow and overdue())):
                short = True
            elif self.evaluations < self.most:
                seal.objectives = objectives = self._evaluate(genome, ahead)
                members.append(member := Member(genome, objectives[0], objectives))
                new.append(member)
            else:
                short = True
        return members, new, short

    def restored(self, member: Member) -> Member:
        """A member that an earlier round priced."""
        genome: Any = self.sealed(member.genome)
        genome.base.objectives = member.objectives
        self._width = len(member.objectives)
        return member if genome is member.genome else Member(genome, member.cost, member.objectives)

    def _at_once(self, genomes: Sequence[Any]) -> dict[int, Objectives]:
        """What the vectorised cost gives for each genome that is yet to be priced, by the genome's id."""
        wanted = list({id(genome): genome for genome in genomes if genome.base.objectives is None}.values())
        wanted = wanted[: int(min(len(wanted), self.most - self.evaluations))]
        if not wanted or not self.abilities.batch_cost or len({genome.shape for genome in wanted}) > 1:
            return {}
        try:
            found = np.asarray(self.abilities.batch_cost(np.array(wanted)))
        except Exception as error:
            raise PluginError(f"{self._name} failed: {failure(error)}.") from error
        if found.shape[:1] != (len(wanted),):
            raise PluginError(
                f"{self._name} gave costs of shape {found.shape} for {len(wanted)} genomes. "
                "Return a number, or a row of objectives, for each."
            )
        if found.dtype.kind == "f" and found.ndim <= 2 and found.size and not np.isnan(found).any():
            figures = list(map(tuple, found.astype(float).reshape(len(wanted), -1).tolist()))
        else:
            figures = [
                _figures(one, genome, self._name) for one, genome in zip(found.tolist(), wanted, strict=True)
            ]
        return dict(zip(map(id, wanted), figures, strict=True))

    def _evaluate(self, genome: Genome, ahead: dict[int, Objectives] | None) -> Objectives:
        self.evaluations += 1
        if ahead:
            objectives = ahead[id(genome)]
        else:
            try:
                given = self.encoding.cost(genome)
            except Exception as error:
                raise PluginError(f"{self._name} failed: {failure(error)}.") from error
            is_plain = isinstance(given, float) and given == given
            objectives = (float(given),) if is_plain else _figures(given, genome, self._name)
        if len(objectives) != self._width:
            if self._width:
                raise PluginError(
                    f"{self._name} gave {len(objectives)} objectives for one genome and {self._width} for "
                    "another. Return as many for each, with math.inf in every place for one of no use."
                )
            if len(objectives) > _MOST_OBJECTIVES:
                raise PluginError(
                    f"{self._name} gave {len(objectives)} objectives for one genome. "
                    f"Return their sum, or at most {_MOST_OBJECTIVES}."
                )
            self._width = len(objectives)
        if not self.extra_cost:
            return objectives
        if objectives[0] >= self.abilities.ceiling:
            return objectives[0] * _VIOLATION_FACTOR, *objectives[1:]
        return objectives[0] + extra_for(self.extra_cost, genome), *objectives[1:]


def extra_for(extra_cost: ExtraCost, genome: Genome) -> float:
    """What an extra cost adds for a genome."""
    try:
        given = extra_cost(genome)
    except Exception as error:
        raise PluginError(f"extra_cost failed: {failure(error)}.") from error
    cost, *more = _figures(given, genome, "extra_cost")
    if more:
        raise PluginError(f"extra_cost gave {reprlib.repr(given)}. Return one number: add its terms up.")
    return cost


def _figures(given: Any, genome: Genome, who: str) -> Objectives:
    try:
        several = isinstance(given, (tuple, list)) or (isinstance(given, np.ndarray) and given.ndim)
        figures = tuple(map(float, given)) if several else (float(given),)
    except (TypeError, ValueError, OverflowError):
        figures = ()
    if not figures or isinstance(given, str | bytes | complex) or any(map(math.isnan, figures)):
        raise PluginError(
            f"{who} priced the genome {reprlib.repr(genome.tolist())} at {reprlib.repr(given)}. "
            "Return a number, with math.inf for a genome that is of no use."
        )
    return figures
