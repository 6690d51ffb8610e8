"""Break a name into lines of a given width, however width is measured."""

import re
from collections.abc import Callable

Measure = Callable[[str], float]

_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"
"""Chinese and Japanese, which have no spaces to break at."""
_PIECE = re.compile(f" ?(?:[{_UNSPACED}]|[^ {_UNSPACED}/_-]*)[/_-]*")
"""A line may end before a space, or after a slash, an underscore, a hyphen or a letter of those scripts."""


def wrapped(text: str, width: float, measure: Measure) -> list[str]:
    """The lines of the text. A word that is wider than `width` gets a line of its own, and sticks out."""
    lines = [""]
    for piece in filter(None, _PIECE.findall(text)):
        if lines[-1] and measure(lines[-1] + piece) > width:
            lines.append(piece.lstrip())
        else:
            lines[-1] += piece
    return lines


def fitted(text: str, width: float, most_lines: int, measure: Measure) -> list[str] | None:
    """The lines of the text, or None if it cannot be shown whole in this room."""
    lines = wrapped(text, width, measure)
    return lines if len(lines) <= most_lines and max(map(measure, lines)) <= width else None


def shortened(text: str, width: float, measure: Measure, mark: str = "…") -> str:
    """As much of the text as fits on one line, with a mark where it is cut."""
    if measure(text) <= width:
        return text
    kept = 0
    while measure(text[: kept + 1] + mark) <= width:
        kept += 1
    return text[:kept].rstrip() + mark if kept else ""


def abridged(text: str, width: float, most_lines: int, measure: Measure, mark: str = "…") -> list[str]:
    """As much of the text as fits on so many lines."""
    lines = wrapped(text, width, measure)
    if len(lines) > most_lines:
        lines[most_lines - 1 :] = [" ".join(lines[most_lines - 1 :])]
    return [shortened(line, width, measure, mark) for line in lines]
