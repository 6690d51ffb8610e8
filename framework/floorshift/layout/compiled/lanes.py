"""Arithmetic on eight numbers at once.

A table's rows are too short for LLVM's own vectoriser, whose checks before each loop cost more than the loop.
"""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from floorshift.layout.compiled.compiling import intrinsic

LANES = 8
_ALIGNMENT = 64


def padded_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """Zeros whose last axis is rounded up to whole lanes, none of which straddles a cache line."""
    shape = (*shape[:-1], -(-shape[-1] // LANES) * LANES)
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    memory = np.zeros(size + _ALIGNMENT, np.uint8)
    start = -memory.ctypes.data % _ALIGNMENT
    return memory[start : start + size].view(dtype).reshape(shape)


def _lanes(array: NDArray[Any], index: tuple[int, ...]) -> NDArray[Any]:
    return array[index[:-1]][index[-1] :][:LANES]  # type: ignore[no-any-return]


def _add_scaled(array: NDArray[Any], index: tuple[int, ...], scale: float, lanes: tuple[float, ...]) -> None:
    _lanes(array, index)[:] += array.dtype.type(scale) * np.array(lanes)


@intrinsic(lambda array, index: tuple(_lanes(array, index)))
def load(_: Any, array: Any, index: Any) -> Any:
    """`load(array, index)`: the eight numbers from this index on, as a tuple."""
    from numba import types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = builder.load(_pointer(context, builder, signature, arguments), align=1)
        return _as_tuple(context, builder, signature, vector)

    return types.UniTuple(array.dtype, LANES)(array, index), generate


@intrinsic(lambda plus, minus: tuple(np.subtract(plus, minus)))
def difference(_: Any, plus: Any, minus: Any) -> Any:
    """`difference(plus, minus)`: one tuple of lanes less another."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = builder.fsub(*(_as_vector(builder, lanes) for lanes in arguments))
        return _as_tuple(context, builder, signature, vector)

    return plus(plus, minus), generate


@intrinsic(_add_scaled)
def add_scaled(_: Any, array: Any, index: Any, scale: Any, lanes: Any) -> Any:
    """`add_scaled(array, index, scale, lanes)`: add scale × lanes to the numbers from this index on."""
    from numba import types
    from numba.core import cgutils

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = _pointer(context, builder, signature, arguments)
        scales = _as_vector(builder, cgutils.pack_array(builder, [arguments[2]] * LANES))
        change = builder.fmul(scales, _as_vector(builder, arguments[3]))
        builder.store(builder.fadd(builder.load(pointer, align=1), change), pointer, align=1)

    return types.none(array, index, array.dtype, lanes), generate


def _as_tuple(context: Any, builder: Any, signature: Any, vector: Any) -> Any:
    """LLVM sees through this and `_as_vector`, so the lanes never leave their register."""
    lanes = [builder.extract_element(vector, _lane(lane)) for lane in range(LANES)]
    return context.make_tuple(builder, signature.return_type, lanes)


def _as_vector(builder: Any, lanes: Any) -> Any:
    from llvmlite import ir

    vector = ir.VectorType(lanes.type.element, LANES)(ir.Undefined)
    for lane in range(LANES):
        vector = builder.insert_element(vector, builder.extract_value(lanes, lane), _lane(lane))
    return vector


def _lane(number: int) -> Any:
    from llvmlite import ir

    return ir.IntType(32)(number)


def _pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """A pointer to the vector at `arguments[0][arguments[1]]`."""
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils

    kind, index_kinds = signature.args[:2]
    parts = zip(cgutils.unpack_tuple(builder, arguments[1]), index_kinds, strict=True)
    index = [context.cast(builder, value, value_kind, types.intp) for value, value_kind in parts]
    array = context.make_array(kind)(context, builder, arguments[0])
    pointer = cgutils.get_item_pointer(context, builder, kind, array, index)
    return builder.bitcast(pointer, ir.VectorType(context.get_data_type(kind.dtype), LANES).as_pointer())
