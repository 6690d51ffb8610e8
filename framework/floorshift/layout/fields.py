"""Turn the values given for a problem's keys into checked names and arrays."""

import difflib
import reprlib
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from floorshift.layout.errors import InputError
from floorshift.layout.limits import MAX_NUMBER

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]

_SLICE = 250_000


class _Frozen(np.ndarray[Any, Any]):
    """Memory that `numbers` filled and nothing can write to, so that problems may share it."""


def suggestion(word: str, known: Collection[str]) -> str:
    """A sentence that offers the nearest known word, or else lists a few."""
    folded = {name.casefold(): name for name in known}
    if nearest := difflib.get_close_matches(word.casefold(), folded, n=1):
        return f'Did you mean "{folded[nearest[0]]}"?'
    some = ", ".join(list(known)[:12])
    return f"Choose from {some}{', ...' if len(known) > 12 else '.'}"


def listing(words: Iterable[str], most: int = 12) -> str:
    """Quote words as `"a", "b" and "c"`."""
    quoted = [f'"{word}"' for word in words]
    if len(quoted) > most:
        quoted[most:] = [f"{len(quoted) - most} more"]
    return " and ".join(filter(None, [", ".join(quoted[:-1]), *quoted[-1:]]))


def excerpt(text: str, most: int = 40) -> str:
    """A text to quote in a message, with a mark if its end is cut off."""
    return text if len(text) <= most else f"{text[:most].rstrip()}..."


def name(key: str, value: object) -> str:
    """A name. Whole numbers serve as names too."""
    if isinstance(value, int | np.integer) and not isinstance(value, bool):
        return str(value)
    if not isinstance(value, str) or not value.strip():
        raise InputError(f'"{key}" holds {reprlib.repr(value)} where a name belongs. Give a name as text.')
    if any("\ud800" <= letter <= "\udfff" for letter in value):
        raise InputError(f'"{key}" holds {value!a}, which is not valid Unicode. Type the name again.')
    return str(value)


def items(key: str, value: object) -> Sequence[Any]:
    """A list."""
    if isinstance(value, np.ndarray) and value.ndim:
        return list(value)
    if isinstance(value, str | bytes) or not isinstance(value, Sequence):
        raise InputError(f'"{key}" must be a list, not {reprlib.repr(value)}.')
    return value


def names(key: str, value: object) -> tuple[str, ...]:
    """A list of at least one name, each different."""
    found = tuple(name(key, item) for item in items(key, value))
    if not found:
        raise InputError(f'"{key}" is empty. Give at least one name.')
    if repeated := [word for word, count in Counter(found).items() if count > 1]:
        raise InputError(f'"{key}" has {listing(repeated)} more than once. Give each a name of its own.')
    return found


def member(key: str, value: object, known: Collection[str], kind: str) -> str:
    """One of the `known` names, which are of this `kind`."""
    word = name(key, value)
    if word not in known:
        raise InputError(f'"{key}": "{word}" is not a {kind}. {suggestion(word, known)}')
    return word


def table(
    key: str, value: object, known: Collection[str] | None = None, required: Collection[str] = ()
) -> Mapping[str, Any]:
    """An object with every `required` key and, if `known` is given, no keys but those."""
    if not isinstance(value, Mapping):
        raise InputError(f'"{key}" must be an object of names and values, not {reprlib.repr(value)}.')
    for word in value:
        if known is not None and word not in known:
            raise InputError(f'"{key}" has the unknown key "{word}". {suggestion(str(word), known)}')
    if missing := [word for word in required if word not in value]:
        raise InputError(f'"{key}" lacks {listing(missing)}. Add {"them" if missing[1:] else "it"}.')
    return value


def number(key: str, value: object, *, positive: bool = False) -> float:
    """One number, zero or more."""
    found = float(numbers(key, value, {(): "a number"}))
    if positive and not found:
        raise InputError(f'"{key}" is 0. Give a number above 0.')
    return found


def count(key: str, value: object, *, positive: bool = True) -> int:
    """A whole number: one or more or, if it need not be `positive`, zero too."""
    found = number(key, value, positive=positive)
    if not found.is_integer():
        raise InputError(f'"{key}" is {found:g}. Give a whole number.')
    return int(found)


def numbers(
    key: str, value: object, shapes: Mapping[tuple[int, ...], str] | None = None, *, signed: bool = False
) -> Floats:
    """A read-only array of finite numbers, in one of the `shapes` (each with words that describe it)."""
    try:
        array = _frozen(value, _check_nested(key, value, depth=0))
    except OverflowError:
        raise InputError(f'"{key}" holds a number past {MAX_NUMBER:g}. Use a larger unit.') from None
    if shapes is not None and array.shape not in shapes:
        given = " × ".join(map(str, array.shape)) + " numbers" if array.ndim else "one number"
        wanted = [f"{words} ({' × '.join(map(str, s))})" if s else words for s, words in shapes.items()]
        raise InputError(f'"{key}" holds {given}. Give {" or ".join(wanted)}.')
    least = -MAX_NUMBER if signed else 0
    if array.size and not least <= array.min() <= array.max() <= MAX_NUMBER:
        _refuse_the_first_wrong(key, array)
    return array


def per_department(key: str, value: object, periods: int, departments: int) -> Floats:
    """Periods × departments numbers, from one number, one per department, or the whole table."""
    shapes = {
        (): "a number",
        (departments,): "one per department",
        (periods, departments): "periods × departments",
    }
    return np.broadcast_to(numbers(key, value, shapes), (periods, departments))


def listed(value: Any) -> Any:
    """A value as a file holds it, in lists and dicts of its own."""
    if isinstance(value, np.ndarray):
        return compact(value)
    if attrs.has(type(value)):
        value = attrs.asdict(value)
    if isinstance(value, dict):
        return {word: listed(item) for word, item in value.items()}
    return [listed(item) for item in value] if isinstance(value, list | tuple) else value


def compact(array: Floats) -> Any:
    """Nested lists for a file: without the leading axes that only repeat, and whole numbers as integers."""
    array = unrepeated(array)
    return (array.astype(np.int64) if is_whole(array) else array).tolist()


def is_whole(*arrays: Floats | None) -> bool:
    """Whether every number in the arrays is whole."""
    parts = (part for array in arrays if array is not None for part in _slices(array))
    return all((part == np.rint(part)).all() for part in parts)


def _slices(array: Floats) -> list[Floats]:
    """All of an array's numbers, a part at a time, so that what is worked out from each stays small."""
    array = unrepeated(array)
    return np.array_split(array, array.size // _SLICE + 1) if array.size > _SLICE else [array]


def unrepeated(array: Floats) -> Floats:
    """An array without the leading axes along which it was broadcast."""
    while array.ndim and array.strides[0] == 0 and len(array):
        array = np.asarray(array[0])
    return array


def _frozen(value: Any, shape: tuple[int, ...]) -> Floats:
    """A read-only copy. An array that is one already needs no other."""
    if type(value) is np.ndarray and value.dtype == np.float64 and value.flags.c_contiguous:
        owner: Any = value
        while isinstance(owner.base, np.ndarray):
            owner = owner.base
        if isinstance(owner, _Frozen) and not owner.flags.writeable and all(value.strides):
            return value
    memory = _Frozen(shape, np.float64)
    memory[...] = value
    memory.flags.writeable = False
    return memory.view(np.ndarray)


def _refuse_the_first_wrong(key: str, array: Floats) -> None:
    for wrong, advice in (
        (~np.isfinite(array), "Give a finite number."),
        (np.abs(array) > MAX_NUMBER, f"The limit is {MAX_NUMBER:g}: use a larger unit."),
        (array < 0, "Give zero or more."),
    ):
        if wrong.any():
            place = tuple(np.argwhere(wrong)[0])
            raise InputError(f'"{key}{"".join(f"[{i}]" for i in place)}" is {array[place]:g}. {advice}')


def _check_nested(key: str, value: object, depth: int) -> tuple[int, ...]:
    """The shape of nested lists of numbers. NumPy alone would take "3" and True, and name no place."""
    if isinstance(value, np.ndarray):
        if value.dtype.kind in "iuf":
            return tuple(value.shape)
        value = value.tolist()
    if isinstance(value, Real) and not isinstance(value, bool):
        return ()
    if isinstance(value, str | bytes) or not isinstance(value, Sequence) or depth == 4:
        raise InputError(f'"{key}" is {reprlib.repr(value)}. Give a number.')
    if set(map(type, value)) <= {int, float}:
        return (len(value),)
    shapes = [_check_nested(f"{key}[{index}]", item, depth + 1) for index, item in enumerate(value)]
    usual = Counter(shapes).most_common(1)[0][0]
    for index, shape in enumerate(shapes):
        if shape != usual:
            odd, rest = (" × ".join(map(str, s)) or "1" for s in (shape, usual))
            raise InputError(
                f'"{key}[{index}]" holds {odd} numbers where the others hold {rest}. Even them up.'
            )
    return (len(value), *usual)
