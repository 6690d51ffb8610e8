"""The options that `compare` and `tune` share, and the plugins that they mean."""

from collections.abc import Callable, Iterable

from floorshift.engine.hints import check_options
from floorshift.engine.options import Conditions, plugins_in
from floorshift.engine.plugins.registry import Registry
from floorshift.files import definitions


class StudyOptions(Conditions, total=False):
    """Each of `workers` is a process that makes one run at a time. With 0, runs take turns in this one."""

    progress: Callable[[float, str], None] | None
    """Called after each run, with the share that is done and a few words."""


def registry_for(options: StudyOptions, problems: Iterable[tuple[object, object]]) -> Registry:
    """The plugins in the options and in the problems' files, once the options are known to be known."""
    check_options(options, StudyOptions.__annotations__)
    return Registry([*plugins_in(options), *definitions.plugins(source for _, source in problems)])
