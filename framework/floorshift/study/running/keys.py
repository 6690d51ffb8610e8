"""The key of a run: a digest of all that decides its result, so that an old result is never served."""

import ast
import contextlib
import functools
import hashlib
import importlib.metadata
import importlib.util
import json
import os
import pickle
import sys
from collections.abc import Iterable
from pathlib import Path

from floorshift.engine.plugins.events import ISLAND_EVENTS
from floorshift.engine.plugins.part import Entry
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipes.algorithm import Algorithm

_FRAMEWORK = Path(__file__).parents[2]
_SEARCHING = ("engine", "layout", "solving/__init__.py", "result.py", "study/running/order.py")
"""The code of ours that a search runs. A change to a report is no reason to search again."""


def digest(*facts: object) -> str:
    """A name for these plain values and no others."""
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()


class Code:
    """Digests of the code behind algorithms. Each file is read once."""

    def __init__(self, registry: Registry) -> None:
        self._registry = registry
        self._files = {_home(source.plugin): source.text for source in registry.given if source.text}
        self._packages: dict[tuple[str, bool], tuple[str, set[str]]] = {}
        ours = [_read(path) for name in _SEARCHING for path in _python_files(_FRAMEWORK / name)]
        self._framework = digest(ours, _version("numpy"), _version("numba"))

    def of(self, algorithm: Algorithm) -> str:
        """A digest of Floorshift, the plugins that this algorithm uses, and the modules that they import."""
        entries = [algorithm.encoding, *(entry for lineup in algorithm.lineups for entry in lineup.entries)]
        suppliers = {entry.part.supplier for entry in entries}
        used: list[object] = [entry.part.factory for entry in entries]
        used += [value for entry in entries for value in entry.values.values() if callable(value)]
        used += [source.plugin for source in self._registry.given if source.supplier in suppliers]
        # An observer is handed the run, and so can change its course.
        used += [source.plugin for source in self._registry.events(ISLAND_EVENTS).sources]
        return digest(self._framework, self._closure(map(_home, used)), [*map(_contents, entries)])

    def _closure(self, homes: Iterable[str]) -> dict[str, str]:
        found: dict[str, str] = {}
        waiting = [(name, True) for name in sorted(set(homes))]
        for name, own in waiting:
            if name not in found and name != "floorshift" and name not in sys.stdlib_module_names:
                if (name, own) not in self._packages:
                    self._packages[name, own] = self._package(name, own)
                found[name], imports = self._packages[name, own]
                waiting += [(imported, False) for imported in sorted(imports)]
        return found

    def _package(self, name: str, own: bool) -> tuple[str, set[str]]:
        """A package's digest, and what it imports. An installed library that offers no part has a version."""
        if name in self._files:
            texts = [self._files[name]]
        else:
            places = _places(name)
            if not own and all({"site-packages", "dist-packages"} & {*place.parts} for place in places):
                return _version(name), set()
            texts = [_read(path) for place in places for path in _python_files(place)]
        if own and not texts:
            return _unrepeatable(), set()
        return digest(texts), {imported for text in texts for imported in _imports(text)}


def _home(thing: object) -> str:
    """The top-level package or module that something comes from."""
    module = thing.__name__ if isinstance(thing, type(sys)) else getattr(thing, "__module__", None)
    return (module or type(thing).__module__).partition(".")[0]


def _places(name: str) -> list[Path]:
    if module := sys.modules.get(name):
        places = getattr(module, "__path__", None) or [getattr(module, "__file__", None)]
    else:
        spec = importlib.util.find_spec(name)
        places = (spec.submodule_search_locations or [spec.origin]) if spec else []
    return [Path(place) for place in places if place]


def _python_files(place: Path) -> list[Path]:
    return sorted(place.rglob("*.py")) if place.is_dir() else [place] * place.is_file()


def _read(path: Path) -> str:
    return path.read_bytes().decode("utf-8-sig", "backslashreplace")


@functools.lru_cache(maxsize=1024)
def _imports(text: str) -> set[str]:
    modules = []
    with contextlib.suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Import):
                modules += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                modules.append(node.module)
    return {module.partition(".")[0] for module in modules}


def _version(name: str) -> str:
    try:
        return importlib.metadata.version(name)
    except importlib.metadata.PackageNotFoundError:
        return ""


def _contents(entry: Entry) -> str:
    """What a recipe cannot write down: an instance's state, and values that are not plain data."""
    odd = [value for value in entry.values.values() if not isinstance(value, str | int | float | None)]
    try:
        return hashlib.sha256(pickle.dumps((entry.part.factory, odd), protocol=5)).hexdigest()
    except Exception:
        return _unrepeatable()


def _unrepeatable() -> str:
    """For a closure, or code typed at a prompt. Nothing tells whether it has changed, so it always runs."""
    return os.urandom(16).hex()
