"""Add up the flows of charts, lists, routings and closeness ratings, and price them."""

import copy

import numpy as np

from floorshift.files.reading.building.closeness import closeness, rated_pairs
from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.pairs import Pairs, matrices, mirror, pairs_in
from floorshift.files.reading.building.routings import routed_pairs
from floorshift.files.reading.building.weighing import weighed_amounts
from floorshift.files.reading.language.names import key_of
from floorshift.files.reading.notes import label
from floorshift.files.reading.schema import Kind, Role
from floorshift.files.reading.table import Column, Record, Table
from floorshift.layout.fields import Floats


def scenarios_in(draft: Draft) -> dict[str, tuple[Draft, float]]:
    """For each scenario, a draft with only its rows and those that name none, and its weight."""
    tables = [table for table in draft.of(Kind.FLOWS, Kind.ROUTINGS, Kind.DEMAND) if table.one(Role.SCENARIO)]
    names, weights = dict[str, str](), dict[str, float]()
    for table in tables:
        for record in (Record(table, row) for row in range(len(table.rows))):
            name, spot = record.at(Role.SCENARIO).text, record.at(Role.PROBABILITY)
            names.setdefault(key_of(name), name)
            weight = draft.values.number(spot)
            if weight is not None and weights.setdefault(key_of(name), weight) != weight:
                spot.ask(
                    f'"{name}" has another probability elsewhere. Give it one.', table.without(spot.column)
                )
    found = {}
    for key in filter(None, names):
        own = copy.copy(draft)
        own.tables = [table.copy() if table in tables else table for table in draft.tables]
        for table in (table for table in own.tables if table not in draft.tables):
            table.keep(
                [
                    spot.row
                    for spot in table.spots(*table.all(Role.SCENARIO))
                    if key_of(spot.cell) in (key, "")
                ]
            )
        if weights and key not in weights:
            tables[0].ask(f'"{names[key]}" has no probability, and other scenarios have. Give it one.')
        found[names[key]] = own, weights.get(key, 1)
    if len(found) > 1:
        draft.notes.assumed("Took {} for scenarios, which one plan is to serve (--risk, or --only).", *found)
    return found if len(found) > 1 else {}


class Flows:
    """Reading flows names the departments. Adding them up waits until all are known."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.amounts = pairs_in(Kind.FLOWS, draft, (draft.departments,) * 2, self._read)
        self.amounts += routed_pairs(draft)
        self.ratings = rated_pairs(draft, beside_flows=bool(self.amounts))
        self.unit_costs: Floats | float = 1

    def array(self, unit_cost: float | None) -> Floats:
        """Periods × departments × departments, in cost per unit of distance."""
        draft, size = self.draft, len(self.draft.departments)
        draft.check_fits(draft.of(Kind.FLOWS, Kind.ROUTINGS, Kind.CLOSENESS)[0], size)
        flows = np.zeros((len(draft.periods), size, size))
        for pairs in self.amounts:
            flows[draft.span(pairs.period, pairs.table.place())] += self._matrix(pairs, size)
        self.unit_costs = self._unit_costs(flows, unit_cost)
        flows *= self.unit_costs
        return flows + closeness(self.ratings, draft) if self.ratings else flows

    def _read(self, table: Table, column: Column) -> Floats:
        amounts = weighed_amounts(table, column, self.draft, signed=True)
        if not table.is_chart and not column.period:
            for row in np.flatnonzero(np.isnan(amounts))[:100]:
                self.draft.notes.skipped(f"{table.row_label(row)} (no amount)")
        return amounts

    def _matrix(self, pairs: Pairs, size: int) -> Floats:
        matrix, notes, home = np.zeros((size, size)), self.draft.notes, label(pairs.table.block.sheet)
        np.add.at(matrix, (pairs.origins, pairs.destinations), pairs.values)
        if (matrix < 0).any():
            notes.assumed("Kept flows below zero in {}: they push departments apart.", home)
        if size > 3 and matrix.diagonal().all() and np.ptp(matrix.diagonal()):
            notes.assumed(
                "Took the diagonal of {} for flows within departments. Any sizes need a column, Area.", home
            )
        if pairs.table.kind is Kind.FLOWS and np.triu(matrix, 1).any() and (matrix == matrix.T).all():
            if self.draft.options.count_once:
                pairs.values[pairs.origins > pairs.destinations] = 0
                return np.triu(matrix)
            notes.assumed(
                "Counted both ways the flows in {}, which are the same each way (--count-once).", home
            )
        return matrix

    def _unit_costs(self, flows: Floats, usual: float | None) -> Floats | float:
        draft, rosters = self.draft, (self.draft.departments,) * 2
        tables = draft.of(Kind.UNIT_COSTS)
        for table in draft.of(Kind.FLOWS, Kind.ROUTINGS, Kind.DEMAND) if tables or usual is not None else ():
            for column in table.all(Role.UNIT_COST):
                table.ask(
                    "a cost per unit is given both here and elsewhere. Keep one.",
                    table.without(column),
                    *(other.needless() for other in tables[:1]),
                    column=column,
                )
        if not tables:
            return 1 if usual is None else usual
        costs = matrices(pairs_in(Kind.UNIT_COSTS, draft, rosters), draft, rosters, "cost per unit")
        if [matrix for matrix in costs if mirror(matrix)]:
            draft.notes.assumed("Assumed that a cost per unit given one way holds both ways.")
        for i, j in np.argwhere((np.isnan(costs) & (flows != 0)).any(axis=0)) if usual is None else ():
            pair = f"{draft.departments.names[i]} to {draft.departments.names[j]}"
            draft.notes.assumed("Assumed a cost per unit of 1 where none is given: {}.", pair)
        return np.nan_to_num(costs, nan=1 if usual is None else usual)
