"""A part as a plugin offers it, its parameters, and the entry that a recipe makes of it."""

import collections
import contextlib
import copy
import dataclasses
import inspect
import json
import math
import re
import reprlib
import types
import typing
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, Literal, TypeVar

import attrs
import numpy as np

from floorshift.engine.encoding import Member
from floorshift.engine.errors import PluginError, RecipeError, blaming, failure, nearest

T = TypeVar("T")

BUILT_IN = "floorshift"
"""The supplier of the parts and recipes that ship."""
REQUIRED: Any = inspect.Parameter.empty
_MUTABLE = (list, dict, set, collections.deque, np.ndarray)
_KINDS: dict[Any, tuple[Any, str]] = {
    int: (int, "a whole number"),
    float: (int | float, "a number"),
    bool: (bool, "true or false"),
    str: (str, "text"),
    types.NoneType: (types.NoneType, "None"),
    **dict.fromkeys((list, tuple, Sequence), (list | tuple, "a list")),
    **dict.fromkeys((dict, Mapping), (Mapping, "a table")),
}
"""For an annotation, the values that it accepts and words for them. Any other annotation accepts all."""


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
        wanted = _wanted(value, self.kind)
        if not wanted and isinstance(value, int | float) and not self.least <= value <= self.most:
            span = f"{self.least:g} or more" if math.isinf(self.most) else f"{self.least:g} to {self.most:g}"
            wanted = span if self.least > -math.inf or self.most < math.inf else "a number"
        if wanted:
            where = f"{owner}: " if owner else ""
            raise RecipeError(f"{where}{self.name} is {reprlib.repr(value)}. Give {wanted}.")
        return value


def _wanted(value: object, kind: Any) -> str:
    """Words for a kind, if the value is not of it."""
    origin = typing.get_origin(kind) or kind
    options = typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):
        words = [_wanted(value, option) for option in options]
        return " or ".join(word for word in words if word != "None") if all(words) else ""
    if origin is Literal:
        is_listed = any(type(value) is type(option) and value == option for option in options)
        return "" if is_listed else " or ".join(json.dumps(option, default=repr) for option in options)
    accepted, words_for_it = _KINDS[origin] if origin in [*_KINDS] else (object, "")
    is_switch = isinstance(value, bool) and origin is not bool
    return words_for_it if is_switch or not isinstance(value, accepted) else ""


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


def parameters_of(kind: type) -> dict[str, Parameter]:
    """The arguments that a part's class takes."""
    hints: dict[str, Any] = {}
    arguments: Mapping[str, inspect.Parameter] = {}
    with contextlib.suppress(NameError, TypeError, AttributeError):
        hints = typing.get_type_hints(kind)
    with contextlib.suppress(ValueError):  # A class written in C need not have a signature.
        arguments = inspect.signature(kind).parameters
    fields = {field.alias: field for field in attrs.fields(kind)} if attrs.has(kind) else {}
    made = {name for name, field in fields.items() if hasattr(field.default, "factory")}
    if dataclasses.is_dataclass(kind):
        made = {f.name for f in dataclasses.fields(kind) if f.default_factory is not dataclasses.MISSING}
    found = {}
    for name, argument in arguments.items():
        if argument.kind not in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            notes = fields[name].metadata.get("floorshift", {}) if name in fields else {}
            default = None if name in made else argument.default
            hint = hints.get(name, argument.annotation)
            found[name] = Parameter(name, default, hint, made=name in made, **notes)
    return found


RATE = Parameter("rate", 1.0, float, least=0, most=1, tune=(0.0, 1.0))
_OPTIONAL = Parameter("optional", False, bool)
_OBJECTIVES = Parameter("objectives", "", Literal["one", "several"])


def suits(*kinds: type) -> Callable[[T], T]:
    """Mark a part as working only on encodings of these types, or an encoding only on such problems."""

    def mark(part: T) -> T:
        part.suits = kinds  # type: ignore[attr-defined]
        return part

    return mark


def name_of(part: object) -> str:
    """What a recipe calls a part: `HoldLayout`, or an instance of it, is "hold-layout"."""
    if isinstance(part, str):
        return part
    name = getattr(part, "__name__", type(part).__name__)
    return "-".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z0-9]+", name)).lower() or name


@attrs.frozen
class Part:
    """A class or function that a plugin offers for a slot."""

    slot: str
    name: str
    supplier: str
    factory: Any
    contested: bool = False
    """Whether another supplier has a part of this name for this slot."""

    @property
    def is_class(self) -> bool:
        """Whether its instances get the calls. An encoding's class may instead take the problem itself."""
        if not isinstance(self.factory, type):
            return False
        return self.slot != "encoding" or any("__call__" in vars(kind) for kind in self.factory.__mro__)

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """The part's own parameters."""
        return parameters_of(self.factory) if self.is_class else {}

    @property
    def has_rate(self) -> bool:
        """Whether a recipe may give the chance that it acts."""
        return self.slot in ("crossover", "mutation")

    @property
    def reference(self) -> dict[str, str]:
        """The keys by which a recipe means this part and no other."""
        if not self.contested:
            return {"part": self.name}
        if self.supplier == BUILT_IN:
            return {"part": f"{BUILT_IN}:{self.name}"}
        # The name stays as its owner wrote it, however many parts come to share it.
        return {"part": self.name, "from": self.supplier}

    def fits(self, subject: object) -> bool:
        """Whether it is meant for this encoding or, if it is an encoding, for this problem."""
        return isinstance(subject, getattr(self.factory, "suits", object))

    def remoteness(self, problem: object) -> int:
        """For an encoding that fits: how far above the problem's class is the one that it is marked for."""
        lineage = type(problem).__mro__
        marked = [kind for kind in getattr(self.factory, "suits", ()) if isinstance(problem, kind)]
        steps = [lineage.index(kind) if kind in lineage else len(lineage) for kind in marked]
        return min(steps, default=len(lineage) + 1)

    def __str__(self) -> str:
        return f'{self.slot} "{self.name}" (from {self.supplier})'


@attrs.frozen
class Entry:
    """A part in a recipe, with a value for each of its parameters."""

    part: Part
    values: Mapping[str, Any]
    rate: float = 1.0
    optional: bool = False
    objectives: str = ""

    @classmethod
    def checked(cls, part: Part, given: Mapping[str, Any]) -> "Entry":
        """The entry for a recipe's table, with defaults for whatever it leaves out."""
        if reserved := part.parameters.keys() & {"part", "rate", "optional"}:
            raise PluginError(f'{part} has a parameter "{min(reserved)}", which recipes reserve. Rename it.')
        of_recipes = [_OBJECTIVES, _OPTIONAL, *[RATE] * part.has_rate]
        known = {one.name: one for one in of_recipes} | part.parameters
        for name in given.keys() - known:
            raise RecipeError(f'{part} has no parameter "{name}". {nearest(name, known)}')
        values = {one.name: one.default for one in part.parameters.values() if not one.made}
        values |= {name: known[name].checked(value, part) for name, value in given.items()}
        for name in (name for name, value in values.items() if value is REQUIRED):
            raise RecipeError(f'{part} needs a value for "{name}". Give one in the recipe.')
        uses = {name: values.pop(name) for name in values.keys() - part.parameters}
        entry = cls(part, values, **uses)
        entry.build()  # A class that checks its own values objects now, rather than on a worker.
        return entry

    @property
    def held(self) -> "dict[str, Entry]":
        """The values that are parts themselves."""
        return {name: value for name, value in self.values.items() if isinstance(value, Entry)}

    def serves(self, member: Member) -> bool:
        """Whether it is meant for as many objectives as this member has."""
        return self.objectives in ("", "several" if member.objectives[1:] else "one")

    def build(self) -> Any:
        """A new callable, ready for its slot, that shares no list, dict, set or array with any other."""
        factory = self.part.factory
        if not self.part.is_class:
            return self.copied(factory)
        values = {k: self.copied(v) if isinstance(v, _MUTABLE) else v for k, v in self.values.items()}
        values |= {name: entry.build() for name, entry in self.held.items()}
        try:
            return factory(**values)
        except (TypeError, ValueError) as error:
            raise RecipeError(f"{self.part}: {error.args[0] if error.args else repr(error)}") from error
        except Exception as error:
            raise PluginError(f"{self.part} cannot be made: {failure(error)}") from error

    def copied(self, held: T) -> T:
        """A deep copy of something that the part holds. Classes and functions are their own copies."""
        advice = "Each island needs its own copy, so keep files and locks outside the part."
        with blaming(f"{self.part} holds something that cannot be copied", advice):
            return held if inspect.isroutine(held) else copy.deepcopy(held)

    def refusal(self, encoding: object) -> str | None:
        """Why the part cannot work with this encoding, if it cannot."""
        if not self.part.fits(encoding):
            wanted = " or ".join(kind.__name__ for kind in self.part.factory.suits)
            return f"it needs a {wanted}, which {type(encoding).__name__} is not. Choose another part."
        for name, entry in self.held.items():
            if reason := entry.refusal(encoding):
                return f'its {name} is "{entry.part.name}", and {reason}'
        refusal = getattr(self.build(), "refusal", None)
        with blaming(f"{self.part} failed"):
            return refusal(encoding) if refusal else None

    def as_table(self) -> dict[str, Any]:
        """The entry as a recipe writes it, less any default that TOML cannot hold, such as None."""
        table: dict[str, Any] = {**self.part.reference}
        table |= {"rate": self.rate} if self.part.has_rate else {}
        table |= {name: use for name in ("optional", "objectives") if (use := getattr(self, name))}
        for name, value in self.values.items():
            if value is not self.part.parameters[name].default or _is_plain(value):
                table[name] = plain(value)
        return table


def plain(value: Any) -> Any:
    """A value as JSON can hold it. One that it cannot is recorded by its name or its repr."""
    if isinstance(value, Entry):
        return value.as_table()
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    return value if isinstance(value, str | int | float | None) else getattr(value, "__name__", repr(value))


def _is_plain(value: object) -> bool:
    if isinstance(value, list | tuple):
        return all(map(_is_plain, value))
    return type(value) in (str, int, float, bool)
