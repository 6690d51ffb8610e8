"""A user's Python file, and the neighbours that it imports, as modules that any process can run.

Each is held as text, since a worker may lack the file, and is named after that text. So an edited file is
another module, and two folders can each have a helpers.py.

cloudpickle can send a module by value, but not one that a function imports when it is called. A worker would
then fail, or silently run another file of that name. So imports of neighbours are rewritten to these names.
"""

import ast
import contextlib
import functools
import hashlib
import importlib.abc
import importlib.util
import linecache
import sys
import types
from collections.abc import Iterable, Mapping
from importlib.machinery import ModuleSpec
from pathlib import Path

import attrs

_PREFIX = "floorshift_file_"
_DIGITS = 16
_known: dict[str, "Script"] = {}


@attrs.frozen(eq=False)
class Script:
    """A file, or a package beside one."""

    name: str
    path: str
    texts: Mapping[str, str]
    """The code of each module: "" is the script itself, and ".a.b" is in its package."""
    neighbours: Mapping[str, str]
    """For a name that it imports, the name of that script."""


def read(path: Path) -> str:
    """The name by which to import a file as it is now."""
    texts = {path: _texts(path)}
    beside: dict[Path, dict[str, Path]] = {}
    for place in (waiting := [path]):
        imported = sorted({name for text in texts[place].values() for name in imports(text)})
        beside[place] = {name: found for name in imported if (found := _neighbour(path.parent, name))}
        for found in beside[place].values():
            if found not in texts:
                texts[found] = _texts(found)
                waiting.append(found)

    def name(place: Path) -> str:
        for one in (reached := [place]):
            reached += [found for found in beside[one].values() if found not in reached]
        return f"{_PREFIX}{_digest(texts[place][''])}_{_digest(repr([(one, texts[one]) for one in reached]))}"

    names = {place: name(place) for place in texts}
    adopt(Script(names[p], str(p), texts[p], {k: names[v] for k, v in beside[p].items()}) for p in texts)
    return names[path]


def behind(modules: Iterable[str]) -> list[Script]:
    """The scripts among these modules, and all that those import."""
    names = [name for name in dict.fromkeys(module.partition(".")[0] for module in modules) if name in _known]
    for name in names:
        names += [other for other in _known[name].neighbours.values() if other not in names]
    return [_known[name] for name in names]


def adopt(scripts: Iterable[Script]) -> None:
    """Let this process import these scripts by their names."""
    _known.update({script.name: script for script in scripts})
    if _known and _Importer not in sys.meta_path:
        sys.meta_path.insert(0, _Importer)


@functools.lru_cache(maxsize=1024)
def imports(text: str) -> set[str]:
    """The top-level modules that some code imports, anywhere in it."""
    modules = []
    with contextlib.suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Import):
                modules += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                modules.append(node.module)
    return {module.partition(".")[0] for module in modules}


def _neighbour(folder: Path, name: str) -> Path | None:
    """What an import means in this folder, unless Python has its own answer."""
    if name in sys.modules:
        return None
    file = folder / f"{name}.py"
    package = folder / name
    spec = importlib.util.find_spec(name)
    if file.is_file():
        # The working folder may be on the path here, and not on a worker.
        return file if spec is None or (spec.origin and Path(spec.origin).resolve() == file) else None
    return package if spec is None and any(package.glob("*.py")) else None


def _texts(place: Path) -> dict[str, str]:
    if not place.is_dir():
        return {"": importlib.util.decode_source(place.read_bytes())}
    texts: dict[str, str] = {}
    for file in sorted(place.rglob("*.py")):
        parts = file.relative_to(place).with_suffix("").parts
        for depth in range(len(parts)):  # A package needs no __init__.py.
            texts.setdefault("".join(f".{part}" for part in parts[:depth]), "")
        texts["".join(f".{part}" for part in parts).removesuffix(".__init__")] = _texts(file)[""]
    return texts


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:_DIGITS]


class _Importer:
    """Finds and runs the known scripts, for Python's own machinery."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if not name.startswith(_PREFIX):
            return None
        top, dot, rest = name.partition(".")
        # numba's cache asks for the name that a file had before it moved, or a neighbour changed.
        alike = (one for one in _known.values() if one.name.startswith(top[: len(_PREFIX) + _DIGITS]))
        script = _known.get(top) or next(alike, None)
        inner = dot + rest
        if script is None or inner not in script.texts:
            return None
        place = Path(script.path, *rest.split("."))
        spec = ModuleSpec(name, _Runner(script.texts[inner], script.neighbours))
        spec.origin = f"{place}.py" if inner else script.path
        spec.has_location = True
        if any(other.startswith(f"{inner}.") for other in script.texts) or place.is_dir():
            spec.origin = str(place / "__init__.py")
            spec.submodule_search_locations = [str(place)]
        return spec


@attrs.frozen(eq=False)
class _Runner(importlib.abc.Loader, ast.NodeTransformer):
    """Runs one module, with each import of a neighbour pointed at that script."""

    text: str
    neighbours: Mapping[str, str]

    def exec_module(self, module: types.ModuleType) -> None:
        path = str(module.__file__)
        linecache.cache[path] = (len(self.text), None, self.text.splitlines(keepends=True), path)
        tree = ast.fix_missing_locations(self.visit(ast.parse(self.text, path)))
        exec(compile(tree, path, "exec"), vars(module))

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST:
        node.module = node.module if node.level else self._meant(node.module or "")
        return node

    def visit_Import(self, node: ast.Import) -> ast.AST:
        for alias in list(node.names):
            top = alias.name.partition(".")[0]
            alias.name = self._meant(alias.name)
            if top in self.neighbours and not alias.asname:
                alias.asname = top
                node.names.append(ast.alias(self.neighbours[top], top))  # `import a.b` binds a, not a.b.
        return node

    def _meant(self, name: str) -> str:
        top, dot, rest = name.partition(".")
        return self.neighbours.get(top, top) + dot + rest
