"""Check parts against their contracts."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from floorshift.engine.errors import PluginError, RecipeError
from floorshift.engine.hints import nearest
from floorshift.engine.plugins.part import Part
from floorshift.engine.plugins.registry import Registry
from floorshift.study.checking.cases import generated_cases
from floorshift.study.checking.inspection import Fault, Inspection
from floorshift.study.running.workers import Crew

__all__ = ["Fault", "Inspection", "check"]


def check(
    *plugins: object,
    problems: Iterable[object] = (),
    settings: Mapping[str, Any] | None = None,
    watch: Callable[[Inspection], None] | None = None,
) -> list[Inspection]:
    """Inspect each part of these plugins or, if none is named, every installed part.

    `problems`, of any kind, take the place of the generated ones. `settings` give parts values other than
    their defaults, as in `{"hold-layout.span": 2}`. `watch` is called as each part is done.
    """
    from floorshift.study.checking.inspector import Inspector

    registry = Registry(plugins)
    parts = _offered(registry) if plugins else registry.parts
    values = _values(settings or {}, parts)
    cases = {f"problem {n}, {problem!r:.80}": problem for n, problem in enumerate(problems, 1)}
    inspections = []
    with Crew(1) as crew:
        crew.muster(1)
        inspector = Inspector(registry, cases or dict(generated_cases()), crew)
        for part in parts:
            inspections.append(inspector.inspect(part, values[part.name]))
            if watch:
                watch(inspections[-1])
    return inspections


def _offered(registry: Registry) -> list[Part]:
    """The parts of the plugins that were named, even if those are installed as well."""
    names: set[tuple[str, str]] = set()
    for source in registry.given:
        hooks = vars(source.hooks()).items()
        for name, hook in ((getattr(h, "floorshift_impl", {}).get("specname") or n, h) for n, h in hooks):
            if (slot := name.removeprefix("floorshift_")) in {part.slot for part in registry.parts}:
                names |= {(slot, offered) for offered in hook() or ()}
    if not names:
        suppliers = " and ".join(source.supplier for source in registry.given)
        raise PluginError(f"There are no parts to check in {suppliers}. Offer some from a hook.")
    return [part for part in registry.parts if (part.slot, part.name) in names]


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
