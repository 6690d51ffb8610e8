"""How a key of a problem is declared, once, for everything that needs to know of it.

A key is a method under `@key(...)`. It is handed what was given, and returns the checked attribute:

    @key(
        limit=lambda problem: limit_on_count(problem.max_moves, problem.move_costs.shape),
        setting="max(imum)? moves",
        option=Option(int, "N", "Moves", label="Most moves"),
    )
    def max_moves(self, given: int | None = None) -> int | None:
        '''The most moves in the whole plan.'''
        return None if given is None else fields.count("max_moves", given, positive=False)

Its argument has the type and the default of the constructor's keyword, and its docstring goes into the
reference. Keys are checked in the order in which they are declared, so each can use those above it.
"""

import enum
import inspect
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Generic, Self, TypeVar, overload

import attrs

from floorshift.layout import fields
from floorshift.layout.rules import Limit

Value = TypeVar("Value")
OfProblem = Callable[[Any], Any]

_GATHERING = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)


class Rule(enum.Enum):
    """What a rule limits."""

    PLACES = enum.auto()
    SPACING = enum.auto()
    MOVES = enum.auto()


@attrs.frozen
class Option:
    """A value that is given beside the files: a keyword of `read`, and so a flag of the commands."""

    kind: Any
    """The flag's type: str, int, float, bool or list[str]."""
    metavar: str | None
    panel: str
    """Where `--help` lists it."""
    help: str = ""
    """By default, the key's docstring."""
    name: str = ""
    """By default, the key's name."""
    check: Callable[[str, Any], object] | None = None
    """Takes the name and what was given. By default, a number must be zero or more."""
    label: str = ""
    """What the editor calls it. With none, it cannot be typed there."""
    hint: str = ""
    """What the editor shows while it is blank."""

    def checked(self, name: str, given: object) -> object:
        """The value, from any of the forms in which it may be given."""
        if self.check:
            return self.check(name, given)
        if self.kind is int:
            return fields.count(name, given, positive=False)
        if self.kind is float:
            return fields.number(name, given)
        return bool(given) if self.kind is bool else fields.name(name, given)


class Key(Generic[Value]):
    """One key of a problem. `key` says what the arguments are."""

    def __init__(
        self,
        check: Callable[..., Value],
        written: OfProblem | None,
        one_period: OfProblem | None,
        rule: Rule | None,
        limit: Callable[[Any], Limit] | None,
        column: str,
        setting: str,
        option: Option | None,
    ) -> None:
        self.name = check.__name__
        self.__doc__ = inspect.getdoc(check) or ""
        self.check = check
        self.written = written or (lambda problem: getattr(problem, self.name))
        self.one_period = one_period
        self.rule = Rule.MOVES if limit else rule
        self.limit = limit
        self.column = column
        self.setting = setting
        self.option = option and attrs.evolve(
            option, name=option.name or self.name, help=option.help or self.__doc__
        )
        _, given = inspect.signature(check).parameters.values()
        self.parameter = given.replace(name=self.name, kind=given.KEYWORD_ONLY)

    @property
    def heading(self) -> str:
        """Its name among a table's settings."""
        return self.name.replace("_", " ")

    @overload
    def __get__(self, problem: None, kind: type) -> Self: ...
    @overload
    def __get__(self, problem: object, kind: type) -> Value: ...
    def __get__(self, problem: object, kind: type) -> Self | Value:
        """Once a problem has the attribute, Python no longer asks here."""
        if problem is None:
            return self
        raise AttributeError(f'"{self.name}" is used before it has been checked.')

    def __repr__(self) -> str:
        return f"<key {self.name}>"


def key(
    *,
    written: OfProblem | None = None,
    one_period: OfProblem | None = None,
    rule: Rule | None = None,
    limit: Callable[[Any], Limit] | None = None,
    column: str = "",
    setting: str = "",
    option: Option | None = None,
) -> Callable[[Callable[..., Value]], Key[Value]]:
    """Declare a key.

    written: gives what a problem's file holds, if not the attribute. None or nothing leaves the key out.
    one_period: gives its value once the problem's periods are added up into one, if that differs.
    rule: what it limits, if it is a rule on places or on spacing.
    limit: gives its `Limit`, if it is a rule on moves. The formula and every search then keep to it.
    column: its heading in a written table of departments, if it is a number for each.
    setting: a pattern for its names among a table's settings, if it is one number. The reader of tables
        looks for each key that has one, and so names none of them itself.
    option: the keyword of `read`, the flag and the editor's setting that override the files.
    """
    return lambda check: Key(check, written, one_period, rule, limit, column, setting, option)


class _Signature:
    """Makes `help` and `inspect` show each key as an argument of the class."""

    def __get__(self, problem: object, kind: type["Keyed"]) -> inspect.Signature:
        return inspect.Signature(sorted(_arguments(kind).values(), key=lambda argument: argument.kind))


class Keyed:
    """A class whose constructor takes the keys that it and its parents declare."""

    _keys: ClassVar[Mapping[str, Key[Any]]] = {}
    __signature__ = _Signature()

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        if own := {name: one for name, one in vars(cls).items() if isinstance(one, Key)}:
            cls._keys = {**cls._keys, **own}

    def __init__(self, **given: Any) -> None:
        try:
            arguments = inspect.Signature([one.parameter for one in self._keys.values()]).bind(**given)
        except TypeError as error:
            raise TypeError(f"{type(self).__name__}() {error}") from None
        arguments.apply_defaults()
        # For a check that depends on whether a later key is given.
        self._given = arguments.arguments
        for name, declared in self._keys.items():
            setattr(self, name, declared.check(self, self._given[name]))
        del self._given


def is_given(value: object) -> bool:
    """Whether a key holds anything. A limit of 0 is something."""
    return bool(value) if isinstance(value, list | tuple | dict) else value is not None


def _arguments(kind: type[Keyed]) -> dict[str, inspect.Parameter]:
    """Those of a class's own constructor, and of its parents as far as it passes `**keys` on to them."""
    found: dict[str, inspect.Parameter] = {}
    for owner in kind.__mro__[: kind.__mro__.index(Keyed)]:
        if "__init__" not in vars(owner):
            continue
        _, *arguments = inspect.signature(vars(owner)["__init__"]).parameters.values()
        named = [one for one in arguments if one.kind not in _GATHERING]
        is_parent = bool(found)
        for one in named:
            found.setdefault(one.name, one.replace(kind=one.KEYWORD_ONLY) if is_parent else one)
        if len(named) == len(arguments):
            return found
    return {name: one.parameter for name, one in kind._keys.items() if name not in found} | found
