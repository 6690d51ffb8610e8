"""Take the tables from text in which a program or a modelling language spells them out in brackets."""

import ast
import math
import re
import warnings
from typing import Any

_OPENING = re.compile(r"(?:^|;)[ \t]*(?:(\w+)[ \t]*(?::=|=|<-)\s*(?:[\w.]+\()?|\A\s*)(?=[\[{])", re.MULTILINE)
_NUMBERS = re.compile(r"[-+\d.eE\s,;|\[\]{}]+")
_LONGEST = 2_000_000


def literals_in(text: str) -> dict[str, Any] | None:
    """Each name with its value, as JSON would give it. None unless these are most of the text."""
    found, end, length = {}, 0, 0
    for opening in _OPENING.finditer(text) if len(text) < _LONGEST and re.search(r"[\[{]", text) else ():
        if opening.start() >= end:
            end, name = _closing(text, opening.end()), opening[1] or ""
            try:
                value = _value(text[opening.end() : end])
            except (ValueError, SyntaxError, TypeError, OverflowError, RecursionError, MemoryError):
                return None
            if name in found:
                return None
            found[name], length = value, length + end - opening.start()
    return found if 2 * length > len(text) else None


def _closing(text: str, start: int) -> int:
    depth = 0
    for bracket in re.compile(r"[\[\]{}]").finditer(text, start):
        if not (depth := depth + (1 if bracket[0] in "[{" else -1)):
            return bracket.end()
    return len(text)


def _value(text: str) -> Any:
    if not _NUMBERS.fullmatch(text):
        with warnings.catch_warnings(action="ignore"):
            return _as_json(ast.literal_eval(text))
    if text[-1] not in "]}":
        raise ValueError(text[-1])
    # Rows end at inner brackets, or at the semicolons of Matlab and the bars of MiniZinc.
    ends = r"[\]}]" if re.search(r"[\[{]", text[1:]) else r"[;|]"
    rows = [[float(word) for word in re.findall(r"[-+\d.eE]+", row)] for row in re.split(ends, text)]
    rows = list(filter(None, rows))
    if re.match(r"([\[{]\s*){3}", text):
        size = len(rows[0]) if rows else 1
        return [rows[start : start + size] for start in range(0, len(rows), size)]
    return rows[0] if len(rows) == 1 else rows


def _as_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _as_json(item) for key, item in value.items()}
    if isinstance(value, set | bytes | complex) or (isinstance(value, int) and not math.isfinite(value)):
        raise TypeError(type(value))
    return [*map(_as_json, value)] if isinstance(value, list | tuple) else value
