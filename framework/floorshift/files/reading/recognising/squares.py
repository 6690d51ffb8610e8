"""Tell flows from distances, among the tables of pairs that no word or option names."""

from collections.abc import Sequence

import attrs
import numpy as np

from floorshift.files.reading.doubt import Way
from floorshift.files.reading.finding import Form, Table
from floorshift.files.reading.language.kinds import Kind
from floorshift.files.reading.language.names import key_of
from floorshift.files.reading.language.numerals import is_serial, is_word
from floorshift.files.reading.language.periods import period_in
from floorshift.files.reading.language.roles import Role
from floorshift.files.reading.recognising.evidence import are_distances, square_of
from floorshift.files.reading.recognising.verdict import FLOW_KINDS, STATED, Verdict

_FLOORS = (Kind.DISTANCES, Kind.LOCATIONS, Kind.FLOOR)
_WHY = "it has no gaps, is the same both ways, and keeps the triangle inequality"


def told_apart(verdicts: Sequence[Verdict], floor_is_given: bool) -> list[Verdict]:
    """The verdicts once each table has been seen beside the others."""
    verdicts = _vouched(verdicts)
    flows = [verdict for verdict in verdicts if verdict.kind in FLOW_KINDS]
    unnamed = [verdict for verdict in flows if verdict.is_guess]
    if len(flows) == len(unnamed) == 1 and flows[0].table.form is Form.CHART:
        _check_no_list(flows[0].table)
    floors = [verdict for verdict in verdicts if verdict.sure and verdict.kind in _FLOORS]
    if not floor_is_given and len(flows + floors) == 1:
        _check_halves((flows + floors)[0])
    if not floor_is_given and not floors:
        sized = any(verdict.table.roles & {Role.AREA, Role.WIDTH} for verdict in verdicts)
        found = [v for v in unnamed[:50] if flows[1:] and (v.sure or not sized) and _are_distances(v, flows)]
        if len(found) == 1:
            flows.remove(found[0])
            verdicts[verdicts.index(found[0])] = attrs.evolve(
                found[0], kind=Kind.DISTANCES, sure=True, why=_WHY
            )
    if any(verdict.sure for verdict in flows):
        return verdicts
    return [attrs.evolve(verdict, sure=True) if verdict in flows else verdict for verdict in verdicts]


def _vouched(verdicts: Sequence[Verdict]) -> list[Verdict]:
    """Flows that only their shape suggests may be scratch work. Their names can show that they are not."""
    flows = [verdict for verdict in verdicts if verdict.kind in FLOW_KINDS]
    unsure = {v for v in flows if not v.sure and (_is_list(v.table) or any(map(is_word, v.table.names)))}
    unsure -= {v for v in unsure if v.kind is Kind.ROUTINGS and not v.table.roles & {None, Role.AMOUNT}}
    if not unsure:
        return list(verdicts)
    sure = [v.table for v in flows if v.sure and not (v.is_guess and are_distances(square_of(v.table)))]
    sure = sure or [max((v.table for v in flows if v in unsure), key=lambda table: len(table.rows))]
    known, headings = set[str]().union(*map(_names, sure)), {_headings(table) for table in sure} - {""}
    homes = {table.home for table in sure}
    # A file is given on purpose.
    given = {v for v in unsure if not v.table.sheet.name and _is_list(v.table) and v.table.home not in homes}
    unsure = given | {v for v in unsure if _is_among(_names(v.table), known)}
    unsure |= {v for v in flows if v.table in sure or _headings(v.table) in headings}
    return [attrs.evolve(verdict, sure=True) if verdict in unsure else verdict for verdict in verdicts]


def _headings(table: Table) -> str:
    return "".join(heading.text for heading in table.headings if table.heading_row is not None)


def _is_list(table: Table) -> bool:
    """Whether this is a list, and not one whose first column only numbers its rows."""
    origins = (heading.column for heading in table.headings if heading.role is Role.FROM)
    return table.form is Form.LIST and not any(
        is_serial(table.sheet.column(table.rows[:20], at)) for at in origins
    )


def _is_among(names: set[str], known: set[str]) -> bool:
    return not names or not known or 2 * len(names & known) >= len(names)


def _names(table: Table) -> set[str]:
    """The keys of the names in a chart or a list of pairs."""
    ends = (heading.column for heading in table.headings if heading.role in (Role.FROM, Role.TO))
    cells = {cell for column in ends for cell in table.sheet.column(table.rows, column)}
    return set(map(key_of, cells.union(table.names))) - {""}


def _are_distances(verdict: Verdict, flows: Sequence[Verdict]) -> bool:
    """A period's flows are not distances, nor is a table with too few places for the departments."""
    others = [other.table for other in flows if other is not verdict and (other.sure or not verdict.sure)]
    periods = [{*map(period_in, table.captions)} - {None} for table in (verdict.table, *others)]
    if not others or any(periods[0] - other for other in periods[1:] if other):
        return False
    places = len(_names(verdict.table))
    return are_distances(square_of(verdict.table)) and any(places >= len(_names(table)) for table in others)


def _check_no_list(chart: Table) -> None:
    """A list of three flows between numbered departments is square too, but has no empty diagonal."""
    if chart.has_side or chart.heading_row is None or not len(chart.headings) == len(chart.rows) == 3:
        return
    square = np.nan_to_num(square_of(chart))
    origins, destinations = square.T[:2]
    are_numbered = np.isin(square[:, :2], range(7)).all() and (origins != destinations).all()
    if are_numbered and np.isin(origins, destinations).any() and np.count_nonzero(square.diagonal()) > 1:
        chart.ask(
            "the first two columns could be the numbers of departments.",
            Way("so", chart.stating(chart.headings[:3], Role.FROM, Role.TO, Role.AMOUNT)),
            Way("the headings are the departments", chart.calling(Kind.FLOWS)),
        )


def _check_halves(verdict: Verdict) -> None:
    """To save room, some put the distances in one half of a chart and the flows in the other."""
    if (chart := verdict.table).form is not Form.CHART or verdict.why == STATED:
        return
    square = np.nan_to_num(square_of(chart))
    halves = np.triu(square, 1), np.tril(square, -1)
    if not all(half.any() for half in halves) or are_distances(halves[0]) == are_distances(halves[1]):
        return
    above = are_distances(halves[0])
    distances = halves[not above][halves[not above] > 0]
    # Among few departments flows pass for distances by chance, but seldom with one the sum of two others.
    in_line = np.isin(distances, np.add.outer(distances[:30], distances[:30])).any()
    is_called_flows = verdict.kind is Kind.FLOWS and not verdict.is_guess
    has_gaps = np.count_nonzero(halves[above]) < 0.8 * len(distances)
    is_likely = (
        (len(square) > 5 and in_line and has_gaps) if is_called_flows else (len(square) > 4 or in_line)
    )
    if distances.max() >= 2 * distances.min() and is_likely:
        kinds, sides = (
            ("distances/flows", ("above", "below")) if above else ("flows/distances", ("below", "above"))
        )
        chart.ask(
            f"the numbers {sides[0]} the diagonal look like distances, and those {sides[1]} it like flows.",
            Way("so", chart.calling(kinds)),
            Way("they are all flows", chart.calling(Kind.FLOWS)),
        )
