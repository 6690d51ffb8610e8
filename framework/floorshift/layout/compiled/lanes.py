"""Arithmetic on many numbers at once. Interpreted, lanes are NumPy arrays.

A table's rows are too short for LLVM's own vectoriser, whose checks before each loop cost more than the loop.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from floorshift.layout.compiled.compiling import inlined, intrinsic
from floorshift.layout.compiled.vectors import is_vector, vector_of

LANES, BLOCK, WIDE = 8, 16, 32
Lanes = Any
_ALIGNMENT = 64


def padded_zeros(shape: tuple[int, ...], dtype: DTypeLike, lanes: int = LANES) -> NDArray[Any]:
    """Zeros whose last axis is rounded up to whole lanes, which start where a cache line does."""
    shape = (*shape[:-1], -(-shape[-1] // lanes) * lanes)
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    memory = np.zeros(size + _ALIGNMENT, np.uint8)
    start = -memory.ctypes.data % _ALIGNMENT
    return memory[start : start + size].view(dtype).reshape(shape)


def padded(array: NDArray[Any], dtype: DTypeLike, lanes: int = LANES) -> NDArray[Any]:
    """A copy, laid out as `padded_zeros` are."""
    copy = padded_zeros(array.shape, dtype, lanes)
    copy[..., : array.shape[-1]] = array
    return copy


def _view(array: NDArray[Any], index: tuple[int, ...], count: int) -> Lanes:
    return array[index[:-1]][index[-1] :][:count]


def _loader(count: int) -> Callable[..., Lanes]:
    @intrinsic(lambda array, index: _view(array, index, count).copy())
    def load(_: Any, array: Any, index: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.load(_pointer(context, builder, signature, arguments, count), align=1)

        return vector_of(array.dtype, count)(array, index), generate

    return load


load, load_block, load_wide = _loader(LANES), _loader(BLOCK), _loader(WIDE)
"""`load(array, index)`: the `LANES` numbers from this index on. The others take `BLOCK`, and `WIDE`."""


@intrinsic(lambda array, index, lanes: np.copyto(_view(array, index, len(lanes)), lanes))
def store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    """`store(array, index, lanes)`: write them from this index on."""
    from numba import types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _pointer(context, builder, signature, arguments, lanes.count), align=1)

    return types.none(array, index, lanes), generate


def _add_to(array: NDArray[Any], index: tuple[int, ...], lanes: Lanes) -> None:
    _view(array, index, len(lanes))[:] += lanes


@intrinsic(_add_to)
def add_to(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    """`add_to(array, index, lanes)`: add them to the numbers from this index on."""
    from numba import types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = _pointer(context, builder, signature, arguments, lanes.count)
        builder.store(builder.fadd(builder.load(pointer, align=1), arguments[2]), pointer, align=1)

    return types.none(array, index, lanes), generate


@intrinsic(np.where)
def where(_: Any, test: Any, yes: Any, no: Any) -> Any:
    """`where(test, yes, no)`: in each lane, the one or the other."""
    kind = vector_of(yes.dtype if is_vector(yes) else yes, test.count)
    return kind(test, kind, kind), lambda _, builder, __, arguments: builder.select(*arguments)


@intrinsic(np.minimum)
def least(_: Any, one: Any, other: Any) -> Any:
    """`least(one, other)`: in each lane, the lower."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *arguments), *arguments)

    return one(one, one), generate


@intrinsic(np.maximum)
def greatest(_: Any, one: Any, other: Any) -> Any:
    """`greatest(one, other)`: in each lane, the higher."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *arguments), *arguments)

    return one(one, one), generate


@intrinsic(np.abs)
def magnitude(_: Any, lanes: Any) -> Any:
    """`magnitude(lanes)`: each without its sign."""
    from llvmlite import ir
    from numba.core import cgutils

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind, name = arguments[0].type, f"llvm.fabs.v{lanes.count}f{lanes.dtype.bitwidth}"
        function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(kind, [kind]), name)
        return builder.call(function, arguments)

    return lanes(lanes), generate


def _folder(plainly: Callable[[Lanes], Any], combine: Callable[[Any, Any, Any], Any]) -> Callable[..., Any]:
    @intrinsic(plainly)
    def fold(_: Any, lanes: Any) -> Any:
        from llvmlite import ir

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            rest, count, lane = arguments[0], lanes.count, ir.IntType(32)
            while count := count // 2:
                halves = (ir.VectorType(lane, count)([*range(at, at + count)]) for at in (0, count))
                rest = combine(builder, *(builder.shuffle_vector(rest, rest, half) for half in halves))
            return builder.extract_element(rest, lane(0))

        return lanes.dtype(lanes), generate

    return fold


least_lane = _folder(np.min, lambda builder, *two: builder.select(builder.fcmp_ordered("<", *two), *two))
"""`least_lane(lanes)`: the lowest number among them."""
lane_sum = _folder(np.sum, lambda builder, *two: builder.fadd(*two))
"""`lane_sum(lanes)`: their total."""


@intrinsic(lambda test: sum(1 << int(lane) for lane in np.flatnonzero(test)))
def as_bits(_: Any, test: Any) -> Any:
    """`as_bits(test)`: a number with a bit set for each lane in which it holds."""
    from llvmlite import ir
    from numba import types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.zext(builder.bitcast(arguments[0], ir.IntType(test.count)), ir.IntType(64))

    return types.int64(test), generate


@intrinsic(lambda bits: int(bits).bit_count())
def bit_count(_: Any, bits: Any) -> Any:
    """`bit_count(bits)`: how many are set."""
    return bits(bits), lambda _, builder, __, arguments: builder.ctpop(*arguments)


@inlined
def lowest_bit(bits: int) -> int:
    """The number of the lowest that is set."""
    return int(bit_count(~bits & (bits - 1)))


def _pointer(context: Any, builder: Any, signature: Any, arguments: Any, count: int) -> Any:
    """A pointer to the vector at `arguments[0][arguments[1]]`."""
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils

    kind, index_kinds = signature.args[:2]
    parts = zip(cgutils.unpack_tuple(builder, arguments[1]), index_kinds, strict=True)
    index = [context.cast(builder, value, value_kind, types.intp) for value, value_kind in parts]
    array = context.make_array(kind)(context, builder, arguments[0])
    pointer = cgutils.get_item_pointer(context, builder, kind, array, index)
    return builder.bitcast(pointer, ir.VectorType(context.get_data_type(kind.dtype), count).as_pointer())
