"""One part at work: each call is timed and counted, and what comes back is checked."""

import contextlib
import copy
import functools
import inspect
import reprlib
from collections.abc import Callable, Iterable, Mapping, Set
from typing import Any, TypeVar

import numpy as np

from floorshift.engine.encoding import Genome, IllegalGenomeError, Member
from floorshift.engine.errors import PluginError, UnsuitableError, failure
from floorshift.engine.outcome import Record
from floorshift.engine.plugins.memory import same, state_of
from floorshift.engine.plugins.part import Entry
from floorshift.engine.run import Run, RunEnded

T = TypeVar("T")


class Caller:
    """An instance of a part, with its record."""

    def __init__(self, entry: Entry) -> None:
        self.entry = entry
        self.rate = entry.rate
        self.record = Record(entry.part.slot, entry.part.name)
        self.merit = 1.0
        """How well its children have done of late, which steers adaptive choice."""
        self.found: Set[Member] = frozenset()
        """The new bests of its last call that had any. They are in its record already."""
        self._part = entry.build()
        self.arity: int | None = getattr(self._part, "arity", None)
        """For a crossover, how many parents in a row it takes together, if it says."""
        self._mutates_stacks = inspect.ismethod(getattr(self._part, "brood", None))

    def call(self, check: Callable[[Any, Run], T] | None, run: Run, *arguments: Any, by: Any = None) -> T:
        """Call the part, and pass what it returns through `check`. Any fault is blamed on the part."""
        record = self.record
        bests = len(run.news)
        run.pricer.lately.clear()
        steps = run.steps
        started = run.clock()
        try:
            returned: T = (by or self._part)(*arguments, run)
            return check(returned, run) if check else returned
        except PluginError:
            raise
        except IllegalGenomeError as error:
            raise PluginError(f"{self.entry.part} {error.action} {error}.") from None
        except UnsuitableError as error:
            raise UnsuitableError(f"{self.entry.part} does not suit this problem: {error}") from None
        except (Exception, SystemExit) as error:
            advice = " Genomes are read-only: change a copy." if "read-only" in str(error) else ""
            raise PluginError(f"{self.entry.part} failed: {failure(error)}.{advice}") from error
        finally:
            record.seconds += run.clock() - started
            record.calls += 1
            record.steps += run.steps - steps
            if len(run.news) > bests:
                self.found = set(run.news[bests:])
                record.bests += len(self.found)

    def mutate(self, children: list[Genome], run: Run) -> list[Genome]:
        """A mutation's call for each child, all timed as one, or its one call of `brood` for them all."""
        self.record.calls += len(children) - 1
        mutate = self._mutate_stack if self._mutates_stacks else self._mutate_each
        return self.call(None, run, children, by=mutate)

    def _mutate_each(self, children: list[Genome], run: Run) -> list[Genome]:
        part = self._part
        pricer = run.pricer
        if not pricer.abilities.batch_legal:
            return [pricer.returned(part(child, run)) for child in children]
        mutants = []
        for child in children:
            mutant = part(child, run)
            can_wait = type(mutant) is np.ndarray and mutant.flags.writeable and not pricer.lately
            # They are checked quickest together, but a part may return the same scratch array each time.
            mutants.append(mutant.copy() if can_wait else pricer.returned(mutant))
        return genomes(mutants, run)

    def _mutate_stack(self, children: list[Genome], run: Run) -> list[Genome]:
        stack = np.array(children)
        stack.flags.writeable = False
        mutants = np.asarray(self._part.brood(stack, run))
        if mutants.shape[:1] != stack.shape[:1]:
            raise IllegalGenomeError(f"a brood of shape {mutants.shape} for one of {stack.shape}")
        together = None if run.pricer.lately else run.pricer.sealed_at_once(mutants)
        return together or genomes(list(mutants), run)

    def memory(self) -> dict[str, Any]:
        """The attributes in which the part differs from a new one."""
        memory = _changes(self.entry, self._part)
        self.entry.copied(memory)  # Raises, naming the part, if the next round could not copy it.
        return memory

    def recall(self, record: Record, merit: float, memory: Mapping[str, Any]) -> None:
        """Take up where an earlier instance left off."""
        self.record = copy.copy(record)
        self.merit = merit
        for path, value in memory.items():
            *holders, name = path.split(".")
            object.__setattr__(functools.reduce(getattr, holders, self._part), name, value)


def _changes(entry: Entry, part: object) -> dict[str, Any]:
    """Those of a part that it holds go by their paths, such as `neighbourhood.calls`."""
    new = state_of(entry.build())
    now = state_of(part)
    changes = {k: v for k, v in now.items() if k not in new or not same(v, new[k])}
    for name in entry.held.keys() & changes.keys():
        changes |= {f"{name}.{k}": v for k, v in _changes(entry.held[name], changes.pop(name)).items()}
    return changes


def genomes(returned: object, run: Run) -> list[Genome]:
    """Check what a selection or a crossover returned."""
    pricer = run.pricer
    items = returned if type(returned) is list else _several(returned, run)
    if type(items) is not list or pricer.lately:
        return [pricer.returned(item.genome if type(item) is Member else item) for item in items]
    if pricer.abilities.batch_legal and (together := pricer.sealed_at_once(items)):
        return together
    return [pricer.sealed(item.genome if type(item) is Member else item) for item in items]


def seeds(returned: object, run: Run) -> list[Member]:
    """Score an initialisation's list at once, or what it yields one by one, for as long as there is time."""
    if type(returned) is list:
        return run.price(genomes(returned, run), grace=0)
    found: list[Member] = []
    with contextlib.suppress(RunEnded):
        for item in _several(returned, run):
            found += run.score(genomes([item], run))
            if run.expired:
                break
    return found


def members(returned: object, run: Run, known: Set[Member] = frozenset()) -> list[Member]:
    """Check what a replacement returned. Members other than those `known` are priced afresh."""
    found = list(_several(returned, run))
    if not found:
        raise IllegalGenomeError("an empty population")
    if any(type(item) is not Member for item in found):
        raise IllegalGenomeError("something other than members. Make new members with run.score(genomes)")
    return [member if member in known else run.score(genomes([member], run))[0] for member in found]


def _several(returned: object, run: Run) -> Iterable[Any]:
    if isinstance(returned, np.ndarray) and not run.encoding.fault(returned):
        raise IllegalGenomeError("one genome where a list belongs. Return [genome]")
    if not isinstance(returned, Iterable):
        raise IllegalGenomeError(f"{reprlib.repr(returned)} where a list belongs")
    return returned
