"""JSON with no repeated key and no NaN, measured before it is parsed."""

import re
from typing import Any

import jiter

from floorshift.files.reading.sheets.sheet import Allowance
from floorshift.layout import InputError
from floorshift.layout.limits import MAX_CELLS as MAX_FLOWS

_MATRIX_OF_FLOWS = re.compile(r'"flows"\s*:\s*\[\s*\[')
_LINE_OF_ITS_OWN = re.compile(r"\s*\{.*\}\s*[\r\n]\{")
_PLACE = re.compile(r"(.*) at line (\d+) column (\d+)", re.DOTALL)
_HABITS = {
    (b"NaN", b"Infinity"): "a number must be finite, or else null",
    (b"//", b"/*", b"#"): "it allows no comments",
    (b"```",): "the backticks are no part of it",
    (b"'", "“".encode()): 'its quotes are "',
}
"""The parser says only what it expected, where people and other languages have their habits."""


def parse(file: str, text: str) -> Any:
    """The value in the text. An object on each line (JSON Lines) is read as a list of them."""
    allowance = Allowance(file)
    if _MATRIX_OF_FLOWS.search(text):
        allowance.cells += MAX_FLOWS  # A problem may have more flows than a table may have cells.
    allowance.spend("", cells=text.count(","), rows=text.count("[") + text.count("{"))
    if _LINE_OF_ITS_OWN.match(text):
        lines = enumerate(text.encode().splitlines())
        return [_value(file, line, above) for above, line in lines if line.strip()]
    return _value(file, text.encode())


def _value(file: str, data: bytes, lines_above: int = 0) -> Any:
    try:
        return jiter.from_json(data, allow_inf_nan=False, catch_duplicate_keys=True)
    except ValueError as error:
        [(cause, line, column)] = _PLACE.findall(str(error))
    faulty, at = data.split(b"\n", int(line))[int(line) - 1], max(int(column) - 1, 0)
    cause = next((habit for start, habit in _HABITS.items() if faulty.startswith(start, at)), cause)
    letters = len(faulty[:at].decode(errors="replace"))  # The parser counts bytes.
    raise InputError(
        f"{file}, line {lines_above + int(line)}, column {letters + 1}: this is not valid JSON ({cause}). "
        "Mend it there."
    )
