"""Turn A-E-I-O-U-X closeness ratings into flows."""

from collections.abc import Sequence
from typing import NoReturn

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.tables.columns import Columns
from floorshift.files.reading.building.tables.matrices import matrices, pairs_in
from floorshift.files.reading.building.tables.pairs import Pairs
from floorshift.files.reading.doubt import Way
from floorshift.files.reading.finding import Table
from floorshift.files.reading.language.kinds import Kind, rating_of
from floorshift.files.reading.language.numerals import BLANK_MARKS
from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.options import option
from floorshift.files.reading.sheets import fault, text_of
from floorshift.layout.fields import Floats

USUAL_WEIGHTS = {"A": 4.0, "E": 3.0, "I": 2.0, "O": 1.0, "U": 0.0, "X": -1.0}


def closeness(found: Sequence[Pairs], draft: Draft) -> Floats:
    """The weights as flows. A rating is for a pair, and counts once however many ways it is written."""
    ordered = [
        pairs._replace(
            origins=np.minimum(pairs.origins, pairs.destinations),
            destinations=np.maximum(pairs.origins, pairs.destinations),
        )
        for pairs in found
    ]
    weights = matrices(ordered, draft, (draft.departments, draft.departments), "rating")
    return np.triu(np.nan_to_num(weights), 1)


def rated_pairs(draft: Draft, beside_flows: bool) -> list[Pairs]:
    """The weight of each rating in the closeness tables."""
    tables = draft.take(Kind.CLOSENESS)
    if not tables:
        return []
    stated = _stated_weights(draft) | dict(draft.options.closeness)
    if beside_flows and not stated:
        tables[0].ask(
            "these closeness ratings are to be added to flows, so their weights must be in the flows' units.",
            Way(
                "these weights are right (change them to suit)",
                {"closeness": "A=400,E=200,I=100,O=50,U=0,X=-400"},
            ),
            tables[0].needless(),
        )
    weights = {"U": 0.0} | stated if stated else USUAL_WEIGHTS
    shown = ", ".join(f"{letter}={weights[letter]:g}" for letter in USUAL_WEIGHTS if letter in weights)
    draft.notes.assumed(f"Weighed closeness as {shown}, once for each pair (--closeness).")

    def weight(table: Table, row: int, column: int) -> float | None:
        cell = table.sheet.cell(row, column)
        letter = rating_of(cell)
        if letter is None and (cell is None or cell in BLANK_MARKS or text_of(cell) == "0"):
            return None
        if letter is None:
            _refuse_rating(table, row, column)
        if letter not in weights:
            advice = option("closeness", f"{letter}=1")
            table.refuse(f"{letter} has no weight. Give it one with {advice}.", row, column)
        return weights[letter]

    return pairs_in(tables, draft, (draft.departments, draft.departments), [Role.RATING, Role.AMOUNT], weight)


def _stated_weights(draft: Draft) -> dict[str, float]:
    weights = {}
    for table in draft.take(Kind.WEIGHTS):
        columns = Columns(table, draft)
        rating, weight = columns.needed(Role.RATING), columns.needed(Role.AMOUNT)
        for row in columns.rows(rating):
            letter = rating_of(columns.name(row, rating))
            if letter is None:
                _refuse_rating(table, row, rating)
            weights[letter] = draft.values.required(table, row, weight, "weight", signed=True)
    return weights


def _refuse_rating(table: Table, row: int, column: int) -> NoReturn:
    cell = table.sheet.cell(row, column)
    table.refuse(fault(cell) or f'"{text_of(cell)}" is not a rating. Give A, E, I, O, U or X.', row, column)
