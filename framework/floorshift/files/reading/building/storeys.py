"""Read the storeys of a building, and the one that each row is on."""

import re

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.language.names import key_of, plain, speaks_of
from floorshift.files.reading.schema import FIXTURE_KINDS, Kind, Role
from floorshift.files.reading.table import Spot, without
from floorshift.layout.fields import listing, suggestion

_HEIGHTS = {"basement": -1, "ground": 0, "first": 1, "second": 2, "third": 3, "fourth": 4}
_MOST = 100


class Storeys:
    """The `names` are the setting's, or else those in the columns. One level has none."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        spots = [one for one in draft.spots(Role.STOREY, Kind.DEPARTMENTS, *FIXTURE_KINDS) if _is_named(one)]
        named = {key_of(spot.cell): spot for spot in spots}
        self.names: list[str] = []
        if spot := draft.settings.get("storeys"):
            is_count = spot.text.isdigit() and int(spot.text) <= _MOST
            words = map(str.strip, re.split(";" if ";" in spot.text else ",", spot.text))
            self.names = _in_order(named) if is_count else [*filter(None, words)]
            if is_count and len(self.names) != int(spot.text):
                self.names = [str(number + 1) for number in range(int(spot.text))]
        elif len(named) > 1:
            spot, self.names = spots[0], _in_order(named)
            if not self.names:
                advice = 'List them from the bottom up, in the setting Storeys, as in "Ground, First".'
                text = f"the order of the storeys {listing(one.text for one in named.values())} is not known."
                spot.ask(f"{text} {advice}", without(spot.column, when="all is on one level"))
        for table in () if self.names else draft.of(Kind.LIFTS):
            table.ask('there are lifts, but no storeys. Give the setting Storeys, as in "Ground, First".')
        if spot and self.names[1:] and not draft.of(Kind.LIFTS):
            advice = (
                "Add a table Lifts: X, Y, Width, Length, and the Distance that one storey adds to a trip."
            )
            spot.ask(
                f"nothing joins these storeys. {advice}", without(spot.column, when="all is on one level")
            )

    def of(self, row: Spot) -> dict[str, str]:
        """The key `storey`, if the row names one."""
        spot, known = row.beside(Role.STOREY), {key_of(name): name for name in self.names}
        if not known or not _is_named(spot):
            return {}
        if key_of(spot.cell) not in known:
            spot.ask(f'"{spot.text}" is not a storey. {suggestion(spot.text, self.names)}')
        return {"storey": known[key_of(spot.cell)]}

    def place_departments(self) -> None:
        """Put today's rectangles, and those that are fixed, on their storeys."""
        draft, unplaced = self._draft, []
        for at, _, spot in draft.facts(Role.STOREY):
            name = draft.departments.names[at]
            for places in (places for key in ("current", "fixed") if name in (places := draft.keys[key])):
                places[name] = places[name] | self.of(spot)
            if self.of(spot) and name not in draft.keys["current"] | draft.keys["fixed"]:
                unplaced.append(spot)
        for spot in unplaced[:1]:
            advice = "To keep it there, give it a zone on that storey. For today's place, add X and Y."
            spot.ask(f"this is a storey with no place on it. {advice}", without(spot.column))


def _is_named(spot: Spot) -> bool:
    return bool(spot.text) and not speaks_of("anywhere", spot.text)


def _in_order(named: dict[str, Spot]) -> list[str]:
    """From the bottom up, if their numbers or names show that, and that none is missing between them."""
    heights = {}
    for spot in named.values():
        number = re.search(r"-?\d+", spot.text)
        by_word = (height for word, height in _HEIGHTS.items() if word in plain(spot.text).split())
        heights[spot.text] = next(by_word, int(number[0]) if number else _MOST**2)
    lowest = min(heights.values(), default=0)
    is_run = sorted(heights.values()) == list(range(lowest, lowest + len(heights)))
    return sorted(heights, key=heights.__getitem__) if is_run else []
