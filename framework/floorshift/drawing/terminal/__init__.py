"""Show a plan on a terminal: each period's floor, then the costs."""

from collections.abc import Sequence

from rich import box
from rich.cells import cell_len
from rich.columns import Columns
from rich.console import Console, Group
from rich.table import Table
from rich.text import Text

from floorshift.drawing.costs import CostTable, aligned, cost_table
from floorshift.drawing.loads import Peak, peaks
from floorshift.drawing.pairings import pairings
from floorshift.drawing.scene import Scene, Storyboard, at_most, stretches, title_of
from floorshift.drawing.terminal.sketch import AISLE, BLOCKED, CUT_OFF, GATE, MOVED, PASSABLE, WAY, Sketcher
from floorshift.drawing.wording import counted, no_way_caveat, plain
from floorshift.layout import Plan, Plant
from floorshift.layout.fields import listing
from floorshift.layout.pricing import figure

_MOST_AISLES = 5
_MOST_PAIRINGS, _MOST_PAIRED_PERIODS = 12, 5
_MOST_FLOORS = 12
_MOST_PLACES = 2_000
"""Over all the floors drawn. More would only scroll past."""


def show(problem: Plant, plan: Plan, console: Console) -> None:
    """Print each period's floor, with moved departments marked, the busiest aisles, pairings and costs."""
    story = Storyboard(problem, plan, problem.price(plan))
    _show_floors(story.scenes, console)
    for sentence in filter(None, map(story.closings, range(len(plan)))):
        console.print(Text(printable(sentence, console)), "", sep="\n", soft_wrap=True)
    _show_aisles(peaks(story.scenes), problem.periods, console)
    _show_pairings(story.scenes, console)
    show_costs(cost_table(problem, story.pricing), console)
    if caveat := no_way_caveat(story.pricing, "this plan"):
        console.print(Text(caveat), soft_wrap=True)


def printable(text: str, console: Console) -> str:
    """Text that cannot steer the terminal, in characters that it can show."""
    if console.options.ascii_only:
        text = text.replace("×", "x").replace("’", "'")
    return plain(text).encode(console.encoding, "backslashreplace").decode(console.encoding)


def _show_floors(scenes: Sequence[Scene], console: Console) -> None:
    floor, layouts = scenes[0].floor, stretches(scenes)
    drawn, left_out = at_most([*layouts], _MOST_FLOORS, _MOST_PLACES)
    names = {s.department: printable(s.department, console) for scene in layouts for s in scene.stands}
    names |= {site.name: printable(site.name, console) for site in floor.sites}
    sketcher = Sketcher(names, console.width, console.options.ascii_only)

    panels = [Group(_heading(layouts[scene], console), *sketcher.lines(scene), "") for scene in drawn]
    console.print(Columns(panels, padding=(0, 3)))

    if sketcher.numbered:
        digits = len(str(max(sketcher.numbered)))
        key = [Text(f"#{number:<{digits}} {name}") for number, name in sorted(sketcher.numbered.items())]
        console.print(Columns(key, padding=(0, 3), column_first=True))
    gates = dict.fromkeys(stand.department for scene in drawn for stand in scene.stands if stand.is_gate)
    cut_off = dict.fromkeys(name for scene in drawn for name in scene.unreachable)
    legend = [
        f"{MOVED} moved at the start of the period." if any(scene.moves for scene in drawn) else "",
        f"{BLOCKED * 3} blocked." if any(site.blocked for site in floor.sites) else "",
        f"{BLOCKED * 3} obstacle." if floor.having("obstacle") else "",
        f"{PASSABLE * 3} obstacle that trips may cross." if floor.having("passable") else "",
        f"{AISLE * 3} aisle." if floor.having("aisle") else "",
        "> one way." if any(feature.one_way for feature in floor.features) else "",
        f"{WAY * 3} trips, where they cross free floor." if any(scene.traffic for scene in drawn) else "",
        f"{CUT_OFF} cannot be reached ({listing(cut_off)})." if cut_off else "",
        f"{GATE} gate ({', '.join(gates)})." if gates else "",
        f"{sketcher.block} department: a page or a picture has room for the names." * bool(sketcher.unnamed),
        floor.cells_caption,
        left_out,
    ]
    if any(legend):
        console.print(Text(printable(" ".join(filter(None, legend)), console), "dim"))
    if any(legend) or sketcher.numbered:
        console.print()


def _heading(stretch: Sequence[Scene], console: Console) -> Text:
    """Names the periods that share one layout, and counts the moves that lead to it."""
    moves = f": {counted(len(stretch[0].moves), 'move')}" if stretch[0].moves else ""
    return Text.assemble((printable(title_of(stretch), console), "bold"), moves, overflow="fold")


def _show_aisles(busiest: Sequence[Peak], periods: Sequence[str], console: Console) -> None:
    if not busiest:
        return
    table = Table("Aisle", box=box.SIMPLE, show_edge=False, pad_edge=False)
    table.add_column("Highest load", justify="right")
    table.add_column("In period")
    loads = tuple(peak.load for peak in busiest[:_MOST_AISLES])
    for peak in busiest[:_MOST_AISLES]:
        aisle, period = (Text(printable(name, console)) for name in (peak.aisle, periods[peak.period]))
        table.add_row(aisle, aligned(peak.load, loads), period)
    console.print(table, "")


def _show_pairings(scenes: Sequence[Scene], console: Console) -> None:
    shown = scenes[:_MOST_PAIRED_PERIODS]
    if not (pairs := pairings(shown)):
        return
    table = Table("Copy", "Feeds", box=box.SIMPLE, show_edge=False, pad_edge=False)
    for scene in shown:
        table.add_column(Text(printable(scene.title, console)), justify="right", overflow="fold")
    for pair in pairs[:_MOST_PAIRINGS]:
        names = (Text(printable(name, console)) for name in (pair.source, pair.target))
        table.add_row(*names, *(figure(amount) if amount else "" for amount in pair.amounts))
    console.print(table)
    if len(pairs) > _MOST_PAIRINGS or len(shown) < len(scenes):
        console.print(Text("There are more pairings. A .xlsx output lists them all.", "dim"))
    console.print()


def show_costs(costs: CostTable, console: Console, rows: str = "Period") -> None:
    """Print a table of costs. Only periods add up to a total."""
    table = Table(box=box.SIMPLE, show_edge=False, pad_edge=False, show_footer=rows == "Period")
    table.add_column(rows, "Total", overflow="fold")
    for (heading, column), total in zip(costs.columns.items(), costs.totals, strict=True):
        footer = aligned(total, column)
        table.add_column(
            printable(heading, console), footer, justify="right", min_width=cell_len(footer), overflow="fold"
        )
    for period, figures in costs.rows:
        table.add_row(Text(printable(period, console)), *map(aligned, figures, costs.columns.values()))
    console.print(table)
