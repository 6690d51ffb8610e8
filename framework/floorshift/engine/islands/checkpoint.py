"""Save a search to a file, and take it up again."""

import hashlib
import json
import math
import os
import time
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import attrs

from floorshift.engine.errors import CheckpointError, PluginError
from floorshift.engine.front import undominated
from floorshift.engine.islands.compatibility import (
    difference,
    fingerprint,
    shares_most_parts,
    without_suppliers,
)
from floorshift.engine.islands.island import Island, Job
from floorshift.engine.islands.typed_json import pack, unpack
from floorshift.engine.member import Member, Population, by_cost
from floorshift.engine.outcome import Record
from floorshift.engine.pricer import Pricer
from floorshift.engine.recipe import Recipe
from floorshift.engine.trace import from_history
from floorshift.system.atomic import write_atomically

CHECKPOINT_FORMAT = 3
SAVE_EVERY = 2.0
_LARGEST = 2_000_000_000
_OPENING = b'{"checkpoint": true'
"""How a checkpoint in any format begins."""


class OutdatedError(CheckpointError):
    """A checkpoint is from another release, in which the same name stood for this `recipe`."""

    recipe: Recipe


class Checkpoint:
    """The file in which one search keeps its islands: JSON, with a digest that shows any damage."""

    def __init__(self, path: str | os.PathLike[str], job: Job, seed: int) -> None:
        self._path = Path(path)
        self._job = job
        recipe = json.loads(json.dumps(job.algorithm.as_recipe()))
        self._run: dict[str, Any] = {"problem": fingerprint(job.problem), "seed": seed, "recipe": recipe}
        self._run |= {"extra_cost": job.extra_cost is not None, "version": _version()}
        self._run["saved_by"] = self._run["version"]
        self._unsaved: Sequence[Island] = ()
        self._saved_at = time.monotonic()
        self._warned = False

    def open(self, new: list[Island]) -> list[Island]:
        """The islands as last saved, or else these, saved at once so that a bad path costs no search."""
        if saved := self.load():
            return saved
        self.save(new)
        return new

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
                self.save(islands)
        except CheckpointError as error:
            self._unsaved = islands
            if not self._warned:
                warnings.warn(f"{error} The search goes on without it.", RuntimeWarning, stacklevel=2)
            self._warned = True
        self._saved_at = time.monotonic()

    def load(self) -> list[Island] | None:
        """The islands as last saved, or None if there is no file yet."""
        if (data := self._read()) is None:
            return None
        try:
            saved = json.loads(data)
            if (version := saved["format"]) > CHECKPOINT_FORMAT:
                raise self._refusal(f"is in format {version}, newer than this Floorshift reads", "Upgrade")
            if saved.pop("digest") != _digest(saved):
                raise ValueError
            self._check_same_run(saved)
            islands = [self._island(fields) for fields in saved["islands"]]
            if [island.number for island in islands] != list(range(self._job.algorithm.islands)):
                raise ValueError
            self._check_legal(saved, islands)
            self._check_same_cost(saved, islands)
            if self._is_foreign(saved) and not self._holds(saved, islands):
                return self._restarted(data, islands)
        except CheckpointError:
            raise
        except (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError):
            raise self._refusal("is damaged", "Delete it to start afresh") from None
        return islands

    def save(self, islands: Sequence[Island]) -> None:
        """Replace the file, whole or not at all."""
        saved = {"checkpoint": True, "format": CHECKPOINT_FORMAT, **self._run}
        saved["islands"] = [self._fields(island) for island in islands]
        self._write(self._path, json.dumps(saved | {"digest": _digest(saved)}).encode())

    def _write(self, path: Path, data: bytes) -> None:
        try:
            write_atomically(path, data)
        except OSError as error:
            raise self._refusal(f"cannot be written: {error.strerror}", "Check the folder") from None

    def _read(self) -> bytes | None:
        try:
            if not self._path.exists():
                return None
            if self._path.is_file() and self._path.stat().st_size <= _LARGEST:
                with self._path.open("rb") as file:
                    if (opening := file.read(len(_OPENING))) == _OPENING:
                        return opening + file.read()
        except OSError as error:
            raise self._refusal(f"cannot be read: {error.strerror}", "Check the path") from None
        # It may be the user's problem, named by mistake, so this never advises deleting it.
        raise CheckpointError(f"{self._path} is not a checkpoint, and is left as it is. Name another file.")

    def _check_same_run(self, saved: dict[str, Any]) -> None:
        if saved["problem"] != self._run["problem"] and not self._is_foreign(saved):
            raise self._refusal("is from another problem", "Give that problem")
        if saved["seed"] != self._run["seed"]:
            raise self._refusal(f"is from a run with seed {saved['seed']}", "Give that seed")
        recipes = [saved["recipe"], self._run["recipe"]]
        outdated = saved.get("version") != self._run["version"] or self._is_foreign(saved)
        self._run["version"] = saved.get("version")  # It stays the search that was begun then.
        if saved["format"] == 1:
            recipes = [without_suppliers(recipe) for recipe in recipes]
        if not (differing := difference(*recipes)):
            return
        refusal = self._refusal(f"is from a run in which {differing}", "Repeat that command")
        if outdated and shares_most_parts(*recipes):
            refusal = OutdatedError(str(refusal))
            refusal.recipe = saved["recipe"]
        raise refusal

    def _check_legal(self, saved: dict[str, Any], islands: Sequence[Island]) -> None:
        if any(self._job.encoding.fault(member.genome) for island in islands for member in island.members):
            if saved["problem"] != self._run["problem"]:
                raise self._refusal("is from another problem", "Give that problem")
            raise ValueError

    def _check_same_cost(self, saved: dict[str, Any], islands: Sequence[Island]) -> None:
        """A function cannot be stored, so an extra cost is known by what it gives."""
        same = saved.get("extra_cost", False) == self._run["extra_cost"]
        if same and self._run["extra_cost"] and not self._is_foreign(saved):
            same = self._cost_as_stored(tuple(i.best for i in islands if i.best and not i.noisy))
        if not same:
            raise self._refusal("is from a run with another extra_cost", "Give that one")

    def _is_foreign(self, saved: dict[str, Any]) -> bool:
        """Whether another release saved it last. That may have read the problem, or priced it, otherwise."""
        return bool(saved.get("saved_by") != self._run["saved_by"])

    def _holds(self, saved: dict[str, Any], islands: Sequence[Island]) -> bool:
        """Whether all that it says is still true. There is no checking a proof."""
        return saved["problem"] == self._run["problem"] and all(
            island.bound == -math.inf and self._cost_as_stored(island.members) for island in islands
        )

    def _restarted(self, data: bytes, islands: Sequence[Island]) -> list[Island]:
        """New islands, which inherit the members of these. The file is first kept under another name."""
        kept = self._path.with_name(f"{self._path.name}.old")
        self._write(kept, data)
        warnings.warn(
            f"{self._path} is from another release, and its costs or its proof may not hold in this one. The "
            f"search starts again, with its solutions priced afresh. The file as it was is now {kept}.",
            stacklevel=2,
        )
        renewed = []
        for island in islands:
            members = self._repriced(island.members)
            best = min(members, key=by_cost, default=None)
            trace = ((0.0, 0, best.cost),) if best else ()
            front = undominated(members) if island.front else ()
            new = Island.new(self._run["seed"], island.number)
            renewed.append(attrs.evolve(new, inherited=members, best=best, front=front, trace=trace))
        return renewed

    def _cost_as_stored(self, members: Population) -> bool:
        pairs = zip(members, self._repriced(members), strict=True)
        return all(math.isclose(stored.cost, now.cost) for stored, now in pairs)

    def _repriced(self, members: Population) -> Population:
        return tuple(member for member, _ in Pricer(self._job.costs).priced([one.genome for one in members]))

    def _fields(self, island: Island) -> dict[str, Any]:
        entries = self._job.algorithm.lineup(island.number).entries
        for entry, memory in zip(entries, island.memories, strict=False):
            for complaint in _unstorable(memory, str(entry.part)).values():
                raise PluginError(complaint)
        for keeper, kept in [("run.shared", island.shared), *(("A draft", draft) for draft in island.drafts)]:
            for complaint in _unstorable(kept, keeper).values():
                raise PluginError(complaint)
        for complaint in (lost := _unstorable(island.attributes, "run")).values():
            warnings.warn(f"{complaint} A resumed run will lack it.", RuntimeWarning, stacklevel=2)
        fields = attrs.asdict(island, recurse=False)
        del fields["failure"]
        fields["attributes"] = {name: value for name, value in island.attributes.items() if name not in lost}
        fields["records"] = tuple(attrs.asdict(record) for record in island.records)
        fields["stopped"] = "" if island.stopped == "interrupted" else island.stopped
        return {name: pack(value) for name, value in fields.items()}

    def _island(self, packed: dict[str, Any]) -> Island:
        fields = {name: unpack(value) for name, value in packed.items()}
        fields["records"] = tuple(Record(**record) for record in fields["records"])
        if "history" in fields:  # Before format 3.
            fields["trace"] = from_history(fields.pop("history"))
        # Format 1 holds each member as a genome and a cost.
        fields["population"] = tuple(map(_member, fields["population"]))
        fields |= {name: fields[name] and _member(fields[name]) for name in ("best", "migrant")}
        island = Island(**fields)
        island.generator()  # Raises if the state is not one.
        return island

    def _refusal(self, what: str, advice: str) -> CheckpointError:
        return CheckpointError(f"The checkpoint {self._path} {what}. {advice}, or name another file.")


def _unstorable(kept: dict[Any, Any], keeper: str) -> dict[Any, str]:
    """A complaint for each name under which something is kept that is not plain data."""
    complaints = {}
    for name, value in kept.items():
        try:
            pack([name, value])
        except TypeError as error:
            complaints[name] = (
                f'{keeper} keeps a {error} in "{name}", which a checkpoint cannot hold. '
                "Keep numbers, text, arrays, members, and lists, sets or dicts of them."
            )
    return complaints


def _member(stored: Any) -> Member:
    return stored if isinstance(stored, Member) else Member(*stored)


def _version() -> str:
    from importlib.metadata import version

    return version("floorshift")


def _digest(saved: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(saved).encode()).hexdigest()
