"""Save a search to a file, and take it up again."""

import hashlib
import json
import os
import pickle
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from floorshift.engine.atomic import write_atomically
from floorshift.engine.errors import CheckpointError, PluginError
from floorshift.engine.island import Island, Job
from floorshift.engine.record import Record
from floorshift.engine.storable import pack, unpack

CHECKPOINT_FORMAT = 1
_LARGEST = 2_000_000_000


class Checkpoint:
    """The file in which one search keeps its islands: JSON, with a digest that shows any damage."""

    def __init__(self, path: str | os.PathLike[str], job: Job, seed: int) -> None:
        self._path = Path(path)
        self._job = job
        recipe = json.loads(json.dumps(job.algorithm.as_recipe()))
        self._run = {"problem": _fingerprint(job.problem), "seed": seed, "recipe": recipe}

    def load(self) -> list[Island] | None:
        """The islands as last saved, or None if there is no file yet."""
        if not self._path.exists():
            return None
        try:
            if self._path.stat().st_size > _LARGEST:
                raise ValueError
            saved = json.loads(self._path.read_bytes())
            if saved["checkpoint"] is True and saved["format"] > CHECKPOINT_FORMAT:
                raise self._refusal(f"is in format {saved['format']}, newer than this Floorshift", "Upgrade")
            if saved.pop("digest") != _digest(saved):
                raise ValueError
            self._check_same_run(saved)
            islands = [self._island(fields) for fields in saved["islands"]]
            if [island.number for island in islands] != list(range(self._job.algorithm.islands)):
                raise ValueError
        except CheckpointError:
            raise
        except OSError as error:
            raise self._refusal(f"cannot be read: {error.strerror}", "Check the path") from None
        except (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError):
            raise self._refusal("is damaged, or is not a checkpoint", "Delete it to start afresh") from None
        return islands

    def save(self, islands: Sequence[Island]) -> None:
        """Replace the file, whole or not at all."""
        saved = {"checkpoint": True, "format": CHECKPOINT_FORMAT, **self._run}
        saved["islands"] = [self._fields(island) for island in islands]
        try:
            write_atomically(self._path, json.dumps(saved | {"digest": _digest(saved)}).encode())
        except OSError as error:
            raise self._refusal(f"cannot be written: {error.strerror}", "Check the folder") from None

    def _check_same_run(self, saved: dict[str, Any]) -> None:
        if saved["problem"] != self._run["problem"]:
            raise self._refusal("is from another problem", "Give that problem")
        if saved["seed"] != self._run["seed"]:
            raise self._refusal(f"is from a run with seed {saved['seed']}", "Give that seed")
        if difference := _difference(saved["recipe"], self._run["recipe"], "recipe"):
            raise self._refusal(f"is from a run in which {difference}", "Repeat that command")

    def _fields(self, island: Island) -> dict[str, Any]:
        for entry, memory in zip(
            self._job.algorithm.lineup(island.number).entries, island.memories, strict=False
        ):
            for name, value in memory.items():
                try:
                    pack(value)
                except TypeError as error:
                    raise PluginError(
                        f'{entry.part} keeps a {error} in "{name}", which a checkpoint cannot hold. '
                        "Keep numbers, text, arrays, and lists, sets or dicts of them."
                    ) from None
        fields = attrs.asdict(island, recurse=False)
        fields["records"] = tuple(attrs.asdict(record) for record in island.records)
        fields["stopped"] = "" if island.stopped == "interrupted" else island.stopped
        return {name: pack(value) for name, value in fields.items()}

    def _island(self, packed: dict[str, Any]) -> Island:
        fields = {name: unpack(value) for name, value in packed.items()}
        island = Island(**fields | {"records": tuple(Record(**record) for record in fields["records"])})
        np.random.PCG64().state = island.rng  # type: ignore[assignment]
        for genome, _ in filter(None, [*island.population, island.best, island.migrant]):
            if self._job.encoding.fault(genome):
                raise ValueError
        return island

    def _refusal(self, what: str, advice: str) -> CheckpointError:
        return CheckpointError(f"The checkpoint {self._path} {what}. {advice}, or name another file.")


def _difference(saved: Any, now: Any, path: str) -> str:
    """Where two recipes first differ. A parameter that only `now` has was added since, and is no difference."""
    if isinstance(saved, dict) and isinstance(now, dict):
        keys = list(saved) if "part" in saved else list(saved | now)
        pairs = [(key, saved.get(key), now.get(key)) for key in keys]
    elif isinstance(saved, list) and isinstance(now, list) and len(saved) == len(now):
        pairs = [(place, *pair) for place, pair in enumerate(zip(saved, now, strict=True), 1)]
    else:
        return (
            ""
            if saved == now
            else f"{path.removeprefix('recipe.')} was {'not set' if saved is None else str(saved)[:60]}"
        )
    return next(filter(None, (_difference(old, new, f"{path}.{key}") for key, old, new in pairs)), "")


def _fingerprint(problem: Any) -> str:
    """A problem's own `fingerprint()`, or else a digest of its pickle, which is never stored or loaded."""
    if hasattr(problem, "fingerprint"):
        return str(problem.fingerprint())
    return hashlib.sha256(pickle.dumps(problem, protocol=4)).hexdigest()


def _digest(saved: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(saved).encode()).hexdigest()
