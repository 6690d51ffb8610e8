"""What the planner has said about the files, and what the reader then makes of them."""

import functools
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from floorshift.editor.work.store import Store
from floorshift.files.reading import Reading, examine
from floorshift.files.reading.language.numerals import is_number
from floorshift.files.reading.options import OPTIONS, Options
from floorshift.files.reading.question import Keywords, joined
from floorshift.files.reading.sheets import Source

SETTINGS = {name: one for name, one in OPTIONS.items() if one.kind != list[str] and name != "answers"}
"""The options of `read` that can be typed on the page. None of them is a path."""


class Answer(NamedTuple):
    """What the planner said, and the options of `read` that say the same. A typed setting has no words."""

    words: str
    options: Keywords
    row: Sequence[Any] = ()
    """If it is about one row: that row's sheet, its number and its words, which a newer file may shift."""
    question: str = ""


class Answers:
    """They count for more than the command line's `flags`, unless a flag is newer."""

    def __init__(self, store: Store, flags: Keywords) -> None:
        self._facts, self._flags = store.facts, flags
        self.aside: list[Answer] = []
        """Those that are about something which the files no longer have."""
        now, before = json.loads(json.dumps(flags, default=str)), self._facts.get("flags", {})
        if now != before:
            self.set({name: None for name in now.keys() & SETTINGS if now[name] != before.get(name)})
            self._facts["flags"] = now

    @property
    def given(self) -> list[Answer]:
        """In the order in which they were given."""
        return [Answer(*answer) for answer in self._facts.get("answers", [])]

    @property
    def own(self) -> Keywords:
        """All that are not aside, as the options of `read`."""
        return functools.reduce(joined, (one.options for one in self.given if one not in self.aside), {})

    @property
    def options(self) -> Keywords:
        """Those, over the flags."""
        return joined(self._flags, self.own)

    def read(self, files: Sequence[Path | Source]) -> Reading:
        """Read files with all the answers that fit them."""
        self.aside = []
        while True:
            try:
                reading = examine(files, self.options)
            except Exception as error:  # The project must still open, for an answer to be taken back.
                return Reading((), (), None, f"These files met a fault in Floorshift: {error!r}")
            unfit = [one for one in self.given if one not in self.aside and not _fits(one, reading)]
            if not unfit:
                return reading
            self.aside += unfit

    def give(self, words: str, options: Keywords, reading: Reading) -> None:
        """An answer takes the place of any earlier one that it leaves nothing of."""
        Options.checked(options)
        place, row = reading.place, list[Any]()
        if place and any(key.endswith(str(place.row + 1)) for key in options.get("rows", ())):
            row = [place.sheet, place.row, _words(reading, place.sheet, place.row)]
        question = reading.message.partition("\n")[0] if (words, options) in reading.answers else ""
        earlier = [one for one in self.given if joined(one.options, options) != options]
        self._facts["answers"] = [*earlier, Answer(words, options, row, question)]

    def take_back(self, answer: Answer) -> None:
        """The others stand."""
        self._facts["answers"] = [one for one in self.given if one != answer]

    def set(self, settings: Keywords) -> None:
        """Each setting that differs takes the place of what was said before. None leaves it to the files."""
        Options.checked(settings)
        own = self.own
        new = {name: value for name, value in settings.items() if value != own.get(name)}
        typed = [Answer("", {name: value}) for name, value in new.items() if value is not None]
        self._facts["answers"] = [one for one in self.given if new.keys().isdisjoint(one.options)] + typed


def _fits(answer: Answer, reading: Reading) -> bool:
    if answer.row and reading.sheets and _words(reading, *answer.row[:2]) != answer.row[2]:
        return False
    names = (name for value in answer.options.values() if isinstance(value, dict) for name in value)
    gone = re.findall(r'"([^"]*)", which (?:is not in the files|.* does not use)', reading.message)
    return set(gone).isdisjoint(names)


def _words(reading: Reading, sheet: str, row: int) -> list[str]:
    """Not its numbers, since a total is still a total when they change."""
    rows = (cells for one in reading.sheets if one.name == sheet for cells in one.rows[row : row + 1])
    return [cell for cells in rows for cell in cells if isinstance(cell, str) and not is_number(cell)]
