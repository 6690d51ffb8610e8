"""The key of a run: a digest of all that decides its result, so that an old result is never served."""

import functools
import hashlib
import importlib.metadata
import importlib.util
import json
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

from floorshift.engine.islands.serialisation import is_sent_by_name, module_of, modules_of
from floorshift.engine.plugins import scripts
from floorshift.engine.plugins.part import Entry
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipes.algorithm import Algorithm
from floorshift.system.fingerprints import fingerprint_of, is_installed, unrepeatable

_FRAMEWORK = Path(__file__).parents[1]
_SEARCHING = ("engine", "layout", "spaces", "solving", "result.py", "study/task.py")
"""The code of ours that a search runs. A change to a report is no reason to search again."""


def digest(*facts: object) -> str:
    """A name for these plain values and no others."""
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()


class Code:
    """Digests of the code behind algorithms. Each file is read once."""

    def __init__(self, registry: Registry) -> None:
        self._registry = registry
        self._package = functools.cache(_package)
        ours = _texts(_FRAMEWORK / name for name in _SEARCHING)
        self._framework = digest(ours, _version("numpy"), _version("numba"))

    def of(self, algorithm: Algorithm) -> str:
        """A digest of Floorshift, the plugins that this algorithm uses, and the modules that they import."""
        entries = algorithm.entries
        suppliers = {entry.part.supplier for entry in entries}
        used: list[object] = [entry.part.factory for entry in entries]
        values = (value for entry in entries for value in entry.values.values())
        used += [value for value in values if not isinstance(value, str | int | float | Entry | None)]
        plugins = [source for source in self._registry.given if source.supplier in suppliers]
        # An observer is handed the run, and so can change its course.
        plugins += self._registry.watchers
        return digest(self._framework, [*map(self.behind, used + [source.sent for source in plugins])])

    def behind(self, thing: object) -> str:
        """A digest of a module, class, function or value, and of the code that it leads to.

        What has a file goes by that file's text. What was typed in a notebook, or made by another function,
        goes by its compiled code and the data that it refers to.
        """
        if is_sent_by_name(thing):
            return digest(getattr(thing, "__qualname__", ""), self._closure([module_of(thing)], own=True))
        try:
            return digest(fingerprint_of(thing), self.imported_by(thing))
        except (TypeError, ValueError):
            return unrepeatable()

    def imported_by(self, thing: object) -> list[str]:
        """Digests of the modules that a value draws on."""
        try:
            return self._closure(modules_of(thing), own=False)
        except Exception:  # It cannot be pickled, and so runs in this process alone.
            return self._closure([module_of(thing)], own=False)

    def _closure(self, modules: Iterable[str], own: bool) -> list[str]:
        found: dict[str, str] = {}
        waiting = [(name, own) for name in sorted({module.partition(".")[0] for module in modules})]
        for name, own in waiting:
            if name not in (*found, "floorshift", "__main__") and name not in sys.stdlib_module_names:
                found[name], imports = self._package(name, own)
                waiting += [(imported, False) for imported in sorted(imports)]
        return sorted(found.values())


def _package(name: str, own: bool) -> tuple[str, set[str]]:
    """A package's digest, and what it imports. An installed one that offers no part has only a version."""
    neighbours: Mapping[str, str] = {}
    if behind := scripts.behind([name]):
        texts = [*behind[0].texts.values()]
        neighbours = behind[0].neighbours
    else:
        if module := sys.modules.get(name):
            found = getattr(module, "__path__", None) or [getattr(module, "__file__", None)]
        else:
            spec = importlib.util.find_spec(name)
            found = (spec.submodule_search_locations or [spec.origin]) if spec else []
        places = [Path(place) for place in found if place]
        if not own and all(map(is_installed, places)):
            return f"{name} {_version(name)}", set()
        texts = _texts(places)
    if own and not texts:
        return unrepeatable(), set()
    imported = {neighbours.get(one, one) for text in texts for one in scripts.imports(text)}
    return digest("" if behind else name, texts), imported


def _texts(places: Iterable[Path]) -> list[str]:
    """Those of these files, and of the Python files in these folders."""
    files = (file for place in places for file in (sorted(place.rglob("*.py")) or [place]) if file.is_file())
    return [file.read_bytes().decode("utf-8-sig", "backslashreplace") for file in files]


def _version(name: str) -> str:
    return next((found.version for found in importlib.metadata.distributions(name=name)), "")
