"""Turn A-E-I-O-U-X closeness ratings into flows."""

from collections.abc import Sequence

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.pairs import Pairs, matrices, pairs_in
from floorshift.files.reading.language.numerals import BLANK_MARKS
from floorshift.files.reading.options import option
from floorshift.files.reading.question import Answer
from floorshift.files.reading.schema import Kind, Role, rating_of
from floorshift.files.reading.sheets import fault
from floorshift.files.reading.table import Column, Spot, Table
from floorshift.layout.fields import Floats

USUAL_WEIGHTS = {"A": 4.0, "E": 3.0, "I": 2.0, "O": 1.0, "U": 0.0, "X": -1.0}
_LARGE_WEIGHTS = Answer(
    "these weights are right (change them to suit)", {"closeness": "A=400,E=200,I=100,O=50,U=0,X=-400"}
)


def closeness(found: Sequence[Pairs], draft: Draft) -> Floats:
    """The weights as flows. A rating is for a pair, and counts once however many ways it is written."""
    ordered = [
        pairs._replace(
            origins=np.minimum(pairs.origins, pairs.destinations),
            destinations=np.maximum(pairs.origins, pairs.destinations),
        )
        for pairs in found
    ]
    return np.triu(np.nan_to_num(matrices(ordered, draft, (draft.departments,) * 2, "rating")), 1)


def rated_pairs(draft: Draft, beside_flows: bool) -> list[Pairs]:
    """The weight of each rating in the closeness tables."""
    if not (tables := draft.of(Kind.CLOSENESS)):
        return []
    stated = {
        _letter(record.at(Role.RATING)): draft.values.required(record.at(Role.AMOUNT), signed=True)
        for record in draft.records(Kind.WEIGHTS)
    } | dict(draft.options.closeness)
    if beside_flows and not stated:
        message = (
            "these closeness ratings are to be added to flows, so their weights must be in the flows' units."
        )
        tables[0].ask(message, _LARGE_WEIGHTS, tables[0].needless())
    weights = {"U": 0.0} | stated if stated else USUAL_WEIGHTS
    shown = ", ".join(f"{letter}={weights[letter]:g}" for letter in USUAL_WEIGHTS if letter in weights)
    draft.notes.assumed(f"Weighed closeness as {shown}, once for each pair (--closeness).")

    def weight(spot: Spot) -> float:
        if not rating_of(spot.cell) and (spot.cell in BLANK_MARKS or spot.text in ("", "0")):
            return np.nan
        if (letter := _letter(spot)) not in weights:
            spot.ask(f"{letter} has no weight. Give it one with {option('closeness', f'{letter}=1')}.")
        return weights[letter]

    def read(table: Table, column: Column) -> Floats:
        return np.array(list(map(weight, table.spots(column))))

    return pairs_in(Kind.CLOSENESS, draft, (draft.departments,) * 2, read)


def _letter(spot: Spot) -> str:
    return rating_of(spot.cell) or spot.ask(
        fault(spot.cell) or f'"{spot.text}" is not a rating. Give A, E, I, O, U or X.'
    )
