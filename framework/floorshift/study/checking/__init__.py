"""Check parts against their contracts."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from floorshift.engine.errors import PluginError, RecipeError
from floorshift.engine.hints import nearest
from floorshift.engine.plugins.part import Part
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.plugins.sources import Source
from floorshift.engine.recipe import SLOTS
from floorshift.files import definitions
from floorshift.study.checking.cases import further_cases, generated_cases
from floorshift.study.checking.inspection import Fault, Inspection
from floorshift.study.design.problems import by_title, problem_in
from floorshift.study.running.workers import Workers

__all__ = ["Fault", "Inspection", "check"]


def check(
    *plugins: object,
    problems: Iterable[object] = (),
    settings: Mapping[str, Any] | None = None,
    watch: Callable[[Inspection], None] | None = None,
) -> list[Inspection]:
    """Inspect each part of these plugins or, if none is named, every installed part.

    `problems`, of any kind and given as for `compare`, take the place of the generated ones. `settings` give
    parts values other than their defaults, as in `{"hold-layout.span": 2}`.
    `watch` is called as each part is done.
    """
    from floorshift.study.checking.inspector import Inspector

    given = [source for _, source in by_title(problems)]
    registry = Registry([*plugins, *definitions.plugins(given)])
    parts = _offered(registry, registry.given[: len(plugins)]) if plugins else registry.parts
    values = _values(settings or {}, parts)
    cases = {f"problem {n}, {problem!r:.80}": problem for n, problem in enumerate(map(problem_in, given), 1)}
    inspections = []
    with Workers(1) as workers:
        workers.start(1)
        inspector = Inspector(
            registry, cases or dict(generated_cases()), {} if cases else dict(further_cases()), workers
        )
        for part in parts:
            inspections.append(inspector.inspect(part, values[part.name]))
            if watch:
                watch(inspections[-1])
    return inspections


def _offered(registry: Registry, named: list[Source]) -> list[Part]:
    """The parts of the plugins that were named, even if those are installed as well."""
    suppliers = {one.supplier for one in registry.sources if any(one.plugin is s.plugin for s in named)}
    names: set[tuple[str, str]] = set()
    for source in named:
        hooks = vars(source.hooks()).items()
        for name, hook in ((getattr(h, "floorshift_impl", {}).get("specname") or n, h) for n, h in hooks):
            if (slot := name.removeprefix("floorshift_")) in SLOTS:
                names |= {(slot, offered) for offered in hook() or ()}
    if not names:
        listed = " and ".join(source.supplier for source in named)
        raise PluginError(f"There are no parts to check in {listed}. Offer some from a hook.")
    return [part for part in registry.parts if (part.slot, part.name) in names and part.supplier in suppliers]


def _values(settings: Mapping[str, Any], parts: list[Part]) -> dict[str, dict[str, Any]]:
    values: dict[str, dict[str, Any]] = {part.name: {} for part in parts}
    for path, value in settings.items():
        name, _, parameter = path.rpartition(".")
        if name not in values:
            raise RecipeError(
                f'The setting "{path}" is not PART.NAME of a part to check. {nearest(name, values)}'
            )
        values[name][parameter] = value
    return values
