"""Save a search to a file, and take it up again if it is this very search."""

import hashlib
import json
import math
import os
import pickle
import time
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import attrs

from floorshift.engine.costs import Pricer
from floorshift.engine.encoding import Member, Population, by_cost
from floorshift.engine.errors import CheckpointError, PluginError
from floorshift.engine.front import undominated
from floorshift.engine.islands.island import Island, Job
from floorshift.engine.islands.typed_json import pack, unpack
from floorshift.engine.outcome import Record, from_history
from floorshift.engine.recipe import SLOTS, Table, members_of
from floorshift.system.atomic import write_atomically
from floorshift.system.extras import version

CHECKPOINT_FORMAT = 3
SAVE_EVERY = 2.0
_LARGEST = 2_000_000_000
_OPENING = b'{"checkpoint": true'
"""How a checkpoint in any format begins."""
_DAMAGE = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)


class Checkpoint:
    """The file in which one search keeps its islands: JSON, with a digest that shows any damage."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = Path(path)
        self._saved = self._read()
        self._is_foreign = bool(self._saved) and self._saved.get("saved_by") != version()
        """Whether another release saved it last. That may have read the problem, or priced it, otherwise."""
        self._unsaved: Sequence[Island] = ()
        self._saved_at = time.monotonic()
        self._warned = False

    def earlier_recipe(self, job: Job) -> Table | None:
        """The recipe that another release began with, if it seems to be the job's with older defaults."""
        if not self._saved or not (self._is_foreign or self._saved.get("version") != version()):
            return None
        earlier, later = _parts(self._saved["recipe"]), _parts(dict(job.algorithm.as_recipe()))
        is_akin = 2 * len(earlier & later) > len(earlier)
        return dict(self._saved["recipe"]) if is_akin and self._difference(job) else None

    def open(self, job: Job, seed: int, new: list[Island]) -> list[Island]:
        """The islands as last saved, or else the new, saved at once so that a bad path costs no search."""
        self._job = job
        self._search = {
            "problem": _fingerprint(job.problem),
            "seed": seed,
            "recipe": job.algorithm.as_recipe(),
            "extra_cost": job.extra_cost is not None,
            "version": self._saved.get("version") if self._saved else version(),
            "saved_by": version(),
        }
        if not self._saved:
            self._save(new)
            return new
        try:
            return self._resumed(new)
        except CheckpointError:
            raise
        except _DAMAGE:
            raise self._refusal("is damaged", "Delete it to start afresh") from None

    def offer(self, islands: Sequence[Island]) -> None:
        """Take the islands after a round, and save them if the last save is some seconds old."""
        # A generation cut short by Ctrl-C is not the one that an unbroken run would have had.
        if self._job.algorithm.stop.budget or not any(island.broken_off for island in islands):
            self._unsaved = islands
        if time.monotonic() - self._saved_at >= SAVE_EVERY:
            self.flush()

    def flush(self) -> None:
        """Save the islands last offered. A search is worth more than its checkpoint: failure only warns."""
        islands = self._unsaved
        self._unsaved = ()
        try:
            if islands:
                self._save(islands)
        except CheckpointError as error:
            self._unsaved = islands
            if not self._warned:
                warnings.warn(f"{error} The search goes on without it.", RuntimeWarning, stacklevel=2)
            self._warned = True
        self._saved_at = time.monotonic()

    def _read(self) -> dict[str, Any]:
        try:
            if not self._path.exists():
                return {}
            is_readable = self._path.is_file() and self._path.stat().st_size <= _LARGEST
            data = self._path.read_bytes() if is_readable else b""
        except OSError as error:
            raise self._refusal(f"cannot be read: {error.strerror}", "Check the path") from None
        if not data.startswith(_OPENING):
            # It may be the user's problem, named by mistake, so this never advises deleting it.
            raise CheckpointError(f"{self._path} is not a checkpoint, and is left alone. Name another file.")
        try:
            saved: dict[str, Any] = json.loads(data)
            is_newer = saved["format"] > CHECKPOINT_FORMAT
            if not is_newer and saved.pop("digest") != _digest(saved):
                raise ValueError
        except _DAMAGE:
            raise self._refusal("is damaged", "Delete it to start afresh") from None
        if is_newer:
            raise self._refusal(f"is in format {saved['format']}, newer than this Floorshift", "Upgrade")
        return saved

    def _resumed(self, new: list[Island]) -> list[Island]:
        saved = self._saved
        islands = [_island(fields) for fields in saved["islands"]]
        is_same_problem = saved["problem"] == self._search["problem"]
        members = [member for island in islands for member in island.members]
        if not is_same_problem and (not self._is_foreign or self._faults(members)):
            raise self._refusal("is from another problem", "Give that problem")
        if saved["seed"] != self._search["seed"]:
            raise self._refusal(f"is from a run with seed {saved['seed']}", "Give that seed")
        if difference := self._difference(self._job):
            raise self._refusal(f"is from a run in which {difference}", "Repeat that command")
        if self._faults(members) or [island.number for island in islands] != [one.number for one in new]:
            raise ValueError
        # A function cannot be stored, so an extra cost is known by what it gives.
        testable = islands if self._job.extra_cost and not self._is_foreign else []
        bests = [island.best for island in testable if island.best and not island.noisy]
        if saved.get("extra_cost", False) != self._search["extra_cost"] or not self._cost_as_stored(bests):
            raise self._refusal("is from a run with another extra_cost", "Give that one")
        has_proof = any(island.bound > -math.inf for island in islands)  # There is no checking one.
        if self._is_foreign and (has_proof or not is_same_problem or not self._cost_as_stored(members)):
            return list(self._restarted(islands, new))
        return islands

    def _difference(self, job: Job) -> str:
        now = json.loads(json.dumps(job.algorithm.as_recipe()))
        return _difference(self._saved["recipe"], now, has_suppliers=self._saved["format"] > 1)

    def _restarted(self, islands: Sequence[Island], new: Sequence[Island]) -> Iterator[Island]:
        """New islands, which inherit the members of these. The file is first kept under another name."""
        kept = self._path.with_name(f"{self._path.name}.old")
        self._write(kept, self._path.read_bytes())
        warnings.warn(
            f"{self._path} is from another release, and its costs or its proof may not hold in this one. The "
            f"search starts again, with its solutions priced afresh. The file as it was is now {kept}.",
            stacklevel=2,
        )
        for island, heir in zip(islands, new, strict=True):
            members = self._repriced(island.members)
            best = min(members, key=by_cost, default=None)
            trace = ((0.0, 0, best.cost),) if best else ()
            front = undominated(members) if island.front else ()
            yield attrs.evolve(heir, inherited=members, best=best, front=front, trace=trace)

    def _faults(self, members: Sequence[Member]) -> bool:
        return any(self._job.encoding.fault(member.genome) for member in members)

    def _cost_as_stored(self, members: Sequence[Member]) -> bool:
        pairs = zip(members, self._repriced(members), strict=True)
        return all(math.isclose(a.cost, b.cost) and a.genome.shape == b.genome.shape for a, b in pairs)

    def _repriced(self, members: Sequence[Member]) -> Population:
        return tuple(member for member, _ in Pricer(self._job.costs).priced([one.genome for one in members]))

    def _save(self, islands: Sequence[Island]) -> None:
        saved = {"checkpoint": True, "format": CHECKPOINT_FORMAT, **self._search}
        saved["islands"] = [self._fields(island) for island in islands]
        self._write(self._path, json.dumps(saved | {"digest": _digest(saved)}).encode())

    def _write(self, path: Path, data: bytes) -> None:
        try:
            write_atomically(path, data)
        except OSError as error:
            raise self._refusal(f"cannot be written: {error.strerror}", "Check the folder") from None

    def _fields(self, island: Island) -> dict[str, Any]:
        parts = (str(entry.part) for entry in self._job.algorithm.lineup(island.number).entries)
        kept = [*zip(parts, island.memories, strict=False), ("run.shared", island.shared)]
        for keeper, memory in [*kept, *(("A draft", draft) for draft in island.drafts)]:
            for _, complaint in unstorable(memory, keeper):
                raise PluginError(complaint)
        fields = attrs.asdict(island, recurse=False) | {"attributes": island.attributes.copy()}
        del fields["failure"]
        for name, complaint in unstorable(island.attributes, "run"):
            warnings.warn(f"{complaint} A resumed run will lack it.", RuntimeWarning, stacklevel=2)
            del fields["attributes"][name]
        fields["records"] = tuple(attrs.asdict(record) for record in island.records)
        fields["stopped"] = "" if island.stopped == "interrupted" else island.stopped
        return {name: pack(value) for name, value in fields.items()}

    def _refusal(self, what: str, advice: str) -> CheckpointError:
        return CheckpointError(f"The checkpoint {self._path} {what}. {advice}, or name another file.")


def unstorable(kept: dict[Any, Any], keeper: str) -> Iterator[tuple[Any, str]]:
    """Each name under which something is kept that is not plain data, and a complaint."""
    for name, value in kept.items():
        try:
            pack([name, value])
        except TypeError as error:
            advice = "Keep numbers, text, arrays, members, and lists, sets or dicts of them."
            yield name, f'{keeper} keeps a {error} in "{name}", which a checkpoint cannot hold. {advice}'


def _island(packed: dict[str, Any]) -> Island:
    def member(stored: Any) -> Member:  # Format 1 holds a genome and a cost.
        return stored if isinstance(stored, Member) else Member(*stored)

    fields = {name: unpack(value) for name, value in packed.items() if name in attrs.fields_dict(Island)}
    fields["records"] = tuple(Record(**record) for record in fields["records"])
    if "history" in packed:  # Before format 3.
        fields["trace"] = from_history(unpack(packed["history"]))
    fields["population"] = tuple(map(member, fields["population"]))
    fields |= {name: fields[name] and member(fields[name]) for name in ("best", "migrant")}
    island = Island(**fields)
    island.generator()  # Raises if the state is not one.
    return island


def _difference(saved: Any, now: Any, has_suppliers: bool, path: tuple[str, ...] = ()) -> str:
    """Where two recipes first differ. A parameter that only `now` has was added by a later version."""
    if isinstance(saved, dict) and isinstance(now, dict):
        if "part" in now and not has_suppliers:  # In format 1 no two parts could share a name.
            now = now | {"part": now["part"].rpartition(":")[2], "from": None}
        keys = [*saved, "from"] if "part" in saved else list(saved | now)
        pairs = [(key, saved.get(key), now.get(key)) for key in keys]
    elif isinstance(saved, list) and isinstance(now, list) and len(saved) == len(now):
        pairs = [(place, *pair) for place, pair in enumerate(zip(saved, now, strict=True), 1)]
    else:
        was = "not set" if saved is None else str(saved)[:60]
        return "" if saved == now else f"{'.'.join(path)} was {was}"
    differences = (_difference(old, new, has_suppliers, (*path, str(key))) for key, old, new in pairs)
    return next(filter(None, differences), "")


def _parts(recipe: Table) -> set[tuple[str, str]]:
    """The slot and the bare name of each."""
    slots = [(slot, member.get(slot, [])) for member in members_of(recipe) for slot in SLOTS[1:]]
    tables = [(slot, one) for slot, given in slots for one in (given if isinstance(given, list) else [given])]
    return {(slot, table["part"].rpartition(":")[2]) for slot, table in tables}


def _fingerprint(problem: Any) -> str:
    """A problem's own `fingerprint()`, or else a digest of its pickle, which is never stored or loaded."""
    if hasattr(problem, "fingerprint"):
        return str(problem.fingerprint())
    try:
        return hashlib.sha256(pickle.dumps(problem, protocol=4)).hexdigest()
    except Exception as error:
        raise CheckpointError(
            f"A checkpoint cannot tell one {type(problem).__name__} from another ({error}). "
            "Give the class a fingerprint() method that returns text."
        ) from error


def _digest(saved: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(saved).encode()).hexdigest()
