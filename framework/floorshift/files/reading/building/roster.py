"""The departments or the locations named so far."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import NoReturn

from floorshift.files.reading.doubt import Way
from floorshift.files.reading.finding import Table
from floorshift.files.reading.language.names import (
    are_alike,
    is_total,
    key_of,
    plain,
    spelling_of,
    with_one_letter_less,
)
from floorshift.files.reading.language.numerals import are_counted
from floorshift.files.reading.sheets import Cell, fault
from floorshift.layout.fields import excerpt, suggestion
from floorshift.layout.limits import MAX_LOCATIONS


class Roster:
    """Numbers names in the order in which they first appear, and keeps each one's first spelling."""

    def __init__(self, kind: str, names: Iterable[str] = ()) -> None:
        self.kind = kind
        self.names = list(names)
        self.closed = False
        """Whether a name that is not yet known is an error."""
        self._numbers = {key_of(name): number for number, name in enumerate(self.names)}
        self._places: dict[int, tuple[Table, int, int]] = {}
        self._mentions = Counter[int]()
        self._declared: dict[int, set[int]] = defaultdict(set)

    def __len__(self) -> int:
        return len(self.names)

    @property
    def are_numbered(self) -> bool:
        """Whether the names only count from 0 or from 1."""
        return are_counted(map(key_of, self.names))

    def find(self, name: Cell) -> int | None:
        """The number of a name, if it is known."""
        return self._numbers.get(key_of(name))

    def number(self, name: Cell, table: Table, row: int, column: int, mentions: int = 1) -> int:
        """The number of a name that stands at this cell, adding it if it is new and the roster is open."""
        number = self._numbers.get(key_of(name))
        if number is None:
            number = self._add(name, table, row, column)
        self._mentions[number] += mentions
        return number

    def check_room(self, table: Table, column: int) -> None:
        """Refuse a long column of too many names, before each of them is looked at."""
        cells = table.sheet.column(table.rows, column) if len(table.rows) > 2 * MAX_LOCATIONS else []
        firsts: dict[str, Cell] = {}
        for cell in (cell for cell in dict.fromkeys(cells) if cell and not is_total(cell)):
            firsts.setdefault(key_of(cell), cell)
            # Up to half of them might turn out to be the labels of subtotals.
            if len(firsts) > 2 * MAX_LOCATIONS:
                self._refuse_more(
                    table, table.rows[cells.index(list(firsts.values())[MAX_LOCATIONS])], column
                )

    def rename(self, names: Sequence[Cell]) -> None:
        """Give names to those that had only numbers, in the order of the numbers. Those still serve."""
        first = int(self.find("0") is None)
        self.names[:] = [spelling_of(names[int(key_of(name)) - first]) for name in self.names]
        self._numbers |= {key_of(name): number for number, name in enumerate(self.names)}

    def declare(self, numbers: Iterable[int]) -> None:
        """Note that these stand side by side in a list of names, and so differ however alike they look."""
        listing = len(self._declared) + self._mentions.total()
        for number in numbers:
            self._declared[number].add(listing)

    def check_spellings(self) -> list[tuple[str, str]]:
        """Stop at a name that is used once and is nearly another. Return the other pairs that are alike."""
        by_form: dict[tuple[str, str], list[int]] = defaultdict(list)
        pairs: dict[tuple[int, int], None] = {}
        for number, name in enumerate(self.names):
            words = plain(name)
            digits = "".join(filter(str.isdigit, words))
            for form in with_one_letter_less(words.replace(" ", "")[:60]):
                pairs |= dict.fromkeys((other, number) for other in by_form[digits, form][:20])
                by_form[digits, form].append(number)
        alike = []
        for pair in sorted(pairs):
            usual, odd = sorted(pair, key=lambda number: -self._mentions[number])
            if self._declared[usual] & self._declared[odd] or not are_alike(
                self.names[usual], self.names[odd]
            ):
                continue
            if odd in self._places and (
                self._mentions[odd] == 1 or self._declared[odd] or self._declared[usual]
            ):
                self._refuse_slip(odd, self.names[usual])
            alike.append((self.names[usual], self.names[odd]))
        return alike

    def check_newcomers(self, first: int) -> None:
        """Stop at a name from `first` on that resembles an earlier one which its table leaves out."""
        for number in range(first, len(self.names))[:100]:
            name, listings = self.names[number], self._declared[number]
            left_out = [self.names[other] for other in range(first) if not listings & self._declared[other]]
            digits = re.findall(r"\d+", name)
            rivals = [other for other in left_out if re.findall(r"\d+", other) == digits]
            for near in get_close_matches(name, rivals, n=1, cutoff=0.75):
                self._refuse_slip(number, near)

    def _refuse_slip(self, number: int, meant: str) -> NoReturn:
        table, row, column = self._places[number]
        table.ask(
            f'"{self.names[number]}" is not a {self.kind} named elsewhere. Did you mean "{meant}"? '
            "If so, mend it.",
            Way("they differ", {"exact_names": True}),
            row=row,
            column=column,
        )

    def _refuse_more(self, table: Table, row: int, column: int) -> NoReturn:
        limit = f"this is past the limit of {MAX_LOCATIONS:,} {self.kind}s."
        table.refuse(f"{limit} Check that the column holds their names, or merge some.", row, column)

    def _add(self, name: Cell, table: Table, row: int, column: int) -> int:
        if name is None:
            table.refuse(f"the {self.kind}'s name is missing. Fill it in.", row, column)
        if wrong := fault(name):
            table.refuse(wrong, row, column)
        spelling = spelling_of(name)
        if self.closed:
            advice = suggestion(spelling[:80], self.names)
            table.refuse(f'"{excerpt(spelling, 80)}" is not a {self.kind}. {advice}', row, column)
        if len(self.names) == MAX_LOCATIONS:
            self._refuse_more(table, row, column)
        number = self._numbers[key_of(name)] = len(self.names)
        self._places[number] = table, row, column
        self.names.append(spelling)
        return number
