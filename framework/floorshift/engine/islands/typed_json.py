"""Values to and from JSON, with their types. Unlike a pickle, the result can only ever be data."""

import base64
import collections
from collections.abc import Callable
from typing import Any

import numpy as np

from floorshift.engine.encoding import Member

_SEQUENCES: dict[str, Callable[..., Any]] = {"tuple": tuple, "set": set, "frozenset": frozenset}
_DEFAULTS: dict[str, type] = {kind.__name__: kind for kind in (int, float, list, set, dict)}
_MAPPINGS: dict[str, Callable[..., Any]] = {
    "dict": dict,
    "OrderedDict": collections.OrderedDict,
    "Counter": lambda pairs: collections.Counter(dict(pairs)),
}
_OTHERS: dict[str, Callable[..., Any]] = {
    "bytes": base64.b64decode,
    "member": lambda fields: Member(*fields),
    "defaultdict": lambda fields: collections.defaultdict(_DEFAULTS[fields[0]], fields[1]),
    "deque": lambda fields: collections.deque(*fields),
}


def pack(value: Any) -> Any:
    """A value as JSON can hold it. Raises `TypeError` for what is not plain data."""
    kind = type(value).__name__
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind in "biuf":
        form = "array" if isinstance(value, np.ndarray) else "scalar"
        return {form: [value.dtype.str, value.shape, base64.b64encode(value.tobytes()).decode()]}
    if value is None or type(value) in (bool, int, float, str):
        return value
    if isinstance(value, bytes):
        return {"bytes": base64.b64encode(value).decode()}
    if type(value) is list:
        return [pack(item) for item in value]
    if type(value) is collections.deque:
        return {"deque": [pack(list(value)), value.maxlen]}
    if type(value) is Member:
        return {"member": pack([value.genome, value.cost, value.objectives, value.constraints])}
    if type(value) is collections.defaultdict and value.default_factory in _DEFAULTS.values():
        return {"defaultdict": [getattr(value.default_factory, "__name__", ""), pack(dict(value))]}
    if kind in _SEQUENCES:
        return {kind: pack(list(value))}
    if kind in _MAPPINGS:
        return {kind: [[pack(key), pack(item)] for key, item in value.items()]}
    raise TypeError(kind)


def unpack(packed: Any) -> Any:
    """The value that `pack` was given."""
    if isinstance(packed, list):
        return [unpack(item) for item in packed]
    if not isinstance(packed, dict):
        return packed
    ((kind, content),) = packed.items()
    if kind in ("array", "scalar"):
        dtype, shape, data = content
        array = np.frombuffer(base64.b64decode(data), dtype).reshape(shape).copy()
        return array if kind == "array" else array[()]
    return (_SEQUENCES | _MAPPINGS | _OTHERS)[kind](unpack(content))
