"""How flags are declared, and shared among commands."""

import functools
import inspect
import tomllib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

Answer = TypeVar("Answer")

_DECLARED = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
_TYPES = {"count": int, "number": float, "text": str, "path": Path, "switch": bool}
_SEVERAL = {"texts": list[str], "paths": list[Path], "two numbers": tuple[float, float]}


def flag(name: str, metavar: str | None, text: str, panel: str | None = None, **more: Any) -> Any:
    """An option whose help says what its default is, if that needs saying."""
    # With no metavar, Typer would show a switch as taking a <bool>.
    metavar = metavar or " "
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel=panel, show_default=False, **more)


def shared(name: str, kind: Any, option: Any) -> inspect.Parameter:
    """A flag for `gathered`, which is None unless it is given."""
    annotation = Annotated[kind | None, option]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def declared(*sections: str) -> Iterator[inspect.Parameter]:
    """The flags in these sections of flags.toml."""
    for section in sections:
        for name, (usage, kind, *words) in _DECLARED[section].items():
            spelling, _, metavar = usage.partition(" ")
            yield shared(name, (_TYPES | _SEVERAL)[kind], flag(spelling, metavar, *words))


def takes(*sections: str) -> Callable[[Callable[..., Answer]], Callable[..., Answer]]:
    """Give a command the flags in these sections. One that it has no default for must be typed."""
    return lambda command: gathered(command, None, list(declared(*sections)))


def gathered(
    command: Callable[..., Answer], name: str | None, flags: Sequence[inspect.Parameter]
) -> Callable[..., Answer]:
    """Give a command some flags. Those that are typed reach it as keywords, or as a dict in `name`."""

    @functools.wraps(command)
    def with_flags(*arguments: Any, **keywords: Any) -> Answer:
        values = {one.name: keywords.pop(one.name, None) for one in flags}
        given = {key: value for key, value in values.items() if value is not None and value not in ([], ())}
        return command(*arguments, **keywords, **({name: given} if name else given))

    own = dict(inspect.signature(command, eval_str=True).parameters)
    required = {key for key, one in own.items() if one.default is one.empty}
    taken = {name, *(one.name for one in flags)}
    parameters = [one for key, one in own.items() if key not in taken and one.kind is not one.VAR_KEYWORD]
    parameters += [one.replace(default=one.empty) if one.name in required else one for one in flags]
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags
