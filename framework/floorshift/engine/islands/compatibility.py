"""Whether a checkpoint is from this very search."""

import hashlib
import pickle
from typing import Any

from floorshift.engine.errors import CheckpointError


def without_suppliers(recipe: Any) -> Any:
    """A recipe that names each part alone. In format 1 no two parts could share a name."""
    if isinstance(recipe, list):
        return [without_suppliers(item) for item in recipe]
    if not isinstance(recipe, dict):
        return recipe
    if "part" in recipe:
        return recipe | {"part": recipe["part"].rpartition(":")[2], "from": None}
    return {key: without_suppliers(value) for key, value in recipe.items()}


def difference(saved: Any, now: Any, path: str = "recipe") -> str:
    """Where two recipes first differ. A parameter that only `now` has was added by a later version."""
    if isinstance(saved, dict) and isinstance(now, dict):
        keys = [*saved, "from"] if "part" in saved else list(saved | now)
        pairs = [(key, saved.get(key), now.get(key)) for key in keys]
    elif isinstance(saved, list) and isinstance(now, list) and len(saved) == len(now):
        pairs = [(place, *pair) for place, pair in enumerate(zip(saved, now, strict=True), 1)]
    else:
        was = "not set" if saved is None else str(saved)[:60]
        return "" if saved == now else f"{path.removeprefix('recipe.')} was {was}"
    return next(filter(None, (difference(old, new, f"{path}.{key}") for key, old, new in pairs)), "")


def fingerprint(problem: Any) -> str:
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


def shares_most_parts(saved: Any, now: Any) -> bool:
    """Whether most of a saved recipe's parts are in this one, as they are when its defaults have improved."""
    earlier, later = (_parts(without_suppliers(recipe | {"encoding": None})) for recipe in (saved, now))
    return 2 * len(earlier & later) > len(earlier)


def _parts(recipe: Any, slot: str = "") -> set[tuple[str, str]]:
    if isinstance(recipe, dict) and "part" in recipe:
        return {(slot, recipe["part"])}
    if isinstance(recipe, list):
        return {part for item in recipe for part in _parts(item, slot)}
    items = recipe.items() if isinstance(recipe, dict) else ()
    return {part for key, value in items for part in _parts(value, key)}
