"""The parts and recipes that the plugins offer, by name."""

import reprlib
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from floorshift.engine.errors import PluginError, PluginWarning, RecipeError, nearest
from floorshift.engine.plugins import sources
from floorshift.engine.plugins.part import BUILT_IN, Entry, Part, name_of
from floorshift.engine.plugins.sources import ISLAND_EVENTS, Source
from floorshift.engine.recipe import SLOTS


class Registry:
    """Everything offered by the installed plugins and by these: files, module names or objects.

    An installed plugin that is broken is left out, with a `PluginWarning`. One of `plugins` that is broken
    raises `PluginError`. A recipe is held as a part of the slot "recipe", with its keys or path as `factory`.

    A name means a plugin's part or recipe if one has it, and else the built-in, so that no new built-in can
    break a plugin. "supplier:name" means that supplier's. If two plugins claim a name, using it is an error.
    """

    def __init__(self, plugins: Iterable[object] = ()) -> None:
        self.sources: list[Source] = []
        self._offers: list[Part] = []
        found, failures = sources.installed()
        for message in failures:
            warnings.warn(message, PluginWarning, stacklevel=2)
        for point, source in found:
            try:
                self._add(source, *point.split(".", 1))
            except PluginError as error:
                warnings.warn(f"{error} It is left out.", PluginWarning, stacklevel=2)
        self.given = [sources.load(plugin) for plugin in plugins]
        for source in self.given:
            self._add(source)
        claims = Counter((part.slot, part.name) for part in self._offers)
        self._offers = [attrs.evolve(p, contested=claims[p.slot, p.name] > 1) for p in self._offers]
        self.parts = [part for part in self._offers if part.slot in SLOTS]
        self.watchers = tuple(source for source in self.sources if source.callers.keys() & ISLAND_EVENTS)
        """The plugins that hear what happens on an island, and so must go with it to a worker."""

    def offered(self, slot: str) -> list[Part]:
        """The parts for a slot."""
        return [part for part in self._offers if part.slot == slot]

    def part(self, slot: str, name: str) -> Part:
        """The part of this name for this slot."""
        claims = _claims(name, self.offered(slot))
        if claims[1:]:
            raise PluginError(_clash(claims))
        if claims:
            return claims[0]
        if slot in SLOTS and (elsewhere := _claims(name, self.parts)):
            raise RecipeError(f"{elsewhere[0]} is not a part for {slot}. Move it to its own slot.")
        supplier, _, bare = name.rpartition(":")
        if supplier not in ("", BUILT_IN):
            raise RecipeError(f'There is no {slot} "{bare}" from {supplier}. Load that plugin.')
        advice = nearest(bare, sorted({part.name for part in self.offered(slot)}))
        advice += " Or name none, and one that suits the problem is chosen." * (slot == "encoding")
        raise RecipeError(f'There is no {slot} "{name}". {advice}')

    def meant(self, slot: str, table: Mapping[str, Any]) -> Part:
        """The part that a recipe's table means: by name, or as the class, instance or function itself."""
        named = table["part"]
        if isinstance(named, str):
            return self.part(slot, f"{table['from']}:{named}" if "from" in table else named)
        if not callable(named):
            raise RecipeError(f"The {slot} is {reprlib.repr(named)}. Give the name of a part.")
        offered = self.offered(slot)
        is_contested = any(part.name == name_of(named) for part in offered)
        supplier = getattr(named, "__module__", type(named).__module__)
        unregistered = Part(slot, name_of(named), supplier, named, is_contested)
        return next((part for part in offered if part.factory is named), unregistered)

    def entry(self, slot: str, table: Mapping[str, Any]) -> Entry:
        """That part, with the table's values checked."""
        values = {name: value for name, value in table.items() if name not in ("part", "from")}
        part = self.meant(slot, table)
        for name, given in values.items():
            if name in part.parameters and (inner := part.parameters[name].slot) and given is not None:
                held = given if isinstance(given, Mapping) else {"part": given}
                if "part" not in held or held.get("rate", 1) != 1:
                    advice = f'Give a {inner}: part = "NAME", with no rate.'
                    raise RecipeError(f"{part}: {name} is {given}. {advice}")
                values[name] = self.entry(inner, held)
        return Entry.checked(part, values)

    def spelling(self, slot: str, name: str, built_in: bool) -> str:
        """The shortest name for the part that a recipe, built in or not, calls so."""
        bare = name.removeprefix(f"{BUILT_IN}:")
        ours = [part for part in self.offered(slot) if (part.supplier, part.name) == (BUILT_IN, bare)]
        return ours[0].reference["part"] if ours and (built_in or bare != name) else name

    def is_built_in(self, recipe: object) -> bool:
        """Whether this is the name of a recipe that ships."""
        claims = _claims(recipe, self.offered("recipe")) if isinstance(recipe, str) else []
        return [claim.supplier for claim in claims] == [BUILT_IN]

    def clashes(self) -> list[str]:
        """A message for each name that several plugins claim."""
        claimed = (_claims(part.name, self.offered(part.slot)) for part in self._offers if part.contested)
        return [*dict.fromkeys(_clash(claims) for claims in claimed if claims[1:])]

    def _add(self, source: Source, slot: str = "", name: str = "") -> None:
        """Take all that a plugin offers, or nothing. An entry point "SLOT.NAME" may be the part itself."""
        if slot in SLOTS and name and callable(source.plugin):
            self._offers.append(Part(slot, name, source.supplier, source.plugin))
        elif all(source.plugin is not other.plugin for other in self.sources):
            offers = source.offers()
            self._offers += [Part(kind, name, source.supplier, item) for kind, name, item in offers]
            self.sources.append(source)


def _claims(name: str, offered: list[Part]) -> list[Part]:
    """All that a name could mean."""
    claims = [part for part in offered if part.name == name]
    claims = [part for part in claims if part.supplier != BUILT_IN] or claims
    return claims or [part for part in offered if f"{part.supplier}:{part.name}" == name]


def _clash(claims: list[Part]) -> str:
    first = claims[0]
    return (
        f'The {first.slot} "{first.name}" is claimed by {" and ".join(part.supplier for part in claims)}. '
        f'Say which, as in "{first.supplier}:{first.name}", or leave one out.'
    )
