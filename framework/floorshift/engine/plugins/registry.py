"""The parts and recipes that the plugins offer, by name."""

import inspect
import reprlib
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import attrs
import pluggy

from floorshift.engine import hooks
from floorshift.engine.errors import PluginError, PluginWarning, RecipeError
from floorshift.engine.hints import failure, nearest
from floorshift.engine.plugins import sources
from floorshift.engine.plugins.events import Events, new_manager
from floorshift.engine.plugins.part import BUILT_IN, Entry, Part
from floorshift.engine.plugins.sources import Source
from floorshift.engine.recipe import SLOTS

_HOOKS = [name for name in vars(hooks) if name.startswith("floorshift_")]


@attrs.frozen
class NamedRecipe:
    """A recipe that a plugin offers: a mapping, or the path of a TOML file."""

    name: str
    supplier: str
    content: Any


Offered = TypeVar("Offered", Part, NamedRecipe)


class Registry:
    """Everything offered by the installed plugins and by these: files, module names or objects.

    An installed plugin that is broken is left out, with a `PluginWarning`. One of `plugins` that is broken
    raises `PluginError`.

    A name means a plugin's part or recipe if one has it, and else the built-in, so that no new built-in can
    break a plugin. "supplier:name" means that supplier's. If two plugins claim a name, using it is an error.
    """

    def __init__(self, plugins: Iterable[object] = ()) -> None:
        self.sources: list[Source] = []
        self.parts: list[Part] = []
        self.recipes: list[NamedRecipe] = []
        self._observed: dict[Source, set[str]] = {}
        self._manager = new_manager()
        found, failures = sources.installed()
        failures = list(failures)
        for source in found:
            try:
                self._add(source)
            except PluginError as error:
                failures.append(f"{error} It is left out.")
        for message in failures:
            warnings.warn(message, PluginWarning, stacklevel=2)
        self.given = [sources.load(plugin) for plugin in plugins]
        for source in self.given:
            self._add(source)
        claims = Counter((part.slot, part.name) for part in self.parts)
        self.parts = [
            attrs.evolve(p, contested=True) if claims[p.slot, p.name] > 1 else p for p in self.parts
        ]

    def part(self, slot: str, name: str) -> Part:
        """The part of this name for this slot."""
        elsewhere = _claims(name, self.parts)
        if elsewhere and all(part.slot != slot for part in elsewhere):
            raise RecipeError(f"{elsewhere[0]} is not a part for {slot}. Move it to its own slot.")
        return _only(slot, name, self.offered(slot))

    def offered(self, slot: str) -> list[Part]:
        """The parts for a slot."""
        return [part for part in self.parts if part.slot == slot]

    def meant(self, slot: str, table: Mapping[str, Any]) -> Part:
        """The part that a recipe's table means: by name, or as the class, instance or function itself."""
        named = table["part"]
        if isinstance(named, str):
            return self.part(slot, f"{table['from']}:{named}" if "from" in table else named)
        if not callable(named):
            raise RecipeError(f"The {slot} is {reprlib.repr(named)}. Give the name of a part.")
        return self.adopt(slot, named)

    def entry(self, slot: str, table: Mapping[str, Any]) -> Entry:
        """That part, with the table's values checked."""
        values = {name: value for name, value in table.items() if name not in ("part", "from")}
        part = self.meant(slot, table)
        for name, given in values.items():
            if name in part.parameters and (inner := part.parameters[name].slot) and given is not None:
                held = given if isinstance(given, Mapping) else {"part": given}
                if "part" not in held or held.get("rate", 1) != 1:
                    raise RecipeError(
                        f'{part}: {name} is {given}. Give a {inner}: part = "NAME", with no rate.'
                    )
                values[name] = self.entry(inner, held)
        return Entry.checked(part, values)

    def adopt(self, slot: str, factory: Callable[..., Any]) -> Part:
        """The part for a class, instance or function, under the name that a plugin gives it if one does."""
        offered = self.offered(slot)
        if registered := [part for part in offered if part.factory is factory]:
            return registered[0]
        part = Part.unregistered(slot, factory)
        return attrs.evolve(part, contested=any(other.name == part.name for other in offered))

    def spelling(self, slot: str, name: str, built_in: bool) -> str:
        """The shortest name for the part that a recipe, built in or not, calls so."""
        bare = name.removeprefix(f"{BUILT_IN}:")
        ours = [part for part in self.offered(slot) if (part.supplier, part.name) == (BUILT_IN, bare)]
        return ours[0].reference["part"] if ours and (built_in or bare != name) else name

    def recipe(self, name: str) -> NamedRecipe:
        """The recipe of this name."""
        return _only("recipe", name, self.recipes)

    def is_built_in(self, recipe: object) -> bool:
        """Whether this is the name of a recipe that ships."""
        claims = _claims(recipe, self.recipes) if isinstance(recipe, str) else []
        return [claim.supplier for claim in claims] == [BUILT_IN]

    def clashes(self) -> list[str]:
        """A message for each name that several plugins claim."""
        claims: dict[tuple[str, str], list[str]] = {}
        kinds = [*(part.slot for part in self.parts), *["recipe"] * len(self.recipes)]
        offers: list[Part | NamedRecipe] = [*self.parts, *self.recipes]
        for kind, offer in zip(kinds, offers, strict=True):
            if offer.supplier != BUILT_IN:
                claims.setdefault((kind, offer.name), []).append(offer.supplier)
        return [_clash(*claimed, suppliers) for claimed, suppliers in claims.items() if suppliers[1:]]

    def events(self, names: Iterable[str]) -> Events:
        """The plugins that observe any of these events."""
        wanted = {f"floorshift_{name}" for name in names}
        return Events(source for source in self.sources if self._observed[source] & wanted)

    def _add(self, source: Source) -> None:
        """Take all that a plugin offers, or nothing. Each is registered alone, so each fault has an owner."""
        if any(source.plugin is other.plugin for other in self.sources):
            return
        holder = source.hooks()
        who = f"The plugin {source.supplier}"
        try:
            implemented = self._register(holder, who)
            offers = {kind: self._offer(kind, who) for kind in (*SLOTS, "recipes")}
        finally:
            if self._manager.is_registered(holder):
                self._manager.unregister(holder)
        self.sources.append(source)
        self._observed[source] = implemented
        self.recipes += [NamedRecipe(name, source.supplier, r) for name, r in offers.pop("recipes").items()]
        self.parts += [
            Part(slot, name, source.supplier, f) for slot in SLOTS for name, f in offers[slot].items()
        ]

    def _register(self, holder: object, who: str) -> set[str]:
        for name, found in vars(holder).items():
            if inspect.isroutine(found) and not hasattr(found, "floorshift_impl"):
                raise PluginError(f"{who} has {name} without @floorshift.hookimpl. Add that line above it.")
        try:
            self._manager.register(holder)
        except pluggy.PluginValidationError as error:
            raise PluginError(
                f"{who} has a hook with the wrong arguments: {' '.join(str(error).split())}."
            ) from None
        callers = self._manager.get_hookcallers(holder) or []
        for caller in callers:
            if not caller.has_spec() and not all(hook.optionalhook for hook in caller.get_hookimpls()):
                raise PluginError(
                    f'{who} has the unknown hook "{caller.name}". {nearest(caller.name, _HOOKS)}'
                )
        if not callers:
            raise PluginError(
                f"{who} has no hooks. Mark a function such as floorshift_mutation with @floorshift.hookimpl."
            )
        return {caller.name for caller in callers}

    def _offer(self, kind: str, who: str) -> dict[str, Any]:
        try:
            answers = getattr(self._manager.hook, f"floorshift_{kind}")()
        except (Exception, SystemExit) as error:
            raise PluginError(f"{who} failed in floorshift_{kind}: {failure(error)}.") from error
        for answer in answers:
            if not isinstance(answer, Mapping) or not all(isinstance(name, str) for name in answer):
                raise PluginError(f"{who} returned {answer!r} from floorshift_{kind}. Return a dict by name.")
            for name, part in answer.items():
                if kind in SLOTS and not callable(part):
                    raise PluginError(
                        f'{who} offers {part!r} as the {kind} "{name}". Offer a class or a function.'
                    )
        return {name: item for answer in answers for name, item in answer.items()}


def _claims(name: str, offered: list[Offered]) -> list[Offered]:
    """All that a name could mean."""
    claims = [item for item in offered if item.name == name]
    claims = [item for item in claims if item.supplier != BUILT_IN] or claims
    return claims or [item for item in offered if f"{item.supplier}:{item.name}" == name]


def _only(kind: str, name: str, offered: list[Offered]) -> Offered:
    claims = _claims(name, offered)
    supplier, _, bare = name.rpartition(":")
    if not claims and supplier and supplier != BUILT_IN:
        raise RecipeError(f'There is no {kind} "{bare}" from {supplier}. Load that plugin.')
    if not claims:
        advice = nearest(bare, sorted({item.name for item in offered}))
        if kind == "encoding":
            advice += " Or name none, and one that suits the problem is chosen."
        raise RecipeError(f'There is no {kind} "{name}". {advice}')
    if len(claims) > 1:
        raise PluginError(_clash(kind, name, [item.supplier for item in claims]))
    return claims[0]


def _clash(kind: str, name: str, suppliers: list[str]) -> str:
    return (
        f'The {kind} "{name}" is claimed by {" and ".join(suppliers)}. '
        f'Say which, as in "{suppliers[0]}:{name}", or leave one out.'
    )
