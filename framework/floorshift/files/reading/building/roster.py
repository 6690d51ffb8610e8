"""The departments or the locations named so far."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from floorshift.files.reading.language.names import alike_pairs, key_of, spelling_of
from floorshift.files.reading.notes import Notes
from floorshift.files.reading.question import THEY_DIFFER, Place, QuestionError
from floorshift.files.reading.sheets import Cell, fault
from floorshift.files.reading.table import Column, Spot
from floorshift.layout.fields import excerpt, suggestion
from floorshift.layout.limits import MAX_LOCATIONS

Indices = NDArray[np.intp]


class Roster:
    """Numbers names in the order in which they first appear, and keeps each one's first spelling."""

    def __init__(self, kind: str, names: Iterable[str] = (), aliases: Mapping[str, str] | None = None):
        self.kind, self.names, self._aliases = kind, list(names), aliases or {}
        self._is_closed = bool(self.names)
        self._numbers = {key_of(name): number for number, name in enumerate(self.names)}
        self._places: dict[int, Place] = {}
        self._mentions = Counter[int]()
        self._listings: dict[int, set[object]] = defaultdict(set)

    def __len__(self) -> int:
        return len(self.names)

    def __contains__(self, name: Cell) -> bool:
        return self.find(name) is not None

    def find(self, name: Cell) -> int | None:
        """The number of a name, or of the code that stands for it, if it is known."""
        return self._numbers.get(key_of(self._aliases.get(key_of(name), name)))

    def number(self, name: Cell, place: Place, mentions: int = 1) -> int:
        """The number of a name that stands at this place, adding it if it is new and the roster is open."""
        if (number := self.find(name)) is None:
            number = self._add(self._aliases.get(key_of(name), name), place)
        self._mentions[number] += mentions
        return number

    def name(self, spot: Spot) -> str:
        """The first spelling of the name in a cell."""
        return self.names[self.number(spot.cell, spot.place)]

    def numbers(self, *columns: Column) -> list[Indices]:
        """The numbers down some columns. A list may be long, so each distinct name is looked at once."""
        firsts = [dict(zip(c.cells[::-1], range(len(c.cells))[::-1], strict=True)) for c in columns]
        mentions, numbers = Counter(cell for column in columns for cell in column.cells), {}
        for row, side in sorted((row, side) for side, rows in enumerate(firsts) for row in rows.values()):
            if (name := columns[side].cells[row]) not in numbers:
                numbers[name] = self.number(name, Spot(columns[side], row).place, mentions[name])
        return [np.fromiter(map(numbers.__getitem__, column.cells), np.intp) for column in columns]

    def declare(self, numbers: Iterable[int], listing: object) -> None:
        """Note that these stand side by side in a list of names, and so differ however alike they look."""
        for number in numbers:
            self._listings[number].add(listing)

    def close(self, notes: Notes, are_exact: bool) -> None:
        """Take no more names. Unless all `are_exact`, stop at one that is rare and is nearly another."""
        self._is_closed = True
        for pair in () if are_exact else alike_pairs(self.names):
            usual, odd = sorted(pair, key=lambda number: -self._mentions[number])
            name, meant = self.names[odd], self.names[usual]
            if self._listings[usual] & self._listings[odd] or odd not in self._places:
                continue
            if self._mentions[odd] == 1 or self._listings[usual] or self._listings[odd]:
                text = f'"{name}" is not a {self.kind} named elsewhere. Did you mean "{meant}"? Then mend it.'
                raise QuestionError(self._places[odd], text, THEY_DIFFER)
            notes.assumed(f"Assumed that these are different {self.kind}s: {{}}.", f"{meant} and {name}")

    def _add(self, name: Cell, place: Place) -> int:
        spelling = spelling_of(name)
        if not spelling or fault(name):
            raise QuestionError(place, fault(name) or f"the {self.kind}'s name is missing. Fill it in.")
        if self._is_closed:
            advice = suggestion(spelling[:80], self.names)
            raise QuestionError(place, f'"{excerpt(spelling, 80)}" is not a {self.kind}. {advice}')
        if len(self.names) == MAX_LOCATIONS:
            limit = f"this is past the limit of {MAX_LOCATIONS:,} {self.kind}s."
            raise QuestionError(place, f"{limit} Check that the column holds their names, or merge some.")
        number = self._numbers[key_of(name)] = len(self.names)
        self._places[number] = place
        self.names.append(spelling)
        return number
