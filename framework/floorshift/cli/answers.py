"""What `solve` prints: a plan's floors, a solution, or a front."""

import typer
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from floorshift.drawing.terminal import printable
from floorshift.drawing.wording import counted
from floorshift.engine.outcome import Outcome
from floorshift.engine.plugins.part import plain
from floorshift.layout.pricing import figure
from floorshift.report.decision import against_today
from floorshift.report.terminal import show
from floorshift.result import Result
from floorshift.system.json_text import json_text

Found = Result | Outcome

_MOST_POINTS = 20


def show_answer(found: Found, algorithm: str, as_json: bool) -> None:
    """Print the answer, and what it took."""
    if as_json:
        typer.echo(json_text(plain(found.as_dict())))
        return
    console = Console(emoji=False)
    effort = f"{algorithm}, seed {found.seed}"
    if found.generations:  # A proof, or one long cooling, has none.
        effort += f", {counted(found.generations, 'generation')}"
    if isinstance(found, Outcome) or "evaluations" in found.recipe.get("stop", {}):
        effort += f", {counted(found.evaluations, 'evaluation')}"
    effort += f", {found.seconds:.2f} s"
    if isinstance(found, Result):
        show(found, console)
        extra = f" with an extra cost of {figure(found.extra_cost)}" if found.extra_cost else ""
        total = f"Total cost {figure(found.cost)}{extra}, {found.grounds.verdict} ({effort})."
        lines = [*_saving(found), *filter(None, [found.grounds.still_to_be_had]), total]
        if found.front:
            console.print(_front(found), "")
            lines.append(
                f"That is the first of {counted(len(found.front), 'plan')} on the front. A .json has all."
            )
    elif found.front[0].objectives[1:]:
        console.print(_front(found), "")
        lines = [f"A front of {counted(len(found.front), 'point')} ({effort})."]
        if len(found.front) > _MOST_POINTS:
            lines.append(f"{_MOST_POINTS} are shown. A .csv from --out has them all, with their solutions.")
    else:
        verdict = "proved optimal" if found.optimal else "the best found"
        lines = [json_text(plain(found.solution)), "", f"Cost {found.cost:,.10g}, {verdict} ({effort})."]
    for line in lines:
        console.print(Text(printable(line, console)), soft_wrap=True)


def _saving(result: Result) -> list[str]:
    if not (today := against_today(result)).pricing:
        return [f"No saving is shown. {today.remark}"] if result.problem.current else []
    share = f" ({today.share})" if today.share else ""
    return [f"{today.outcome}{share} against today’s layout. {today.remark}"]


def _front(outcome: Found) -> Table:
    """Its points or, if they are many, some from one end to the other."""
    front, count = outcome.front, min(len(outcome.front), _MOST_POINTS)
    headings = ["Point", *(f"Objective {n}" for n, _ in enumerate(front[0].objectives, 1))]
    table = Table(*(Column(heading, justify="right", overflow="fold") for heading in headings), box=None)
    for place in (step * (len(front) - 1) // max(count - 1, 1) for step in range(count)):
        table.add_row(str(place + 1), *(f"{value:,.10g}" for value in front[place].objectives))
    return table
