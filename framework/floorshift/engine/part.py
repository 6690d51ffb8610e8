"""A part as a plugin offers it, and as a recipe uses it."""

import inspect
import re
import reprlib
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, TypeVar

import attrs
import numpy as np

from floorshift.engine.errors import PluginError, RecipeError
from floorshift.engine.hints import failure, nearest
from floorshift.engine.parameters import REQUIRED, Parameter, parameters_of

F = TypeVar("F")

RATE = Parameter("rate", 1.0, float, "The chance of applying the part.", least=0, most=1)
OPTIONAL = Parameter("optional", False, bool, "Leave the part out where it does not suit the problem.")


def suits(*kinds: type) -> Callable[[F], F]:
    """Mark a part as working only on encodings of these types, or an encoding only on such problems."""

    def mark(part: F) -> F:
        part.suits = kinds  # type: ignore[attr-defined]
        return part

    return mark


@attrs.frozen
class Part:
    """A class or function that a plugin offers for a slot."""

    slot: str
    name: str
    supplier: str
    factory: Callable[..., Any]

    @classmethod
    def unregistered(cls, slot: str, factory: Callable[..., Any]) -> "Part":
        """A class or function written straight into a recipe. `HoldLayout` is named "hold-layout"."""
        words = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z0-9]+", getattr(factory, "__name__", "part"))
        return cls(slot, "-".join(words).lower(), factory.__module__, factory)

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """The part's own parameters."""
        return parameters_of(self.factory)

    @property
    def summary(self) -> str:
        """The first line of its docstring."""
        return inspect.cleandoc(self.factory.__doc__ or "").partition("\n")[0]

    def fits(self, subject: object) -> bool:
        """Whether it is meant for this encoding or, if it is an encoding, for this problem."""
        return isinstance(subject, getattr(self.factory, "suits", object))

    def __str__(self) -> str:
        return f'{self.slot} "{self.name}" (from {self.supplier})'


@attrs.frozen
class Entry:
    """A part in a recipe, with a value for each of its parameters."""

    part: Part
    values: Mapping[str, Any]
    rate: float = 1.0
    optional: bool = False

    @classmethod
    def checked(cls, part: Part, given: Mapping[str, Any]) -> "Entry":
        """The entry for a recipe's table, with defaults for whatever it leaves out."""
        if reserved := part.parameters.keys() & {"part", RATE.name, OPTIONAL.name}:
            raise PluginError(f'{part} has a parameter "{min(reserved)}", which recipes reserve. Rename it.')
        known = {**part.parameters, OPTIONAL.name: OPTIONAL}
        if part.slot in ("crossover", "mutation"):
            known[RATE.name] = RATE
        values = {
            name: value.item() if isinstance(value, np.generic) else value for name, value in given.items()
        }
        for name, value in values.items():
            if name not in known:
                raise RecipeError(f'{part} has no parameter "{name}". {nearest(name, known)}')
            if wanted := known[name].objection(value):
                raise RecipeError(f"{part}: {name} is {reprlib.repr(value)}. Give {wanted}.")
        if missing := [
            p.name for p in part.parameters.values() if p.default is REQUIRED and p.name not in values
        ]:
            raise RecipeError(f'{part} needs a value for "{missing[0]}". Give one in the recipe.')
        rate, optional = values.pop(RATE.name, 1.0), values.pop(OPTIONAL.name, False)
        instance = cls(part, values).build()
        defaults = {name: getattr(instance, name, known[name].default) for name in part.parameters}
        return cls(part, defaults | values, rate, optional)

    def build(self) -> Any:
        """A new callable, ready for its slot."""
        if not isinstance(self.part.factory, type):
            return self.part.factory
        try:
            return self.part.factory(**self.values)
        except (TypeError, ValueError) as error:
            raise RecipeError(f"{self.part}: {error.args[0] if error.args else error!r}") from error
        except Exception as error:
            raise PluginError(f"{self.part} cannot be made: {failure(error)}") from error

    def refusal(self, encoding: object) -> str | None:
        """Why the part cannot work with this encoding, if it cannot."""
        if not self.part.fits(encoding):
            wanted = " or ".join(kind.__name__ for kind in self.part.factory.suits)  # type: ignore[attr-defined]
            return f"it needs a {wanted}, which {type(encoding).__name__} is not. Choose another part."
        refusal = getattr(self.build(), "refusal", None)
        try:
            return refusal(encoding) if refusal else None
        except Exception as error:
            raise PluginError(f"{self.part} failed: {failure(error)}") from error

    def as_table(self) -> dict[str, Any]:
        """The entry as a recipe writes it. TOML has no null, so a None is left to the default."""
        table: dict[str, Any] = {"part": self.part.name}
        if self.part.slot in ("crossover", "mutation"):
            table["rate"] = self.rate
        if self.optional:
            table["optional"] = True
        return table | {name: plain(value) for name, value in self.values.items() if value is not None}


def plain(value: Any) -> Any:
    """A value as JSON and TOML can hold it. One that they cannot is recorded by its repr."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    return value if isinstance(value, str | int | float | None) else repr(value)
