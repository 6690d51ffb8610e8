"""The tables about a plan. The page, the workbook and the terminal each set them in their own way."""

from collections import defaultdict
from collections.abc import Sequence

import attrs
import numpy as np

from floorshift.drawing.costs import difference, period_totals
from floorshift.drawing.flows import largest_flows
from floorshift.drawing.scene import Scene
from floorshift.drawing.wording import aligned, counted, no_way_caveat, short_figure
from floorshift.layout.fields import unrepeated
from floorshift.layout.floor import Stretch, Way
from floorshift.layout.pricing import figure
from floorshift.layout.scenarios import weights_of
from floorshift.moving import Action
from floorshift.report.contents import Report
from floorshift.report.decision import Comparison
from floorshift.result import Result

_MOST_FLOWS = 100
_MOST_TRIPS = 20_000
"""Over all periods."""
_SLIVER = 0.005
"""A stretch under this share of an aisle's longest is no peak: it is left where two points nearly face."""

Value = str | float
Row = Sequence[Value]


class Share(float):
    """A number that is shown as a percentage."""


@attrs.frozen
class Table:
    """Rows under headings. Without rows it is false, and is not shown."""

    name: str
    """That of its sheet."""
    title: str
    headings: Sequence[str]
    rows: Sequence[Row]
    total: Row = ()
    note: str = ""
    bar: str = ""
    """The heading of a column that is worth showing as bars too."""
    is_rough: bool = False
    """Whether decimals say nothing in its large figures."""

    def __bool__(self) -> bool:
        return bool(self.rows)

    @property
    def columns(self) -> list[Row]:
        """Each one's values, with the total last."""
        return list(zip(*self.rows, *filter(None, [self.total]), strict=False))

    @property
    def numeric(self) -> list[bool]:
        """Whether each column has numbers."""
        return [any(not isinstance(value, str) for value in column) for column in self.columns]

    @property
    def texts(self) -> list[Sequence[str]]:
        """The rows and the total as they are printed."""
        return list(zip(*(_texts(column, self.is_rough) for column in self.columns), strict=True))

    def within(self, rows: int, columns: int) -> "Table":
        """As much of it as there is room for, with a note if that is not all."""
        if len(self.rows) <= rows and len(self.headings) <= columns:
            return self
        what = f"{rows:,}" if len(self.rows) > rows else f"{columns} columns"
        note = f"{self.note} Only the first {what} are listed. A .xlsx output holds them all.".strip()
        kept = [row[:columns] for row in self.rows[:rows]]
        return attrs.evolve(self, headings=self.headings[:columns], rows=kept, note=note)


def _texts(column: Row, is_rough: bool) -> list[str]:
    amounts = [value for value in column if not isinstance(value, str | Share)]
    numbers = map(short_figure, amounts) if is_rough else iter(aligned(amounts))
    return [
        value if isinstance(value, str) else f"{value:z.1%}" if isinstance(value, Share) else next(numbers)
        for value in column
    ]


def _share(part: float, whole: float) -> Value:
    return Share(part / whole) if whole > 0 else ""


def _against_today(planned: float, today: float | None) -> Row:
    """The cells under the headings of `_compared`."""
    if today is None:
        return (planned,)
    return today, planned, (saving := difference(today, planned)), _share(saving, today)


def _compared(report: Report) -> tuple[str, ...]:
    return ("Today", "This plan", "Saving", "Less by") if report.result.today else ("This plan",)


def travel(report: Report) -> Table:
    """Loads, distance and hours."""
    result, problem = report.result, report.problem
    today = result.today.handling if result.today else None
    distance = ("kilometres", "Kilometres carried") if problem.unit else ("distance", "Distance carried")
    rows = [
        (label, *_against_today(planned, getattr(today, name, None)))
        for name, label in (("loads", "Loads"), distance, ("hours", "Vehicle hours"))
        if (planned := getattr(result.handling, name)) is not None
    ]
    note = f"Over {len(problem.periods):,} periods. " if problem.periods[1:] else ""
    note += "Empty runs are not counted."
    if problem.unit_costs is not None and (unrepeated(problem.unit_costs) == 1).all():
        note += " No cost of a load is given (--unit-cost), so handling is in loads × distance, not money."
    if problem.speed:
        pace = f"{figure(problem.speed)} {problem.unit or 'units of distance'} a minute"
        note += f" Hours are at {pace}, and {problem.handling_time or 0:g} min to handle a load."
    headings = ("Handling", *_compared(report))
    return Table("Travel", "Loads, distance and hours", headings, rows, note=note, is_rough=True)


def moves(report: Report) -> Table:
    """What is done as each period begins, in an order that works."""
    rows: list[Row] = []
    for period, steps in zip(report.problem.periods, report.result.steps, strict=True):
        for number, (action, department, move) in enumerate(steps, start=1):
            way: Row = (move.origin, move.destination, move.distance, move.cost) if move else ("",) * 4
            way = (way[0], "", "", "") if action is Action.PARK else way
            rows.append((period, number, str(action), department, *way))
    headings = ("Period", "Step", "Action", "Department", "From", "To", "Distance", "Cost")
    made = counted(len(report.pricing.moves), "move")
    total = ("Total", "", f"{made} in all".capitalize(), "", "", "", "", report.pricing.moving_cost)
    note = "In this order, at the start of its period, each finds its new place free."
    if any(row[2] != Action.MOVE for row in rows):
        note += " Parking, clearing away and setting up are not priced."
    return Table("Moves", "The moves, in order", headings, rows, total, note)


def costs(report: Report, with_today: bool = True) -> Table:
    """The costs by period, beside those of keeping today's layout if that can be priced."""
    pricing, periods = report.pricing, report.problem.periods
    columns: dict[str, Sequence[float]] = {
        "Moves": np.bincount([move.period for move in pricing.moves], minlength=len(periods)).tolist(),
        "Handling": pricing.handling,
        "Moving": pricing.moving,
        **({"Placement": pricing.placement} if any(pricing.placement) else {}),
        "Total": period_totals(pricing),
    }
    note = no_way_caveat(pricing, "this plan")
    if with_today and (today := report.result.today):
        kept = period_totals(today.pricing)
        columns |= {"Today’s layout": kept, "Saving": list(map(difference, kept, columns["Total"]))}
        note = no_way_caveat(today.pricing, "today’s layout")
    rows: list[Row] = [(period, *(one[t] for one in columns.values())) for t, period in enumerate(periods)]
    total: Row = ("Total", *map(sum, columns.values()))
    return Table("Costs", "Costs by period", ("Period", *columns), rows, total, note, bar="Total")


def scenarios(result: Result, *comparisons: Comparison) -> Table:
    """The plan in each scenario, against the first of the comparisons that can be made."""
    given, columns = result.problem.scenarios, {"This plan": result.scenarios}
    for name, other in [(one.name, one.other) for one in comparisons if one.other][:1]:
        columns |= {name: other.scenarios, "Saving": result.savings(other)}
    if result.regrets:
        columns["Regret"] = result.regrets
    weights = zip(given, weights_of(given), strict=True)
    rows: list[Row] = [(f"{name} ({w:.0%})", *(one[name] for one in columns.values())) for name, w in weights]
    note = "All other figures are the mean of the scenarios, by their weights."
    return Table("Scenarios", "In each scenario", ("Scenario", *columns), rows, note=note)


def products(report: Report) -> Table:
    """What each product costs to handle, the greatest saving first."""
    result, today = report.result, report.result.today
    planned, before = result.handling.products, today.handling.products if today else {}
    rows = [
        (name, *_against_today(planned.get(name, 0), before.get(name, 0) if today else None))
        for name in planned | before
    ]
    rows.sort(key=lambda row: -float(row[3 if today else 1]))
    total = ("Total", *_against_today(result.handling_cost, today.handling_cost if today else None))
    title, bar = ("The saving by product", "Saving") if today else ("Handling by product", "This plan")
    note = "The cost of handling, over all periods. The cost of the moves is not shared out."
    return Table("Products", title, ("Product", *_compared(report)), rows, total, note, bar)


def ratings(report: Report) -> Table:
    """The rated pairs, those that are not met first."""
    today = report.result.today
    before = {pair[:2]: pair for pair in today.handling.ratings} if today else {}
    pairs = sorted(report.result.handling.ratings, key=lambda pair: pair.met)
    headings = ["Between", "And", "Rating", "Distance", "In this plan"]
    headings += ["Distance today", "Today"] if today else []
    rows: list[Row] = []
    for pair in pairs:
        row: list[Value] = [*pair.departments, pair.rating]
        for one in (pair, before.get(pair[:2]))[: 1 + bool(today)]:
            row += [one.distance, "Met" if one.met else "Not met"] if one else ["", ""]
        rows.append(row)
    title = f"{sum(pair.met for pair in pairs):,} of {counted(len(pairs), 'rated pair')} met"
    title += f", against {sum(pair.met for pair in before.values()):,} today" * bool(today)
    note = (
        "A pair is met if it shares a wall, or if few other departments are nearer to one of the two: at "
        "most a fifth for A, a third for E, a half for I and two thirds for O. For X, at least half must be."
    )
    return Table("Ratings", title, headings, rows, note=note)


def dearest_flows(report: Report, most: int = _MOST_FLOWS) -> Table:
    """The flows that cost most."""
    flows = largest_flows(report.problem, report.pricing, range(len(report.plan)), most, by_cost=True)
    whole = report.pricing.handling_cost
    rows = [(*flow[:3], flow.distance, flow.cost, _share(flow.cost, whole)) for flow in flows]
    headings = ("Between", "And", "Cost per distance", "Mean distance", "Cost", "Share of handling")
    note = "Over all periods of this plan, with both directions added together."
    return Table("Dearest flows", "The dearest flows", headings, rows, note=note, bar="Cost")


def intensities(report: Report) -> Table:
    """The heaviest flows in today's layout and in the plan, for a chart."""
    layouts = {"Today": report.result.today, "This plan": report.result}
    rows = [
        (title, flow.source, flow.target, flow.distance, flow.amount)
        for title, result in layouts.items()
        for flow in (result.handling.flows if result else ())
    ]
    note = "The heaviest flows, both ways together. In a good layout, the higher stand further left."
    headings = ("Layout", "Between", "And", "Distance", "Intensity (cost per distance)")
    return Table("Intensity", "Distance against intensity", headings, rows, note=note)


def pairings(scenes: Sequence[Scene]) -> Table:
    """What each copy sends to each. A department that is no copy has no choice, and is left out."""
    problem = scenes[0].problem
    copies = [name for names in problem.copies.values() if len(names) > 1 for name in names]
    among = np.ix_(*[np.array([*map(problem.departments.index, copies)], np.intp)] * 2)
    loads = np.array([scene.loads[among] if copies else np.zeros((0, 0)) for scene in scenes])
    rows = [(copies[i], copies[j], *loads[:, i, j].tolist()) for i, j in np.argwhere(loads.any(axis=0))]
    note = "Each copy has an equal share, by the shortest trips. The costs hold only if work is sent so."
    headings = ("From", "To", *(scene.title for scene in scenes))
    return Table("Pairings", "Which copy feeds which", headings, rows, note=note, is_rough=True)


def aisles(report: Report) -> Table:
    """The traffic on each drawn aisle in each period, the highest load first."""
    along = defaultdict[tuple[str, str], list[Stretch]](list)
    for scene in report.scenes if report.floor.having("aisle") else ():
        for stretch in (one for one in scene.traffic if one.aisle):
            along[stretch.aisle, scene.title].append(stretch)
    rows = []
    for (aisle, period), stretches in along.items():
        least = _SLIVER * max(one.length for one in stretches)
        highest = max(one.load for one in stretches if one.length >= least)
        rows.append((aisle, period, highest, sum(one.load * one.length for one in stretches)))
    rows.sort(key=lambda row: -row[2])
    headings = ("Aisle", "Period", "Highest load", "Distance carried")
    note = "A load is counted where it passes, both ways together."
    return Table("Aisles", "The busiest aisles", headings, rows, note=note, bar="Highest load", is_rough=True)


def trips(report: Report) -> Table:
    """Each flow as it is driven. Past a limit, each period's lightest share a row."""
    scenes = report.after_today(report.scenes)
    most, rows = max(_MOST_TRIPS // len(scenes), 1), list[Row]()
    number = {name: i for i, name in enumerate(report.problem.departments)}
    for scene in scenes:
        own: list[Row] = []
        for way in scene.ways:
            cost = scene.sent[number[way.source], number[way.target]] * way.length
            own.append(
                (scene.title, way.source, way.target, way.load, way.length, cost, _corners(scene, way))
            )
        rows += own[:most]
        if rest := own[most:]:
            load, cost = (sum(float(row[column]) for row in rest) for column in (3, 5))
            rows.append((scene.title, "", "", load, "", cost, f"{len(rest):,} lighter trips together"))
    headings = ("Period", "From", "To", "Load", "Length", "Cost", "Corners of the way (x, y)")
    return Table("Trips", "The trips", headings, rows)


def _corners(scene: Scene, way: Way) -> str:
    legs = []
    for leg in way.legs:
        storeys, points = zip(*map(scene.floor.located, leg), strict=True)
        corners = " → ".join(f"({round(x, 3):.10g}, {round(y, 3):.10g})" for x, y in points)
        legs.append(f"{storeys[0]}: {corners}" if storeys[0] else corners)
    return "; by lift to ".join(legs) or "No way: priced at the direct distance"
