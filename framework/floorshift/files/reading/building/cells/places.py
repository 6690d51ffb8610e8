"""Read where departments stand today, where they must or may stand, and what standing there costs."""

import re
from collections.abc import Iterator

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.drawing import Drawing
from floorshift.files.reading.building.facts import Fact, Facts
from floorshift.files.reading.building.pairs import matrices, one_sided, pairs_in
from floorshift.files.reading.building.settings import Settings
from floorshift.files.reading.building.values import as_flag
from floorshift.files.reading.language.names import key_of
from floorshift.files.reading.language.numerals import BLANK_MARKS
from floorshift.files.reading.question import Answer, QuestionError
from floorshift.files.reading.schema import Kind, Role
from floorshift.files.reading.sheets import text_of
from floorshift.files.reading.table import Column, Spot, Table
from floorshift.layout.cells.grid import cell_name

_ANYWHERE = ("any", "all", "anywhere")


class Places:
    """Sets the keys `current`, `fixed`, `allowed`, `blocked` and `placement_costs`."""

    def __init__(self, draft: Draft, drawing: Drawing | None) -> None:
        self._draft, self._drawing = draft, drawing
        self._current = dict(drawing.current) if drawing else {}
        self._fixed: dict[int, str] = {}
        self._named: set[str] = set()

    def set_keys(self, facts: Facts, settings: Settings, blocked: list[str]) -> None:
        """Read them all."""
        draft, names = self._draft, self._draft.departments.names
        for fact in facts[Role.CURRENT]:
            self._assign(self._current, fact, self._locations(fact), "stands today at")
            place = self._current.get(fact.department)
            for other in (i for i, at in self._current.items() if at == place and i != fact.department):
                message = f'"{names[other]}" also stands at {place}. Give each a location of its own.'
                fact.ask(message)
        self._place_namesakes()
        # Among noughts, a 1 is a yes, even where a location has that name.
        ticks = any(text_of(f.cell) == "0" and draft.locations.find("0") is None for f in facts[Role.FIXED])
        for fact in facts[Role.FIXED]:
            self._assign(self._fixed, fact, self._fixed_at(fact, ticks), "is fixed at")
        allowed: dict[str, list[str]] = {}
        for fact in facts[Role.ALLOWED]:
            if places := self._locations(fact):
                allowed.setdefault(names[fact.department], []).extend(places)
        blocked = blocked + [
            at for spot in self._blocking(settings) for at in self._locations(Fact(0, slice(None), spot))
        ]
        self._placement_costs()
        self._check_corner()
        if self._current and (missing := [name for i, name in enumerate(names) if i not in self._current]):
            draft.notes.assumed(
                "Assumed that the first move is free for {}, not in today's layout.", *missing
            )
        draft.keys |= {
            "current": {names[i]: location for i, location in sorted(self._current.items())},
            "fixed": {names[i]: location for i, location in sorted(self._fixed.items())},
            "allowed": allowed,
            "blocked": blocked,
        }

    def _blocking(self, settings: Settings) -> Iterator[Spot]:
        """The cells that name blocked locations. Headings and reasons may stand among them."""
        yield from filter(None, [settings.spots.get(Role.BLOCKED)])
        for block in (table.block for table in self._draft.of(Kind.BLOCKED)):
            for at in block.columns:
                for spot in Table(block, rows=block.rows).spots(Column(at, "", block.line(at, block.rows))):
                    if self._draft.locations.find(spot.cell) is not None or re.search(r"\d", spot.text):
                        yield spot

    def _locations(self, fact: Fact) -> list[str]:
        """The locations in a cell: one, a list such as "A1, B2", or a range such as "A1:B3"."""
        locations, text = self._draft.locations, text_of(fact.cell)
        if fact.periods != slice(None) and len(self._draft.periods) > 1:
            fact.ask("a rule on locations holds in every period. Give it once.")
        if locations.find(text) is not None:
            parts = [text]
        elif text in BLANK_MARKS or text.lower() in _ANYWHERE:
            parts = []
        else:
            parts = [part for part in re.split(r"[,;|\n/]|\bor\b|\band\b", text) if part.strip()]
            if all(locations.find(word) is not None for word in text.split()):
                parts = text.split()
        found = []
        for part in parts:
            match [locations.find(end) for end in re.split(r"[-:–]|\.\.", part)]:
                case [int(first), int(last)] if locations.find(part) is None:
                    found += self._between(first, last)
                case _:
                    found.append(locations.number(part, fact.spot.place))
        names = [locations.names[at] for at in found]
        self._named.update(names)
        return names

    def _between(self, first: int, last: int) -> list[int]:
        width = self._draft.keys.get("floor", {}).get("columns", 1)
        rows, columns = (sorted(ends) for ends in zip(divmod(first, width), divmod(last, width), strict=True))
        return [r * width + c for r in range(rows[0], rows[1] + 1) for c in range(columns[0], columns[1] + 1)]

    def _fixed_at(self, fact: Fact, ticks: bool) -> list[str]:
        """A location, or "yes" for where the department stands today."""
        flag = as_flag(fact.cell)
        if flag is None or (self._draft.locations.find(fact.cell) is not None and not ticks):
            return self._locations(fact)
        if flag and fact.department not in self._current:
            name = self._draft.departments.names[fact.department]
            message = f'"{name}" is fixed, but nothing says where it stands. Write its location here.'
            fact.ask(message)
        return [self._current[fact.department]] if flag else []

    def _assign(self, known: dict[int, str], fact: Fact, places: list[str], verb: str) -> None:
        for place in places:
            if (other := known.setdefault(fact.department, place)) != place:
                name = self._draft.departments.names[fact.department]
                fact.ask(f'"{name}" {verb} both {other} and {place}. Keep one.')

    def _place_namesakes(self) -> None:
        """Locations named after every department are today's layout. After only some, they are gates."""
        draft = self._draft
        if "floor" in draft.keys:
            return
        namesakes = {
            department: draft.locations.names[at]
            for department, name in enumerate(draft.departments.names)
            if (at := draft.locations.find(name)) is not None and not key_of(name).isdecimal()
        }
        # Letters label things in order, as numbers do, and tell nothing of where they stand.
        if all(len(name) == 1 for name in namesakes.values()):
            return
        if len(namesakes) == len(draft.departments):
            if not self._current:
                draft.notes.assumed("Assumed that each department stands today at the location of its name.")
                self._current = dict(namesakes)
            gates = one_sided(draft.of(Kind.DISTANCES)) & one_sided(draft.of(Kind.FLOWS))
            namesakes = {i: name for i, name in namesakes.items() if key_of(name) in gates}
        for department, name in namesakes.items():
            if self._current.get(department, name) == name:
                self._fixed[department] = name
                draft.notes.assumed("Fixed {}, each at the location of the same name.", name)

    def _placement_costs(self) -> None:
        draft = self._draft
        rosters = draft.departments, draft.locations
        if found := pairs_in(Kind.PLACEMENT_COSTS, draft, rosters):
            costs = np.nan_to_num(matrices(found, draft, rosters, "placement cost"))
            draft.keys["placement_costs"] = costs[0] if len(costs) == 1 else costs
            self._named.update(draft.locations.names[at] for pairs in found for at in set(pairs.destinations))

    def _check_corner(self) -> None:
        """Where a drawing starts away from A1, "B2" could be the floor's cell or the sheet's."""
        drawing = self._drawing
        if drawing is None or drawing.corner_is_sure:
            return
        (top, left), corner = drawing.corner, cell_name(*drawing.corner)
        on_sheet = {cell_name(top + r, left + c) for r in range(drawing.rows) for c in range(drawing.columns)}
        if self._named and self._named <= on_sheet:
            raise QuestionError(
                drawing.table.block.place(top, left),
                f"the floor starts at {corner}, so {min(self._named)} could be the sheet's cell "
                "or the floor's.",
                Answer("cells count from the drawing's top left", {"floor_corner": corner}),
                Answer("they are the sheet's", {"floor_corner": "A1"}),
            )
        self._draft.notes.assumed(
            f"Named the floor's cells from its top left, so the sheet's {corner} is A1."
        )
