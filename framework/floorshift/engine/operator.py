"""One part at work: each call is timed and counted, and what comes back is checked."""

import copy
import reprlib
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import numpy as np

from floorshift.engine.encoding import Genome
from floorshift.engine.errors import PluginError, UnsuitableError
from floorshift.engine.hints import failure
from floorshift.engine.parameters import state_of
from floorshift.engine.part import Entry
from floorshift.engine.record import Record
from floorshift.engine.run import IllegalGenomeError, Member, Run

T = TypeVar("T")


class Operator:
    """An instance of a part, with its record."""

    def __init__(self, entry: Entry) -> None:
        self.entry = entry
        self.rate = entry.rate
        self.record = Record(entry.part.slot, entry.part.name)
        self.merit = 1.0
        """How well its children have done of late, which steers adaptive choice."""
        self._part = entry.build()

    def call(self, check: Callable[[Any, Run], T], run: Run, *arguments: Any) -> T:
        """Call the part, and pass what it returns through `check`. Any fault is laid at the part's door."""
        record, best, steps, started = self.record, run.best, run.steps, run._clock()
        try:
            return check(self._part(*arguments, run), run)
        except IllegalGenomeError as error:
            raise PluginError(f"{self.entry.part} returned {error}.") from None
        except UnsuitableError as error:
            raise UnsuitableError(f"{self.entry.part} does not suit this problem: {error}") from None
        except PluginError:
            raise
        except Exception as error:
            advice = " Genomes are read-only: change a copy." if "read-only" in str(error) else ""
            raise PluginError(f"{self.entry.part} failed: {failure(error)}.{advice}") from error
        finally:
            record.seconds += run._clock() - started
            record.calls += 1
            record.steps += run.steps - steps
            record.bests += run.best is not best

    def memory(self) -> dict[str, Any]:
        """The attributes in which the part differs from a new one."""
        new = state_of(self.entry.build())
        changed = {k: v for k, v in state_of(self._part).items() if k not in new or not _same(v, new[k])}
        return copy.deepcopy(changed)

    def recall(self, memory: Mapping[str, Any]) -> None:
        """Take up where an earlier instance left off."""
        for name, value in copy.deepcopy(memory).items():
            object.__setattr__(self._part, name, value)


def _same(one: object, other: object) -> bool:
    if one is other:
        return True
    if type(one) is not type(other):
        return False
    if isinstance(one, np.ndarray):
        return np.array_equal(one, np.asarray(other))
    try:
        return bool(one == other)
    except ValueError:  # Containers of arrays have no single truth.
        return False


def one_genome(returned: object, run: Run) -> Genome:
    """Check what a mutation returned."""
    return run._sealed(returned)


def genomes(returned: object, run: Run) -> list[Genome]:
    """Check what a selection or a crossover returned."""
    return [run._sealed(item.genome if type(item) is Member else item) for item in _several(returned, run)]


def seeds(returned: object, run: Run) -> list[Member]:
    """Score what an initialisation yields, for as long as there is time."""
    found: list[Member] = []
    for genome in _several(returned, run):
        found += run.score([genome])
        if run.expired:
            break
    return found


def members(returned: object, run: Run) -> list[Member]:
    """Check what a replacement returned."""
    found = list(_several(returned, run))
    if not found:
        raise IllegalGenomeError("an empty population")
    if set(map(type, found)) != {Member}:
        raise IllegalGenomeError("something other than members. Make new members with run.score(genomes)")
    return found


def _several(returned: object, run: Run) -> Iterable[Any]:
    if isinstance(returned, np.ndarray) and not run.encoding.fault(returned):
        raise IllegalGenomeError("one genome where a list belongs. Return [genome]")
    if not isinstance(returned, Iterable):
        raise IllegalGenomeError(f"{reprlib.repr(returned)} where a list belongs")
    return returned
