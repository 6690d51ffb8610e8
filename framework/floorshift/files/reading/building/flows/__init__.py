"""Add up the flows of charts, lists, routings and closeness ratings, and price them."""

from collections.abc import Sequence

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.flows.closeness import closeness, rated_pairs
from floorshift.files.reading.building.flows.routings import routed_pairs
from floorshift.files.reading.building.flows.timeline import settle_periods
from floorshift.files.reading.building.tables.matrices import matrices, mirror, pairs_in
from floorshift.files.reading.building.tables.pairs import Pairs
from floorshift.files.reading.building.tables.shape import check_fits
from floorshift.files.reading.doubt import Way
from floorshift.files.reading.finding import Form, Heading, Table
from floorshift.files.reading.language.kinds import Kind
from floorshift.files.reading.language.numerals import is_number, is_serial, is_word
from floorshift.files.reading.language.periods import period_in
from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.notes import label
from floorshift.files.reading.recognising import STATED
from floorshift.files.reading.recognising.evidence import follows_from
from floorshift.layout.fields import Floats


class Flows:
    """Reading flows names the departments and periods. Adding them up waits until all are known."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        rosters = draft.departments, draft.departments
        self.tables = draft.take(Kind.FLOWS)
        _lend_names(draft)
        self._amounts = pairs_in(self.tables, draft, rosters, [Role.AMOUNT])
        self._amounts += routed_pairs(draft.take(Kind.ROUTINGS), draft)
        _check_all_named(self.tables, draft)
        self._drop_extracts()
        self._ratings = rated_pairs(draft, beside_flows=bool(self._amounts))
        if not self._amounts and not self._ratings:
            draft.used[0].table.refuse("this table has no flows, only totals. Fill in its rows.")
        self._periods = settle_periods(self._amounts or self._ratings, draft)

    def array(self, unit_cost: float | None) -> Floats:
        """Periods × departments × departments, in cost per unit of distance."""
        draft, size = self._draft, len(self._draft.departments)
        check_fits((self._amounts or self._ratings)[0].table, len(draft.periods), size)
        flows = np.zeros((len(draft.periods), size, size))
        sources: dict[int, Table] = {}
        for pairs, period in zip(self._amounts, self._periods, strict=False):
            span = draft.span(period, pairs.table)
            other = sources.setdefault(span.start or 0, pairs.table)
            if other is not pairs.table and not draft.options.add_flows:
                pairs.table.ask(
                    f"this table and the one at {other.address} both give flows for {period}.",
                    Way("they are to be added up", {"add_flows": True}),
                    pairs.table.needless(),
                    other.needless(),
                )
            flows[span] += self._matrix(pairs, size)
        flows *= self._unit_costs(flows, unit_cost)
        if self._ratings:
            dated = zip(self._ratings, self._periods, strict=False)
            ratings = self._ratings if self._amounts else [pairs._replace(period=at) for pairs, at in dated]
            flows += closeness(ratings, draft)
        return flows

    def order(self) -> list[int]:
        """The departments as a chart has them, or as they first come in a list's column From."""
        listed = (
            at for pairs in self._amounts if pairs.table.form is Form.LIST for at in pairs.origins.tolist()
        )
        return list(dict.fromkeys([*listed, *range(len(self._draft.departments))]))

    def explain(self, departments: Sequence[int | None], numbers: Floats) -> bool:
        """Whether a number for each department follows from its flows, in one period or in all."""
        size = len(self._draft.departments)
        known = {at: department for at, department in enumerate(departments) if department is not None}
        ends = np.array(
            [[np.bincount(end, p.values, size) for end in (p.origins, p.destinations)] for p in self._amounts]
        ).reshape(-1, 2, size)[..., list(known.values())]
        return any(
            follows_from(out, into, numbers[list(known)]) for out, into in [*ends[:50], ends.sum(axis=0)]
        )

    def _drop_extracts(self) -> None:
        """An unnamed list on another sheet may only repeat a chart's flows, as a ranking of them does."""
        charts = [pairs for pairs in self._amounts if pairs.table.form is Form.CHART][:20]
        guesses = {v.table: v for v in self._draft.used if v.table.is_guessed and v.why != STATED}
        for pairs in [p for p in self._amounts if p.table in guesses and p.period is None and charts]:
            if not pairs.table.sheet.name or any(map(period_in, pairs.table.captions[:-1])):
                continue
            matrix = np.zeros((len(self._draft.departments),) * 2)
            for chart in charts:
                matrix[:] = 0
                matrix[chart.origins, chart.destinations] = chart.values
                ways = (one[pairs.origins, pairs.destinations] for one in (matrix, matrix + matrix.T))
                if any(np.allclose(values, pairs.values) for values in ways):
                    self._amounts = [other for other in self._amounts if other is not pairs]
                    self._draft.used.remove(guesses[pairs.table])
                    break

    def _matrix(self, pairs: Pairs, size: int) -> Floats:
        matrix = np.zeros((size, size))
        np.add.at(matrix, (pairs.origins, pairs.destinations), pairs.values)
        if (matrix < 0).any():
            self._draft.notes.assumed(
                "Kept flows below zero in {}: they push departments apart.", label(pairs.table.sheet)
            )
        if (
            pairs.table in self.tables
            and pairs.table.remarks[1:]
            and np.count_nonzero(pairs.values) > np.count_nonzero(matrix)
        ):
            sentence = "Added up the parts of the list in {}, as their titles name no periods."
            self._draft.notes.assumed(sentence, label(pairs.table.sheet))
        if size > 3 and matrix.diagonal().all() and np.ptp(matrix.diagonal()):
            sentence = "Took the diagonal of {} for flows within departments. Any sizes need a column, Area."
            self._draft.notes.assumed(sentence, label(pairs.table.sheet))
        if pairs.table in self.tables and np.triu(matrix, 1).any() and (matrix == matrix.T).all():
            if self._draft.options.count_once:
                return np.triu(matrix)
            self._draft.notes.assumed(
                "Counted both ways the flows in {}, which are the same each way (--count-once).",
                label(pairs.table.sheet),
            )
        return matrix

    def _unit_costs(self, flows: Floats, usual: float | None) -> Floats | float:
        draft = self._draft
        tables = draft.take(Kind.UNIT_COSTS)
        for pairs in self._amounts:
            if pairs.priced and (tables or usual is not None):
                columns = [h for h in pairs.table.headings if h.role is Role.UNIT_COST]
                pairs.table.ask(
                    "a cost per unit is given both here and elsewhere. Keep one.",
                    *(
                        Way("this one is to be left out", pairs.table.stating([h], Role.SKIP))
                        for h in columns
                    ),
                    *(table.needless() for table in tables[:1]),
                )
        rosters = draft.departments, draft.departments
        found = pairs_in(tables, draft, rosters, [Role.UNIT_COST, Role.COST, Role.AMOUNT])
        if not found:
            return 1 if usual is None else usual
        costs = matrices(found, draft, rosters, "cost per unit")
        if [matrix for matrix in costs if mirror(matrix)]:
            draft.notes.assumed("Assumed that a cost per unit given one way holds both ways.")
        if usual is None:
            for i, j in np.argwhere((np.isnan(costs) & (flows != 0)).any(axis=0)):
                pair = f"{draft.departments.names[i]} to {draft.departments.names[j]}"
                draft.notes.assumed("Assumed a cost per unit of 1 where none is given: {}.", pair)
        return np.nan_to_num(costs, nan=1 if usual is None else usual)


def _check_all_named(tables: Sequence[Table], draft: Draft) -> None:
    """The rows of a chart with no names would be further departments, beside those that others name."""
    for table in (t for t in tables if t.form is Form.CHART and t.heading_row is None and not t.has_side):
        if is_serial(table.names) and sum(map(is_word, draft.departments.names)) > 1:
            table.ask("this chart has no names, and other flows have. Put them in.", table.needless())


def _lend_names(draft: Draft) -> None:
    """A chart that only counts its departments has those of a chart of its size that names them."""
    offered = draft.offered(Kind.FLOWS, Kind.UNIT_COSTS, Kind.CLOSENESS)
    charts = [v.table for v in offered if [*v.table.names] == [h.text for h in v.table.headings]]
    named = next((chart for chart in charts if not any(map(is_number, chart.names))), None)
    for chart in charts:
        if named and len(chart.names) == len(named.names) and is_serial(chart.names):
            chart.names = named.names
            chart.headings = list(map(Heading, (heading.column for heading in chart.headings), named.names))
            draft.notes.assumed(
                f"Assumed that {{}} has the names of {named.address}, in order.", chart.address
            )
