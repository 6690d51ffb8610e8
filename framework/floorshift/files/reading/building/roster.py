"""The departments or the locations named so far."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from floorshift.files.reading.language.names import (
    are_alike,
    key_of,
    plain,
    spelling_of,
    with_one_letter_less,
)
from floorshift.files.reading.question import Answer, Place, QuestionError
from floorshift.files.reading.sheets import Cell, fault
from floorshift.files.reading.table import Column, Spot, Table
from floorshift.layout.fields import excerpt, suggestion
from floorshift.layout.limits import MAX_LOCATIONS

Indices = NDArray[np.intp]


class Roster:
    """Numbers names in the order in which they first appear, and keeps each one's first spelling."""

    def __init__(
        self, kind: str, names: Iterable[str] = (), aliases: Mapping[str, str] | None = None
    ) -> None:
        self.kind, self.names = kind, list(names)
        self.closed = bool(self.names)
        """Whether a name that is not yet known is an error."""
        self._aliases = aliases or {}
        self._numbers = {key_of(name): number for number, name in enumerate(self.names)}
        self._places: dict[int, Place] = {}
        self._mentions = Counter[int]()
        self._listings: dict[int, set[object]] = defaultdict(set)

    def __len__(self) -> int:
        return len(self.names)

    def find(self, name: Cell) -> int | None:
        """The number of a name, or of the code that stands for it, if it is known."""
        return self._numbers.get(key_of(self._aliases.get(key_of(name), name)))

    def number(self, name: Cell, place: Place, mentions: int = 1) -> int:
        """The number of a name that stands at this place, adding it if it is new and the roster is open."""
        number = self.find(name)
        if number is None:
            number = self._add(self._aliases.get(key_of(name), name), place)
        self._mentions[number] += mentions
        return number

    def at(self, spot: Spot) -> int:
        """The number of the name in a cell."""
        return self.number(spot.cell, spot.place)

    def numbers(self, table: Table, *columns: Column) -> list[Indices]:
        """The numbers down some columns. A list may be long, so each distinct name is looked at once."""
        firsts = [dict(zip(c.cells[::-1], range(len(c.cells))[::-1], strict=True)) for c in columns]
        mentions, numbers = Counter(cell for column in columns for cell in column.cells), {}
        for row, side in sorted((row, side) for side, rows in enumerate(firsts) for row in rows.values()):
            if (name := columns[side].cells[row]) not in numbers:
                numbers[name] = self.number(name, table.place(columns[side], row), mentions[name])
        return [np.fromiter(map(numbers.__getitem__, column.cells), np.intp) for column in columns]

    def declare(self, numbers: Iterable[int], listing: object) -> None:
        """Note that these stand side by side in a list of names, and so differ however alike they look."""
        for number in numbers:
            self._listings[number].add(listing)

    def check_spellings(self) -> list[tuple[str, str]]:
        """Stop at a name that is used once and is nearly another. Return the other pairs that are alike."""
        by_form: dict[tuple[str, str], list[int]] = defaultdict(list)
        pairs: dict[tuple[int, int], None] = {}
        for number, words in enumerate(map(plain, self.names)):
            digits = "".join(filter(str.isdigit, words))
            for form in with_one_letter_less(words.replace(" ", "")[:60]):
                pairs |= dict.fromkeys((other, number) for other in by_form[digits, form][:20])
                by_form[digits, form].append(number)
        alike = []
        for pair in sorted(pairs):
            usual, odd = sorted(pair, key=lambda number: -self._mentions[number])
            names, listings = (
                (self.names[usual], self.names[odd]),
                (self._listings[usual], self._listings[odd]),
            )
            if are_alike(*names) and not listings[0] & listings[1]:
                if odd in self._places and (self._mentions[odd] == 1 or any(listings)):
                    self._ask_slip(odd, names[0])
                alike.append(names)
        return alike

    def check_newcomers(self, first: int) -> None:
        """Stop at a name from `first` on that resembles an earlier one which its table leaves out."""
        for number in range(first, len(self.names))[:100]:
            name, listings = self.names[number], self._listings[number]
            left_out = [self.names[other] for other in range(first) if not listings & self._listings[other]]
            rivals = [other for other in left_out if re.findall(r"\d+", other) == re.findall(r"\d+", name)]
            for near in get_close_matches(name, rivals, n=1, cutoff=0.75):
                self._ask_slip(number, near)

    def _ask_slip(self, number: int, meant: str) -> NoReturn:
        raise QuestionError(
            self._places[number],
            f'"{self.names[number]}" is not a {self.kind} named elsewhere. Did you mean "{meant}"? '
            "If so, mend it.",
            Answer("they differ", {"exact_names": True}),
        )

    def _add(self, name: Cell, place: Place) -> int:
        spelling = spelling_of(name)
        if not spelling or fault(name):
            raise QuestionError(place, fault(name) or f"the {self.kind}'s name is missing. Fill it in.")
        if self.closed:
            advice = suggestion(spelling[:80], self.names)
            raise QuestionError(place, f'"{excerpt(spelling, 80)}" is not a {self.kind}. {advice}')
        if len(self.names) == MAX_LOCATIONS:
            limit = f"this is past the limit of {MAX_LOCATIONS:,} {self.kind}s."
            raise QuestionError(place, f"{limit} Check that the column holds their names, or merge some.")
        number = self._numbers[key_of(name)] = len(self.names)
        self._places[number] = place
        self.names.append(spelling)
        return number
