"""Choose the encoding for a problem, and build it."""

import itertools
from collections.abc import Iterator
from typing import cast

import attrs

from floorshift.engine.encoding import Encoding
from floorshift.engine.errors import PluginError, RecipeError, UnsuitableError
from floorshift.engine.hints import failure
from floorshift.engine.plugins.memory import same
from floorshift.engine.plugins.part import BUILT_IN, Entry, Part
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipe import Table


def candidates(
    recipe: Table, members: list[Table], problem: object, registry: Registry, built_in: bool
) -> Iterator[Entry]:
    """The encodings to try, in order: the one that the recipe insists on, or else all meant for the problem.

    `members` are the recipes of its portfolio, or itself. `built_in` is whether it is one that ships.
    """
    kind = type(problem).__name__
    tables = _named(recipe, members)
    if tables[1:]:
        raise RecipeError("The recipe has several encodings. Give one.")
    named = registry.entry("encoding", tables[0]) if tables else None
    if named and not named.optional:
        if not named.part.fits(problem):
            raise UnsuitableError(f"{named.part} does not suit a {kind}. Choose another, or name none.")
        yield named
        return
    fitting = [part for part in registry.offered("encoding") if part.fits(problem)]
    preferred = [attrs.evolve(named, optional=False)] if named and named.part.fits(problem) else []
    if not (fitting or preferred):
        raise RecipeError(
            f"No encoding suits a {kind}. Add a plugin that offers one. Tables become a problem through "
            "floorshift.read, and a cost function through floorshift.spaces."
        )
    if preferred and preferred[0].part.supplier != BUILT_IN:
        yield preferred.pop()

    def rank(part: Part) -> tuple[int, bool]:
        """The one marked for the nearest class wins. In a tie, ours serves our recipes, and theirs theirs."""
        return part.remoteness(problem), (part.supplier == BUILT_IN) != built_in

    for _, group in itertools.groupby(sorted(fitting, key=rank), rank):
        equals = sorted(group, key=lambda part: part.name)
        if equals[0].supplier == BUILT_IN:
            yield from preferred
            yield from (Entry.checked(part, {}) for part in equals)
            return
        if not equals[1:]:
            yield Entry.checked(equals[0], {})
        elif all(part.supplier != BUILT_IN for part in fitting):
            raise RecipeError(f"{' and '.join(map(str, equals))} all suit a {kind}. Name one in the recipe.")


def build_encoding(entry: Entry, problem: object) -> Encoding:
    """The encoding that an entry gives for a problem."""
    try:
        encoding = entry.build()(problem)
    except UnsuitableError as error:
        raise UnsuitableError(f"{entry.part} does not suit this problem: {error}") from None
    except Exception as error:
        raise PluginError(f"{entry.part} failed: {failure(error)}") from error
    for method in ("random", "fault", "cost"):
        if not hasattr(encoding, method):
            raise PluginError(f'{entry.part} returned an object with no "{method}" method. Add one.')
    return cast(Encoding, encoding)


def _named(recipe: Table, members: list[Table]) -> list[Table]:
    """The encodings that are named. Islands exchange genomes, so a portfolio's recipes must agree on one."""
    named: list[list[Table]] = [member["encoding"] for member in members if member.get("encoding")]
    if recipe.get("encoding"):
        return list(recipe["encoding"])
    return [table for tables in named[:1] + [t for t in named if not same(t, named[0])] for table in tables]
