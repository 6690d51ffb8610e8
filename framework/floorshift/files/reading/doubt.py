"""A refusal that an option can settle. It offers a way out only once that has been tried."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from floorshift.layout import InputError

Keywords = Mapping[str, Any]
"""Options as `read` takes them. Each value is text, a number, True or a dict of texts, as a flag is."""

_MOST_WAYS = 8
_MOST_TRIES = 40
"""Each try reads the files again."""


class Way(NamedTuple):
    """The options to add, and when they are right, in words that follow "If"."""

    when: str
    options: Keywords


class DoubtError(InputError):
    """The files could mean several things. Raise it with the ways out, the likeliest first."""

    def __init__(self, message: str, *untried: Way) -> None:
        super().__init__(message)
        self.message, self.untried = message, untried
        self.ways: Sequence[Way] = ()
        """Those that get past this refusal, once `try_ways` has found them."""
        self.paths: Sequence[str] = ()
        self.given: Keywords = {}

    def __str__(self) -> str:
        return self.worded(self._call)

    def worded(self, command: Callable[[Keywords], str]) -> str:
        """The message, and for each way the line that `command` makes of its options."""
        return "\n".join(
            [self.message, *(f"  If {way.when}:\n    {command(way.options)}" for way in self.ways)]
        )

    def try_ways(self, read: Callable[[Keywords], object], paths: Sequence[str], given: Keywords) -> None:
        """Keep the ways that `read` gets further with. It takes them on top of the options `given`."""
        self.paths, self.given = paths, given
        self.ways = list(islice(_onward(self, {}, read, iter(range(_MOST_TRIES))), _MOST_WAYS))

    def _call(self, options: Keywords) -> str:
        keywords = (f"{name}={value!r}" for name, value in joined(self.given, options).items())
        return f"floorshift.read({', '.join([*map(repr, self.paths), *keywords])})"


def joined(first: Keywords, second: Keywords) -> dict[str, Any]:
    """Both sets of options. As with flags, dicts add up, and otherwise the later holds."""
    both = {name: first[name] | value for name, value in second.items() if isinstance(first.get(name), dict)}
    return {**first, **second, **both}


def _onward(
    doubt: DoubtError, taken: Keywords, read: Callable[[Keywords], object], tries: Iterator[int]
) -> Iterator[Way]:
    """Each way that ends in a problem. One that meets a second doubt goes on by that one's ways."""
    # Every way is tried before any is followed further, so that the first cannot use up the tries.
    stops = [
        (way, _stop(read, joined(taken, way.options))) for way, _ in zip(doubt.untried, tries, strict=False)
    ]
    share = max(1, _MOST_WAYS // max(len(stops), 1))
    for index, (way, stop) in enumerate(stops):
        options = joined(taken, way.options)
        if options == taken or str(stop) == doubt.message:
            continue
        if stop is None:
            yield Way(way.when, options)
        elif isinstance(stop, DoubtError):
            for later in islice(_onward(stop, options, read, tries), share + (index == 0)):
                yield Way(f"{way.when}, and {later.when}", later.options)
        elif index == 0:
            # A fault further on is no reason to hide the likeliest reading behind those less likely.
            yield Way(f"{way.when} (there is then more to mend)", options)


def _stop(read: Callable[[Keywords], object], options: Keywords) -> InputError | None:
    try:
        read(options)
    except InputError as error:
        return error.with_traceback(None)
    return None
