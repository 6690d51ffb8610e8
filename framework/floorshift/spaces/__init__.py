"""Problems that are no layouts: a cost function of a permutation, bits, integers, reals or a mix."""

from floorshift.spaces.kinds import Binary, Integer, Permutation, Real
from floorshift.spaces.mixed import Mixed
from floorshift.spaces.space import Space

__all__ = ["Binary", "Integer", "Mixed", "Permutation", "Real", "Space"]
