"""`floorshift cost`: price a plan, and name each rule that it breaks."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.text import Text

from floorshift.cli.reading import reads_files
from floorshift.layout import Plan, Plant, Pricing
from floorshift.report.terminal import printable, show
from floorshift.report.wording import counted
from floorshift.result import RESULT_FORMAT

RULES_NOT_MET = 3


@reads_files
def cost(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="The problem, as for solve.")],
    plan_file: Annotated[
        Path,
        typer.Option("--plan", metavar="RESULT", help="A .json, .csv or .xlsx from solve, edited or not."),
    ],
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the price as JSON, and nothing else.")
    ] = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Price a plan, and name each rule that it breaks."""
    from floorshift.files.plans import read_plan
    from floorshift.files.reading import read

    answers, notes = Console(), Console(stderr=True)
    problem = read(*files, **reading)
    for note in problem.notes:
        notes.print(Text(printable(note, notes)), soft_wrap=True)
    plan = read_plan(plan_file, problem)
    pricing = problem.price(plan)
    if as_json:
        typer.echo(json.dumps(_as_dict(plan, pricing), indent=2))
    else:
        show(problem, plan, answers)
        answers.print()
    _show_verdict(problem, pricing, notes if as_json else answers)
    if pricing.broken:
        raise typer.Exit(RULES_NOT_MET)


def _as_dict(plan: Plan, pricing: Pricing) -> dict[str, Any]:
    """The keys of a result that need no search, so that `--plan` and `--start` take this too."""
    return {
        "format": RESULT_FORMAT,
        "cost": pricing.cost,
        "handling_cost": pricing.handling_cost,
        "moving_cost": pricing.moving_cost,
        "placement_cost": pricing.placement_cost,
        "plan": plan,
        "broken": pricing.broken,
    }


def _show_verdict(problem: Plant, pricing: Pricing, console: Console) -> None:
    if pricing.broken:
        console.print(
            Text(f"The plan breaks the rules in {counted(len(pricing.broken), 'place')}:", "bold red")
        )
    elif problem.rules:
        console.print(Text(f"The plan meets every rule ({', '.join(problem.rules)})."), soft_wrap=True)
    for sentence in pricing.broken:
        console.print(Text(f"  {printable(sentence, console)}"), soft_wrap=True)
