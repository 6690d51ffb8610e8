"""A part's parameters: declaring them, listing them, and checking the values that a recipe gives."""

import dataclasses
import inspect
import math
import reprlib
import types
import typing
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypeVar

import attrs
import numpy as np

from floorshift.engine.errors import RecipeError

T = TypeVar("T")

REQUIRED: Any = inspect.Parameter.empty
_FACTORY: type = type(attrs.Factory(list))
_WORDS = {int: "a whole number", float: "a number", bool: "true or false", str: "text"}


@attrs.frozen
class Parameter:
    """One parameter of a part."""

    name: str
    default: Any = REQUIRED
    kind: Any = Any
    help: str = ""
    least: float = -math.inf
    most: float = math.inf
    tune: tuple[float, float] | None = None
    made: bool = False
    """Whether the class makes the default afresh for each instance, in which case `default` is None."""
    slot: str = ""
    """If the value is itself a part, the slot that it is for."""

    @property
    def choices(self) -> tuple[Any, ...]:
        """Every value, if there are only a few."""
        if self.kind is bool:
            return (False, True)
        return typing.get_args(self.kind) if typing.get_origin(self.kind) is Literal else ()

    def checked(self, value: Any, owner: object = None) -> Any:
        """The value, with a numpy number as a plain one. Raises `RecipeError` if it will not do."""
        value = value.item() if isinstance(value, np.generic) else value
        if wanted := self.objection(value):
            where = f"{owner}: " if owner else ""
            raise RecipeError(f"{where}{self.name} is {reprlib.repr(value)}. Give {wanted}.")
        return value

    def objection(self, value: object) -> str | None:
        """What to give instead, if this value will not do."""
        if not _conforms(value, self.kind):
            return _describe(self.kind)
        if isinstance(value, int | float) and not self.least <= value <= self.most:
            if math.isinf(self.most):
                return f"{self.least:g} or more" if self.least > -math.inf else "a number"
            return f"{self.least:g} to {self.most:g}"
        return None


def parameter(
    default: T,
    help: str = "",
    *,
    least: float = -math.inf,
    most: float = math.inf,
    tune: tuple[float, float] | None = None,
    slot: str = "",
) -> T:
    """An attrs field with a line of help, the values that it accepts, and the range worth tuning over.

    With `slot`, a recipe gives a part for that slot, as it would there, and the field gets it ready to call.
    """
    notes = {"help": help, "least": least, "most": most, "tune": tune, "slot": slot}
    return attrs.field(default=default, metadata={"floorshift": notes})


def parameters_of(factory: Callable[..., Any]) -> dict[str, Parameter]:
    """The arguments that a part's class takes. A function has none."""
    if not isinstance(factory, type):
        return {}
    try:
        kinds = typing.get_type_hints(factory)
    except (NameError, TypeError, AttributeError):
        kinds = {}
    fields = {field.alias: field for field in attrs.fields(factory)} if attrs.has(factory) else {}
    made = {name for name, field in fields.items() if isinstance(field.default, _FACTORY)}
    if dataclasses.is_dataclass(factory):
        made = {f.name for f in dataclasses.fields(factory) if f.default_factory is not dataclasses.MISSING}
    try:
        arguments = inspect.signature(factory).parameters
    except ValueError:  # A class written in C need not have a signature.
        return {}
    found = {}
    for name, argument in arguments.items():
        if argument.kind not in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            notes = fields[name].metadata.get("floorshift", {}) if name in fields else {}
            default = None if name in made else argument.default
            kind = kinds.get(name, argument.annotation)
            found[name] = Parameter(name, default, kind, made=name in made, **notes)
    return found


def _conforms(value: object, kind: Any) -> bool:
    origin = typing.get_origin(kind)
    arguments = typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):
        return any(_conforms(value, option) for option in arguments)
    if origin is Literal:
        return any(type(value) is type(option) and value == option for option in arguments)
    if (origin or kind) in (list, tuple, Sequence):
        return isinstance(value, list | tuple)
    if (origin or kind) in (dict, Mapping):
        return isinstance(value, Mapping)
    if kind in (int, float):
        return isinstance(value, int | kind) and not isinstance(value, bool)
    return isinstance(value, kind) if kind in (bool, str, types.NoneType) else True


def _describe(kind: Any) -> str:
    origin = typing.get_origin(kind)
    arguments = typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):
        return " or ".join(_describe(option) for option in arguments if option is not types.NoneType)
    if origin is Literal:
        return " or ".join(f'"{option}"' for option in arguments)
    return _WORDS.get(kind) or ("a table" if (origin or kind) in (dict, Mapping) else "a list")
