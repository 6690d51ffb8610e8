"""A part as a plugin offers it, and as a recipe uses it."""

import collections
import copy
import inspect
import re
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, Literal, TypeVar

import attrs
import numpy as np

from floorshift.engine.errors import PluginError, RecipeError
from floorshift.engine.hints import failure, nearest
from floorshift.engine.member import Member
from floorshift.engine.plugins.parameters import REQUIRED, Parameter, parameters_of

F = TypeVar("F")

BUILT_IN = "floorshift"
"""The supplier of the parts and recipes that ship."""

_MUTABLE = (list, dict, set, collections.deque, np.ndarray)

RATE = Parameter("rate", 1.0, float, "The chance of applying the part.", least=0, most=1)
OPTIONAL = Parameter("optional", False, bool, "Leave the part out where it does not suit the problem.")
_OBJECTIVES = Parameter(
    "objectives", "", Literal["one", "several"], "Use the part only if the cost has so many."
)


def suits(*kinds: type) -> Callable[[F], F]:
    """Mark a part as working only on encodings of these types, or an encoding only on such problems."""

    def mark(part: F) -> F:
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
    factory: Callable[..., Any]
    contested: bool = False
    """Whether another supplier has a part of this name for this slot."""

    @classmethod
    def unregistered(cls, slot: str, factory: Callable[..., Any]) -> "Part":
        """A class, instance or function written straight into a recipe."""
        return cls(slot, name_of(factory), getattr(factory, "__module__", type(factory).__module__), factory)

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
    def reference(self) -> dict[str, str]:
        """The keys by which a recipe means this part and no other."""
        if not self.contested:
            return {"part": self.name}
        if self.supplier == BUILT_IN:
            return {"part": f"{BUILT_IN}:{self.name}"}
        # The name stays as its owner wrote it, however many parts come to share it.
        return {"part": self.name, "from": self.supplier}

    @property
    def summary(self) -> str:
        """The first line of its docstring."""
        return inspect.cleandoc(self.factory.__doc__ or "").partition("\n")[0]

    def fits(self, subject: object) -> bool:
        """Whether it is meant for this encoding or, if it is an encoding, for this problem."""
        return isinstance(subject, getattr(self.factory, "suits", object))

    def remoteness(self, problem: object) -> int:
        """For an encoding that fits: how far above the problem's class is the one that it is marked for."""
        lineage = type(problem).__mro__
        marked = getattr(self.factory, "suits", ())
        steps = (
            lineage.index(kind) if kind in lineage else len(lineage)
            for kind in marked
            if isinstance(problem, kind)
        )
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
        if reserved := part.parameters.keys() & {"part", RATE.name, OPTIONAL.name}:
            raise PluginError(f'{part} has a parameter "{min(reserved)}", which recipes reserve. Rename it.')
        known = {_OBJECTIVES.name: _OBJECTIVES, **part.parameters, OPTIONAL.name: OPTIONAL}
        if part.slot in ("crossover", "mutation"):
            known[RATE.name] = RATE
        for name in given.keys() - known:
            raise RecipeError(f'{part} has no parameter "{name}". {nearest(name, known)}')
        values = {name: known[name].checked(value, part) for name, value in given.items()}
        rate = values.pop(RATE.name, 1.0)
        optional = values.pop(OPTIONAL.name, False)
        objectives = "" if _OBJECTIVES.name in part.parameters else values.pop(_OBJECTIVES.name, "")
        defaults = {p.name: p.default for p in part.parameters.values() if not p.made}
        for name, value in (defaults | values).items():
            if value is REQUIRED:
                raise RecipeError(f'{part} needs a value for "{name}". Give one in the recipe.')
        entry = cls(part, defaults | values, rate, optional, objectives)
        entry.build()  # A class that checks its own values objects now, rather than on a worker.
        return entry

    @property
    def held(self) -> "dict[str, Entry]":
        """The values that are parts themselves."""
        return {name: value for name, value in self.values.items() if isinstance(value, Entry)}

    @property
    def family(self) -> "list[Entry]":
        """The entry and all that it holds, however deep."""
        return [self, *(entry for held in self.held.values() for entry in held.family)]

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

    def copied(self, held: F) -> F:
        """A deep copy of something that the part holds. Classes and functions are their own copies."""
        try:
            return held if inspect.isroutine(held) else copy.deepcopy(held)
        except Exception as error:
            raise PluginError(
                f"{self.part} holds something that cannot be copied: {failure(error)}. "
                "Each island needs its own copy, so keep files and locks outside the part."
            ) from error

    def refusal(self, encoding: object) -> str | None:
        """Why the part cannot work with this encoding, if it cannot."""
        if not self.part.fits(encoding):
            wanted = " or ".join(kind.__name__ for kind in self.part.factory.suits)  # type: ignore[attr-defined]
            return f"it needs a {wanted}, which {type(encoding).__name__} is not. Choose another part."
        for name, entry in self.held.items():
            if reason := entry.refusal(encoding):
                return f'its {name} is "{entry.part.name}", and {reason}'
        refusal = getattr(self.build(), "refusal", None)
        try:
            return refusal(encoding) if refusal else None
        except Exception as error:
            raise PluginError(f"{self.part} failed: {failure(error)}") from error

    def as_table(self) -> dict[str, Any]:
        """The entry as a recipe writes it, less any default that TOML cannot hold, such as None."""
        table: dict[str, Any] = {**self.part.reference}
        if self.part.slot in ("crossover", "mutation"):
            table["rate"] = self.rate
        if self.optional:
            table["optional"] = True
        if self.objectives:
            table["objectives"] = self.objectives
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
