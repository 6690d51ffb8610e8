"""Problems that are no layouts: a cost function of a permutation, or of bits, integers or real numbers."""

from floorshift.spaces.kinds import Binary, Integer, Permutation, Real
from floorshift.spaces.space import Space

__all__ = ["Binary", "Integer", "Permutation", "Real", "Space"]
