"""Insertion, the position-based mutation of Syswerda (1991). It is the usual move for sequences of jobs."""

import attrs

import floorshift
from floorshift import Genome
from floorshift_plugins.spaces.permutations.rows import StretchMutation


@attrs.frozen
class Insertion(StretchMutation):
    """Take a gene out of one random row, and put it back elsewhere."""

    def rearrange(self, stretch: Genome, forwards: bool) -> None:
        genes = stretch if forwards else stretch[::-1]
        moved = genes[0]
        genes[:-1] = genes[1:]
        genes[-1] = moved


@floorshift.hookimpl
def floorshift_mutation() -> floorshift.Offer:
    return {"insertion": Insertion}
