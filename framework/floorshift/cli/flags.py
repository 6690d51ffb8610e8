"""How flags are declared, and shared among commands."""

import functools
import inspect
from collections.abc import Callable, Sequence
from typing import Annotated, Any, TypeVar

import typer

from floorshift.engine.recipes.flattening import parse_setting

Answer = TypeVar("Answer")


def flag(name: str, metavar: str | None, text: str, panel: str | None = None) -> Any:
    """An option whose help says what its default is, if that needs saying."""
    # With no metavar, Typer would show a switch as taking a <bool>.
    return typer.Option(name, metavar=metavar or " ", help=text, rich_help_panel=panel, show_default=False)


def shared(name: str, kind: Any, option: Any) -> inspect.Parameter:
    """A flag for `gathered`, which is None unless it is given."""
    annotation = Annotated[kind | None, option]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def gathered(
    command: Callable[..., Answer], name: str, flags: Sequence[inspect.Parameter]
) -> Callable[..., Answer]:
    """Give a command some flags. Those that are typed reach it together, as a dict in its argument `name`."""

    @functools.wraps(command)
    def with_flags(*arguments: Any, **keywords: Any) -> Answer:
        values = {one.name: keywords.pop(one.name, None) for one in flags}
        given = {key: value for key, value in values.items() if value is not None and value != []}
        return command(*arguments, **keywords, **{name: given})

    signature = inspect.signature(command, eval_str=True)
    parameters = [*(own for own in signature.parameters.values() if own.name != name), *flags]
    with_flags.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags


def settings_from(texts: list[str] | None) -> dict[str, Any]:
    """The settings that `--set` gave."""
    return dict(map(parse_setting, texts or ()))
