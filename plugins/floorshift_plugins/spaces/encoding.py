"""The encoding of the four spaces."""

import floorshift
from floorshift.spaces import Space


@floorshift.suits(Space)
def itself(space: Space) -> Space:
    """One row: a permutation, bits, integers or real numbers."""
    return space
