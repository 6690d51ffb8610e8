"""Words for error messages."""

import difflib
import traceback
from collections.abc import Collection, Iterable
from pathlib import Path


def nearest(word: object, known: Collection[str]) -> str:
    """A sentence that offers the nearest known word, or else lists them."""
    if close := difflib.get_close_matches(str(word), known, n=1):
        return f'Did you mean "{close[0]}"?'
    return f"Choose from {', '.join(known)}." if known else "There are none."


def check_options(given: Iterable[str], known: Collection[str]) -> None:
    """Refuse a keyword argument that is not known, as Python would, but with a hint."""
    for name in given:
        if name not in known:
            hint = 'Give it as "algorithm".' if name == "recipe" else nearest(name, known)
            raise TypeError(f'There is no option "{name}". {hint}')


def failure(error: BaseException) -> str:
    """An exception in one line, with the innermost place outside the installed libraries that led to it."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    own = [f for f in frames if not any(m in f.filename for m in ("site-packages", "<", "floorshift/engine"))]
    place = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}: {error}{place}"
