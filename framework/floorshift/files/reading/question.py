"""Where the files could mean several things, reading stops with one question, and tries each answer."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from floorshift.files.reading.sheets import Sheet
from floorshift.layout import InputError

Keywords = Mapping[str, Any]
"""Options as `read` takes them. Each value is text, a number, True or a dict of texts, as a flag is."""

_MOST_ANSWERS = 8
_MOST_TRIALS = 25
"""The readings that one answer may take to prove itself, through the questions that follow it."""


class Place(NamedTuple):
    """A cell, counted from 0. A text file's sheet has no name."""

    file: str
    sheet: str
    row: int
    column: int

    def __str__(self) -> str:
        return Sheet(self.file, self.sheet, ()).where(self.row, self.column)


class Answer(NamedTuple):
    """The options to add, and when they are right, in words that follow "If"."""

    when: str
    options: Keywords


THEY_DIFFER = Answer("they differ", {"exact_names": True})
UNMATCHED = Answer("what has no match is to be left out", {"skip_unmatched": True})


class QuestionError(InputError):
    """A question, with its answers, the likeliest first. With none, only mending the files will help."""

    def __init__(self, place: Place | str, text: str, *answers: Answer) -> None:
        self.message = f"{place}: {text}"
        super().__init__(self.message)
        self.place = place if isinstance(place, Place) else None
        self.answers: Sequence[Answer] = answers
        self.paths: Sequence[str] = ()
        self.given: Keywords = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError, (str(self),)

    def __str__(self) -> str:
        return self.worded(self._call)

    def worded(self, command: Callable[[Keywords], str]) -> str:
        """The question, and for each answer the line that `command` makes of its options."""
        offers = (f"  If {answer.when}:\n    {command(answer.options)}" for answer in self.answers)
        return "\n".join([self.message, *offers])

    def keep_sound_answers(self, read: Callable[[Keywords], object]) -> None:
        """Drop each answer with which `read` cannot come to a problem, whatever is answered after it."""
        distinct = {repr(answer.options): answer for answer in reversed(self.answers)}
        tried = sorted(distinct.values(), key=self.answers.index)[:_MOST_ANSWERS]
        ends = [_dead_end(read, answer.options, iter(range(_MOST_TRIALS))) for answer in tried]
        self.answers = [answer for answer, end in zip(tried, ends, strict=True) if end is None]
        # A fault further on must not hide the likeliest reading behind those that are less likely.
        if ends and ends[0] not in (None, self.message) and "no bearing" not in tried[0].when:
            self.message += f"\n  If {tried[0].when}, mend this first: {ends[0]}"

    def _call(self, options: Keywords) -> str:
        keywords = (f"{name}={value!r}" for name, value in joined(self.given, options).items())
        return f"floorshift.read({', '.join([*map(repr, self.paths), *keywords])})"


def joined(first: Keywords, second: Keywords) -> dict[str, Any]:
    """Both sets of options. As with flags, dicts add up, and otherwise the later holds."""
    both = {name: first[name] | value for name, value in second.items() if isinstance(first.get(name), dict)}
    return {**first, **second, **both}


def _dead_end(read: Callable[[Keywords], object], taken: Keywords, trials: Iterator[int]) -> str | None:
    """The refusal in which these options end, or None if further answers lead on to a problem."""
    try:
        read(taken)
        return None
    except InputError as error:
        message, answers = getattr(error, "message", str(error)), getattr(error, "answers", ())
    ends = []
    for answer in answers:
        further = joined(taken, answer.options)
        takes_nothing_back = further == joined(answer.options, taken)
        if further != taken and takes_nothing_back and next(trials, None) is not None:
            ends.append(_dead_end(read, further, trials))
            if ends[-1] is None:
                return None
    return ends[0] if ends else message
