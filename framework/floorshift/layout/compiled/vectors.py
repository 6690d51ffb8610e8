"""Teach numba a type that is LLVM's vector, and behaves as a short NumPy array does.

It has arithmetic, comparisons and logic, lane by lane. A number stands for itself in every lane.
"""

import functools
import operator
from typing import Any

_ARITHMETIC = {
    operator.add: "fadd",
    operator.sub: "fsub",
    operator.mul: "fmul",
    operator.and_: "and_",
    operator.or_: "or_",
}
_COMPARISONS = {operator.lt: "<", operator.le: "<=", operator.eq: "=="}


def vector_of(dtype: Any, count: int) -> Any:
    """The numba type of a vector of so many of these."""
    return _registered()(dtype, count)


def is_vector(kind: Any) -> bool:
    """Whether a numba type is that of a vector."""
    return isinstance(kind, _registered())


@functools.cache
def _registered() -> Any:
    from llvmlite import ir
    from numba import extending, types
    from numba.core.registry import cpu_target
    from numba.core.typeconv import Conversion

    class Vector(types.Type):  # type: ignore[misc]
        def __init__(self, dtype: Any, count: int) -> None:
            self.dtype, self.count = dtype, count
            super().__init__(f"Vector({dtype}, {count})")

        def unify(self, _: Any, other: Any) -> Any:
            return self if isinstance(other, types.Number) else None

        def can_convert_from(self, context: Any, other: Any) -> Any:
            # If this were ever exact, a call with numbers could get the version compiled for vectors.
            conversion = context.can_convert(other, self.dtype)
            return conversion and max(conversion, Conversion.promote)

    @extending.register_model(Vector)
    class Model(extending.models.PrimitiveModel):  # type: ignore[misc]
        def __init__(self, manager: Any, kind: Any) -> None:
            super().__init__(manager, kind, ir.VectorType(manager[kind.dtype].get_value_type(), kind.count))

    for number in (types.Number, types.IntegerLiteral):
        extending.lower_cast(number, Vector)(_broadcast)
    for function in _ARITHMETIC | _COMPARISONS:
        _register(function)
    cpu_target.typing_context.refresh()
    cpu_target.target_context.refresh()
    return Vector


def _register(function: Any) -> None:
    """Give an operator one more meaning, under a key of its own that numba's broader ones cannot match."""
    from numba import extending, types
    from numba.core.typing.templates import AbstractTemplate, infer_global

    key = functools.partial(_operate, function)

    @infer_global(function)
    class Template(AbstractTemplate):  # type: ignore[misc]
        def generic(self, kinds: Any, _: Any) -> Any:
            for kind in filter(is_vector, kinds):
                answer = vector_of(types.boolean, kind.count) if function in _COMPARISONS else kind
                return answer(kind, kind)
            return None

        def get_impl_key(self, _: Any) -> Any:
            return key

    extending.lower_builtin(key, types.Any, types.Any)(key)


def _broadcast(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    from llvmlite import ir

    lane, blank = ir.IntType(32), context.get_value_type(target)(ir.Undefined)
    first = builder.insert_element(blank, context.cast(builder, value, source, target.dtype), lane(0))
    return builder.shuffle_vector(first, blank, ir.VectorType(lane, target.count)(None))


def _operate(function: Any, _: Any, builder: Any, signature: Any, operands: Any) -> Any:
    from numba import types

    if function in _ARITHMETIC:
        return getattr(builder, _ARITHMETIC[function])(*operands)
    real = isinstance(signature.args[0].dtype, types.Float)
    return (builder.fcmp_ordered if real else builder.icmp_unsigned)(_COMPARISONS[function], *operands)
