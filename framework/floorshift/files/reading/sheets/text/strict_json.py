"""JSON with no repeated key and no NaN, measured before it is parsed."""

import json
import re
from collections import Counter
from functools import partial
from typing import Any, NoReturn

import numpy as np

from floorshift.files.reading import limits
from floorshift.files.reading.sheets.sheet import Allowance
from floorshift.layout import InputError
from floorshift.layout.limits import MAX_CELLS, MAX_LOCATIONS, check_size

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))
_MATRICES = re.compile(r'"(flows|distances|placement_costs|move_cost_table)"\s*:\s*(?:\[\s*){2,4}(?=[-\d])')
_STRING_OR_CONSTANT = re.compile(r'"(?:[^"\\]|\\.)*+"|NaN|-?Infinity')
_HABITS = {
    ("//", "/*", "#"): "it allows no comments",
    ("```",): "the backticks are no part of it",
    ("'", "“"): 'its quotes are "',
}
_CHUNK = 2**20


class _Refusal(Exception):
    """What is wrong, without the file's name."""


def parse(file: str, text: str) -> Any:
    """The value in the text. A value on each line (JSON Lines) is read as a list of them."""
    _check_size(file, text)
    decoder = json.JSONDecoder(object_pairs_hook=_object, parse_constant=partial(_constant, text))
    try:
        try:
            return decoder.decode(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            lines = [line.strip() for line in re.findall(".+", text) if line.strip()]
            if any(line[0] + line[-1] != "{}" for line in lines):
                raise
            return decoder.decode("[" + ",\n".join(lines) + "]")
    except json.JSONDecodeError as error:
        raise InputError(
            f"{file}, line {error.lineno}, column {error.colno}: this is not valid JSON "
            f"({_cause(error)}). Mend it there."
        ) from None
    except _Refusal as refusal:
        raise InputError(f"{file}: {refusal}") from None
    except ValueError:
        raise InputError(f"{file}: a number has thousands of digits. Use a larger unit.") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise _Refusal(f"the key {key!a} comes twice in one object. Keep one.".replace("'", '"'))
    return found


def _constant(text: str, word: str) -> NoReturn:
    at = next(found.start() for found in _STRING_OR_CONSTANT.finditer(text) if found[0] == word)
    raise json.JSONDecodeError(
        f"{word} is not a number that JSON allows: give a finite one, or null", text, at
    )


def _cause(error: json.JSONDecodeError) -> str:
    """The parser says only what it expected, where people and other languages have their habits."""
    before, rest = (
        error.doc[max(error.pos - 200, 0) : error.pos].rstrip(),
        error.doc[error.pos : error.pos + 3],
    )
    if before.endswith(",") and rest.startswith(("]", "}")):
        return "a comma follows the last item"
    return next((cause for start, cause in _HABITS.items() if rest.startswith(start)), error.msg)


def _check_size(file: str, text: str) -> None:
    """Count the values as cells, and the lists and objects as rows, a piece of the text at a time."""
    allowance = Allowance(file)
    allowance.cells += _numbers_of_a_problem(file, text)
    depth, in_string, escape = 0, False, b""
    for at in range(0, len(text), _CHUNK):
        piece = (escape + text[at : at + _CHUNK].encode(errors="replace")).replace(b"\\\\", b"")
        escape = b"\\" * piece.endswith(b"\\")
        marks = np.frombuffer(piece.replace(b'\\"', b"").translate(None, _NOT_STRUCTURE), np.uint8)
        quotes = marks == ord('"')
        marks = marks[~((np.logical_xor.accumulate(quotes) ^ in_string) | quotes)]
        in_string ^= bool(np.count_nonzero(quotes) % 2)
        brackets = marks[marks != ord(",")]
        opens = (brackets == ord("[")) | (brackets == ord("{"))
        depths = depth + np.cumsum(opens.astype(np.int8) * 2 - 1, dtype=np.int32)
        if depths.max(initial=0) > limits.MAX_DEPTH:
            raise InputError(
                f"{file}: the JSON nests deeper than the limit of {limits.MAX_DEPTH} levels. Flatten it."
            )
        depth = int(depths[-1]) if len(depths) else depth
        allowance.spend("", len(marks) - len(brackets), int(np.count_nonzero(opens)))


def _numbers_of_a_problem(file: str, text: str) -> int:
    """How many numbers are in the matrices of a problem file, which have a problem's limits instead."""
    counts: dict[str, int] = {}
    for found in _MATRICES.finditer(text):
        if found[1] in counts:
            continue
        key = text.find('"', found.end())
        end = len(text) if key < 0 else key
        side = text.count(",", found.end(), max(text.find("]", found.end(), end), found.end())) + 1
        counts[found[1]] = count = text.count(",", found.end(), end)
        if side > MAX_LOCATIONS or (count > MAX_CELLS and found[1] != "move_cost_table"):
            try:
                check_size(-(-count // side**2), side)
            except InputError as error:
                raise InputError(f"{file}: {error}") from None
    return sum(counts.values())
