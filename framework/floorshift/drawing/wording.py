"""Users' names made safe to show, and small turns of phrase."""

import re

from floorshift.layout import Plant, Pricing

# Control codes steer terminals and are illegal in XML. The marks of direction would reorder what follows.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_BREAKS = re.compile("[\t\n\r\u2028\u2029]+")

RATE_CAVEAT = "Flows and loads are shown times any cost per load and distance that the input gives."


def plain(text: str) -> str:
    """The text on one line, with a replacement character for each that cannot be shown."""
    return _UNPRINTABLE.sub("\ufffd", _BREAKS.sub(" ", text))


def as_text(name: str) -> str:
    """A name that a spreadsheet will not run as a formula, nor a terminal as an escape code."""
    name = plain(name)
    return f"'{name}" if name.startswith(("=", "+", "-", "@", "'")) else name


def counted(count: int, noun: str) -> str:
    """As in "no moves", "1 move" and "1,200 moves"."""
    return f"{f'{count:,}' if count else 'no'} {noun}{'' if count == 1 else 's'}"


def percent(part: float, whole: float) -> str:
    """As in "12.5%". Empty where a share has no meaning."""
    if whole <= 0:
        return ""
    return "<0.1%" if 0 < abs(part) / whole < 0.0005 else f"{abs(part) / whole:.1%}"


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
