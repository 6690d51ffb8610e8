"""What can go wrong in assembling or running an algorithm, and words for saying so."""

import contextlib
import difflib
import os
import traceback
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import Any


class RecipeError(ValueError):
    """A recipe, a setting or a limit cannot be used. The message says where, what, and what to do."""


class UnsuitableError(RecipeError):
    """A part cannot work on this problem. A part raises it with the reason, and the engine adds its name."""


class CheckpointError(ValueError):
    """A checkpoint cannot be read or written, or belongs to another run. The file is left as it was."""


class PluginError(Exception):
    """A plugin cannot be loaded, or one of its parts failed or broke its contract.

    In mid-search, `result` is what the call would have returned then.
    """

    result: Any = None

    def __reduce__(self) -> tuple[Any, ...]:
        # An outcome holds the encoding, which need not pickle, and the error must get through regardless.
        return type(self), self.args


class PluginWarning(UserWarning):
    """An installed plugin cannot be loaded. The others still work."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended the search. `result` is what the call would have returned had its time run out."""

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return "the best plan so far is in this exception's `result`"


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
    others = ("site-packages", "<", f"{Path(__file__).parents[1]}{os.sep}")
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if not any(other in frame.filename for other in others)]
    place = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}: {error}{place}"


@contextlib.contextmanager
def blaming(words: str, advice: str = "") -> Iterator[None]:
    """Turn a failure of someone else's code into a `PluginError` that opens with these words."""
    try:
        yield
    except UnsuitableError:
        raise
    except (Exception, SystemExit) as error:
        raise PluginError(f"{words}: {failure(error)}. {advice}".rstrip()) from error
