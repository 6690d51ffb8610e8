"""Add up the flows of charts, lists, routings and closeness ratings, and price them."""

import copy

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.pairs import Pairs, both_ways, matrices, pairs_in
from floorshift.files.reading.building.routings import routed_pairs, weighed_amounts
from floorshift.files.reading.language.names import BLANK_MARKS, key_of
from floorshift.files.reading.notes import label
from floorshift.files.reading.options import option
from floorshift.files.reading.question import Answer
from floorshift.files.reading.schema import AMOUNT_KINDS, FLOW_KINDS, Kind, Role, rating_of
from floorshift.files.reading.sheets import fault
from floorshift.files.reading.table import Column, Spot, without
from floorshift.layout.fields import Floats
from floorshift.layout.goods import RATINGS

_USUAL_WEIGHTS = {"A": 4.0, "E": 3.0, "I": 2.0, "O": 1.0, "U": 0.0, "X": -1.0}
_LARGE_WEIGHTS = Answer("these suit (or change them)", {"closeness": "A=400,E=200,I=100,O=50,U=0,X=-400"})


class Flows:
    """Those of one scenario. Reading them names the departments. Adding them up waits until all are known."""

    def __init__(self, draft: Draft, name: str = "", weight: float = 1) -> None:
        self.draft, self.name, self.weight = draft, name, weight
        self.amounts = [*pairs_in(Kind.FLOWS, draft, self._read), *routed_pairs(draft)]
        self.unit_costs: Floats | float = 1
        """Those that a chart or a setting gives."""
        self.ratings: dict[str, Floats] = {}
        """For each letter, its weight at each pair that has it, in each period or in one for all."""
        self._weights = self._weights_of_ratings() if draft.of(Kind.CLOSENESS) else {}
        self._rated = pairs_in(Kind.CLOSENESS, draft, lambda c: np.array([*map(self._rank, c.spots())]))

    def array(self) -> Floats:
        """Periods × departments × departments, in cost per unit of distance."""
        draft, size = self.draft, len(self.draft.departments)
        draft.check_fits(draft.of(*FLOW_KINDS)[0], size)
        flows = np.zeros((len(draft.periods), size, size))
        for pairs in self.amounts:
            flows[draft.span(pairs.period, pairs.table.place())] += self._matrix(pairs, size)
        self.unit_costs = self._unit_costs(flows)
        flows *= self.unit_costs
        for pairs in self._rated:  # A rating is for a pair, and counts once however it is written.
            pairs.origins[:], pairs.destinations[:] = np.sort([pairs.origins, pairs.destinations], axis=0)
        if self._rated:
            ranks = matrices(self._rated, draft, "rating")
            for letter, weight in self._weights.items():
                self.ratings[letter] = weight * np.triu(ranks == RATINGS.index(letter), 1)
                flows += self.ratings[letter]
        return flows

    def _read(self, column: Column) -> Floats:
        amounts = weighed_amounts(column, self.draft, signed=True)
        for row in () if column.table.is_chart or column.period else np.flatnonzero(np.isnan(amounts))[:100]:
            self.draft.notes.skipped(f"{column.table.row_label(row)} (no amount)")
        return amounts

    def _matrix(self, pairs: Pairs, size: int) -> Floats:
        matrix, note, home = np.zeros((size, size)), self.draft.notes.assumed, label(pairs.table.block.sheet)
        np.add.at(matrix, (pairs.origins, pairs.destinations), pairs.values)
        if (matrix < 0).any():
            note("Kept flows below zero in {}: they push departments apart.", home)
        if size > 3 and matrix.diagonal().all() and np.ptp(matrix.diagonal()):
            note("Took the diagonal of {} for flows within departments. Any sizes need a column, Area.", home)
        if pairs.table.kind is Kind.FLOWS and np.triu(matrix, 1).any() and (matrix == matrix.T).all():
            if self.draft.options.count_once:
                pairs.values[pairs.origins > pairs.destinations] = 0
                return np.triu(matrix)
            note("Counted both ways the flows in {}, which are the same each way (--count-once).", home)
        return matrix

    def _unit_costs(self, flows: Floats) -> Floats | float:
        draft = self.draft
        tables, usual = draft.of(Kind.UNIT_COSTS), draft.options.unit_cost
        usual = draft.setting(Role.UNIT_COST) if usual is None else usual
        for spot in draft.spots(Role.UNIT_COST, *AMOUNT_KINDS) if tables or usual is not None else ():
            answers = without(spot.column), *(table.needless() for table in tables[:1])
            spot.column.ask("a cost per unit is given both here and elsewhere. Keep one.", *answers)
        if not tables:
            return 1 if usual is None else usual
        costs = both_ways(Kind.UNIT_COSTS, draft, "cost per unit")
        for i, j in np.argwhere((np.isnan(costs) & (flows != 0)).any(axis=0)) if usual is None else ():
            pair = f"{draft.departments.names[i]} to {draft.departments.names[j]}"
            draft.notes.assumed("Assumed a cost per unit of 1 where none is given: {}.", pair)
        return np.nan_to_num(costs, nan=1 if usual is None else usual)

    def _weights_of_ratings(self) -> dict[str, float]:
        draft, rows = self.draft, self.draft.spots(Role.RATING, Kind.WEIGHTS)
        stated = {_letter(row): draft.values.required(row.beside(Role.AMOUNT), signed=True) for row in rows}
        stated |= draft.options.closeness
        if self.amounts and not stated:
            text = "these ratings are to be added to flows, so their weights must be in the flows' units."
            draft.of(Kind.CLOSENESS)[0].ask(text, _LARGE_WEIGHTS)
        weights = {"U": 0.0} | stated if stated else _USUAL_WEIGHTS
        shown = ", ".join(f"{letter}={weights[letter]:g}" for letter in RATINGS if letter in weights)
        draft.notes.assumed(f"Weighed closeness as {shown}, once for each pair (--closeness).")
        return weights

    def _rank(self, spot: Spot) -> float:
        if not rating_of(spot.cell) and (spot.cell in BLANK_MARKS or spot.text in ("", "0")):
            return np.nan
        if (letter := _letter(spot)) not in self._weights:
            spot.ask(f"{letter} has no weight. Give it one with {option('closeness', f'{letter}=1')}.")
        return RATINGS.index(letter)


def flows_of(draft: Draft) -> list[Flows]:
    """The flows or, for each scenario, those in its rows and in the rows that name none."""
    firsts, weights = dict[str, Spot](), dict[str, float]()
    for spot in (spot for spot in draft.spots(Role.SCENARIO, *AMOUNT_KINDS) if spot.text):
        firsts.setdefault(key := key_of(spot.cell), spot)
        chance = spot.beside(Role.PROBABILITY) if spot.column.table.one(Role.PROBABILITY) else None
        weight = draft.values.number(chance) if chance else None
        if chance and weight is not None and weights.setdefault(key, weight) != weight:
            chance.ask(f'"{spot.text}" has another probability elsewhere. Keep one.', without(chance.column))
    found = []
    for key, spot in firsts.items() if len(firsts) > 1 else ():
        if weights and key not in weights:
            spot.ask(f'"{spot.text}" has no probability, and other scenarios have. Give it one.')
        own = copy.copy(draft)
        own.tables = [table.copy() if table.one(Role.SCENARIO) else table for table in draft.tables]
        for table in own.of(*AMOUNT_KINDS):
            table.keep(table[Role.SCENARIO].rows_where(lambda cell: key_of(cell) in (key, "")))  # noqa: B023
        found.append(Flows(own, spot.text, weights.get(key, 1)))
        draft.notes.assumed("Took {} for scenarios, which one plan is to serve (--risk, --only).", spot.text)
    return found or [Flows(draft)]


def _letter(spot: Spot) -> str:
    advice = fault(spot.cell) or f'"{spot.text}" is not a rating. Give A, E, I, O, U or X.'
    return rating_of(spot.cell) or spot.ask(advice)
