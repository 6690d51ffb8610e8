"""What a search found, and what each part did towards it."""

from typing import Any

import attrs

from floorshift.engine.encoding import Genome
from floorshift.engine.recipe import Recipe


@attrs.define
class Record:
    """One part's work. A child counts for every part that had a hand in it."""

    slot: str
    part: str
    calls: int = 0
    seconds: float = 0.0
    accepted: int = 0
    """Children that entered the population."""
    bests: int = 0
    """Children that were the best yet."""
    steps: int = 0
    """Small changes tried, if the part counts them."""


@attrs.frozen(eq=False, kw_only=True)
class Outcome:
    """The best genome of a search, and how it was found."""

    genome: Genome = attrs.field(repr=False)
    cost: float
    optimal: bool
    stopped: str
    """Why the search ended: generations, seconds, target, stagnation, optimal, interrupted or failed."""
    seed: int
    generations: int
    seconds: float
    recipe: Recipe = attrs.field(repr=False)
    history: tuple[tuple[float, float], ...] = attrs.field(repr=False)
    """The seconds and the cost at each new best."""
    parts: tuple[Record, ...] = attrs.field(repr=False)
    encoding: Any = attrs.field(repr=False)
