"""Names made safe to show and broken into lines, figures as people read them, and small turns of phrase."""

import math
import re
from collections.abc import Callable, Sequence

from floorshift.layout import Plant, Pricing
from floorshift.layout.pricing import figure

# Control codes steer terminals and are illegal in XML. The marks of direction would reorder what follows.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_BREAKS = re.compile("[\t\n\r\u2028\u2029]+")
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"
"""Chinese and Japanese, which have no spaces to break at."""
_PIECE = re.compile(f" ?(?:[{_UNSPACED}]|[^ {_UNSPACED}/_-]*)[/_-]*")
"""A line may end before a space, or after a slash, an underscore, a hyphen or a letter of those scripts."""

Measure = Callable[[str], float]
"""How wide a text is."""


def plain(text: str) -> str:
    """The text on one line, with a replacement character for each that cannot be shown."""
    return _UNPRINTABLE.sub("\ufffd", _BREAKS.sub(" ", text))


def as_text(name: str) -> str:
    """A name that a spreadsheet will not run as a formula, nor a terminal as an escape code."""
    name = plain(name)
    return f"'{name}" if name.startswith(("=", "+", "-", "@", "'")) else name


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


def counted(count: int, noun: str) -> str:
    """As in "no moves", "1 move" and "1,200 moves"."""
    return f"{f'{count:,}' if count else 'no'} {noun}{'' if count == 1 else 's'}"


def aligned(column: Sequence[float]) -> list[str]:
    """Figures for a column, with two decimals if any of them has those, so that the digits line up."""
    if any(abs(value) >= 1 for value in column) and any(round(value, 2) % 1 for value in column):
        return [f"{value:z,.2f}" for value in column]
    return list(map(figure, column))


def short_figure(value: float) -> str:
    """A figure with no needless decimals, to stand on a floor or in large type."""
    return figure(round(value) if abs(value) >= 100 else value)


def percent(part: float, whole: float = 1) -> str:
    """As in "12.5%", with no sign. Empty where a share has no meaning."""
    if whole <= 0:
        return ""
    return "<0.1%" if 0 < abs(part) / whole < 0.0005 else f"{abs(part) / whole:.1%}"


def whole_percent(share: float) -> str:
    """Rounded down, so that only all of it is 100%."""
    return "under 1%" if 0 < share < 0.01 else f"{math.floor(100 * share + 1e-9)}%"


def period_title(name: str) -> str:
    """A heading for a period: "2027" and "Spring" can stand alone, but "3" cannot."""
    return f"Period {name}" if name.isdecimal() and len(name) < 4 else plain(name)


def no_way_caveat(pricing: Pricing, whose: str) -> str:
    """What must be said of the cost of a plan that breaks `access`. Empty for any other."""
    if not any(sentence.startswith("access:") for sentence in pricing.broken):
        return ""
    return (
        f"In {whose}, any flow with no way is priced at the direct distance, so the true cost may be higher."
    )


def plan_title(problem: Plant) -> str:
    """A heading for a whole plan."""
    return plain(problem.name) or "Layout plan"
