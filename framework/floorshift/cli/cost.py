"""`floorshift cost`: price a plan, and name each rule that it breaks."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console

import floorshift
from floorshift.cli.console import note, say
from floorshift.cli.flags import takes
from floorshift.cli.reading import read_problem, reads_files
from floorshift.drawing.terminal import printable
from floorshift.drawing.wording import counted
from floorshift.engine.outcome import RESULT_FORMAT
from floorshift.layout import InputError, Plan, Plant, Pricing
from floorshift.layout.pricing import figure
from floorshift.report.terminal import show

RULES_NOT_MET = 3


@reads_files
@takes("cost")
def cost(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="The problem, as for solve.")],
    plan_file: Path | None = None,
    as_json: bool = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Price a plan, and name each rule that it breaks."""
    problem = read_problem(files, reading)
    plan = _today(problem, files) if plan_file is None else floorshift.read_plan(plan_file, problem)
    result = floorshift.Result(problem=problem, plan=plan)
    pricing = result.pricing
    console = Console(stderr=as_json)
    if as_json:
        typer.echo(json.dumps(_as_dict(result)))
    else:
        show(result, console)
    say(console, f"Total cost {figure(pricing.cost)}.{_verdict(problem, pricing)}")
    for sentence in pricing.broken:
        say(console, f"  {printable(sentence, console)}", "red")
    if pricing.broken:
        raise typer.Exit(RULES_NOT_MET)


def _today(problem: Plant, files: list[Path]) -> Plan:
    if (today := problem.today_held()) is None:
        origin = ", ".join(map(str, files))
        raise InputError(f"{origin}: today's layout is not given for every department. Give one with --plan.")
    note("Priced today's layout, kept in every period, as no plan is given (--plan).")
    return today


def _as_dict(result: floorshift.Result) -> dict[str, Any]:
    """The keys of a result that need no search, so that `--plan` and `--start` take this too."""
    pricing = result.pricing
    return {
        "format": RESULT_FORMAT,
        **{key: getattr(pricing, key) for key in ("cost", "handling_cost", "moving_cost", "placement_cost")},
        **({"scenarios": result.scenarios} if result.scenarios else {}),
        "plan": result.plan,
        **result._on_the_floor(),
        "broken": pricing.broken,
    }


def _verdict(problem: Plant, pricing: Pricing) -> str:
    if pricing.broken:
        return f" The plan breaks the rules in {counted(len(pricing.broken), 'place')}:"
    return f" The plan meets every rule ({', '.join(problem.rules)})." if problem.rules else ""
