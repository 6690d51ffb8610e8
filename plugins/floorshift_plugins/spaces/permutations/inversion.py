"""Inversion, after Holland (1975). On a tour it is the 2-opt move of Croes (1958)."""

import attrs

import floorshift
from floorshift import Genome
from floorshift_plugins.spaces.permutations.rows import StretchMutation


@attrs.frozen
class Inversion(StretchMutation):
    """Reverse a stretch of one random row."""

    def rearrange(self, stretch: Genome, forwards: bool) -> None:
        stretch[:] = stretch[::-1]


@floorshift.hookimpl
def floorshift_mutation() -> floorshift.Offer:
    return {"inversion": Inversion}
