"""A space of named variables: real numbers, whole numbers and choices."""

import math
import numbers
import reprlib
from collections.abc import Mapping, Sequence
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from floorshift.engine.encoding import Genome
from floorshift.layout import InputError
from floorshift.spaces.space import Cost, Space, SpaceOptions

Variable = tuple[float, float] | range | list[Any]


class Mixed(Space):
    """`variables` maps each name to a `(low, high)` of real numbers, a `range`, or a list of choices.

    `cost` and `constraints` take a dict of values, or if vectorised a dict of arrays, and a solution is such
    a dict. A genome has a real gene for each variable: its value, or else its place in the range or list.
    """

    _kinds = "fiu"

    def __init__(
        self, variables: Mapping[str, Variable], cost: Cost, **options: Unpack[SpaceOptions]
    ) -> None:
        if not (isinstance(variables, Mapping) and variables):
            raise InputError(
                f"Mixed: variables is {reprlib.repr(variables)}. Give a dict by name, "
                'such as {"width": (0.5, 2), "ribs": range(1, 9), "metal": ["steel", "brass"]}.'
            )
        bounds = np.array([_bounds(name, variable) for name, variable in variables.items()], float)
        super().__init__(bounds.T.copy(), cost, options)
        self._names = tuple(variables)
        self._values: dict[str, Sequence[Any]] = {
            name: variable[:] for name, variable in variables.items() if not isinstance(variable, tuple)
        }
        self._whole = np.array([name in self._values for name in variables])

    @property
    def whole(self) -> NDArray[np.bool_]:
        """Which genes are places in a range or a list."""
        return self._whole

    def random(self, rng: np.random.Generator) -> Genome:
        """A genome, each as likely as any other."""
        drawn = self.low + (self.high - self.low + self._whole) * rng.random(self.size)
        genome: Genome = np.where(self._whole, np.floor(drawn), drawn)
        return genome.clip(max=self.high)

    def decode(self, genome: Genome) -> dict[str, Any]:
        """Each variable's value."""
        genes = zip(self._names, genome.tolist(), strict=True)
        return {name: self._values[name][int(gene)] if name in self._values else gene for name, gene in genes}

    def encode(self, solution: Mapping[str, Any]) -> Genome:
        """The genome of a value for each variable."""
        if not isinstance(solution, Mapping) or solution.keys() != set(self._names):
            names = ", ".join(self._names)
            raise InputError(f"{reprlib.repr(solution)} is no solution. Give a dict of {names}.")
        for name, values in self._values.items():
            if solution[name] not in values:
                raise InputError(f'"{name}" is {solution[name]!r}. Give one of {reprlib.repr(values)}.')
        places = {name: values.index(solution[name]) for name, values in self._values.items()}
        return np.array([places.get(name, solution[name]) for name in self._names], float)

    def _argument(self, genomes: Genome) -> dict[str, Any]:
        if genomes.ndim == 1:
            return self.decode(genomes)
        columns = zip(self._names, genomes.T, strict=True)
        return {
            name: _chosen(self._values[name], genes.astype(int)) if name in self._values else genes
            for name, genes in columns
        }

    def _legal(self, genomes: Genome) -> bool:
        return super()._legal(genomes) and not np.count_nonzero(genomes[..., self._whole] % 1)

    def _flaw(self, genome: Genome) -> str:
        if not super()._legal(genome):
            return super()._flaw(genome)
        at = int((genome % 1 * self._whole).argmax())
        return f'a genome with {genome[at]} for "{self._names[at]}", whose gene is a whole number'


def _bounds(name: str, variable: object) -> tuple[float, float]:
    where = f'Mixed: "{name}" is {reprlib.repr(variable)}'
    if isinstance(variable, range | list):
        if not variable:
            raise InputError(f"{where}, which is empty. Give it at least one value.")
        return 0, len(variable) - 1
    match variable:
        case tuple([numbers.Real() as low, numbers.Real() as high]):
            if not 0 <= float(high) - float(low) < math.inf:
                raise InputError(f"{where}. Give finite bounds, with low ≤ high.")
            return float(low), float(high)
    raise InputError(f"{where}. Give (low, high) for a real number, a range, or a list of choices.")


def _chosen(values: Sequence[Any], places: NDArray[np.intp]) -> NDArray[Any]:
    """The values at these places. NumPy would turn a mix of numbers and text into text, if it were let."""
    if isinstance(values, range):
        return values.start + values.step * places
    is_plain = any(all(isinstance(one, kind) for one in values) for kind in (numbers.Real, str))
    return (np.array(values) if is_plain else np.fromiter(values, object))[places]
