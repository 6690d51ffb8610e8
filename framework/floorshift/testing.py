"""Check a plugin from a test suite, as `floorshift check` does."""

from collections.abc import Iterable, Mapping
from typing import Any

from floorshift.study import check

__all__ = ["check_plugin"]


def check_plugin(
    *plugins: object, problems: Iterable[object] = (), settings: Mapping[str, Any] | None = None
) -> None:
    """Raise `AssertionError`, with a small case for each, if any part of these plugins breaks its contract.

    A plugin is a file, a module or its name, or an object with hooks. `problems` take the place of the
    generated ones, and `settings` give parts their values, as in `{"hold-layout.span": 2}`.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line rather than this function.
    inspections = check(*plugins, problems=problems, settings=settings)
    if failures := [str(inspection) for inspection in inspections if inspection.fault]:
        raise AssertionError("\n".join(failures))
