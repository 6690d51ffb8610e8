"""`floorshift read`: show what was understood of a problem's files, without searching."""

import itertools
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer
from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from floorshift.cli.console import note
from floorshift.cli.flags import takes
from floorshift.cli.reading import read_problem, reads_files
from floorshift.drawing.terminal import printable
from floorshift.files.definitions import is_definition
from floorshift.files.reading import answers, understand
from floorshift.files.reading.notes import Notes
from floorshift.files.reading.options import KEYS, OPTIONS, as_keywords
from floorshift.files.reading.question import joined
from floorshift.layout import InputError, Plant
from floorshift.layout.distances import METRICS
from floorshift.layout.fields import compact, excerpt
from floorshift.layout.keys import is_given
from floorshift.layout.pricing import figure

_MOST_LINES = 60
_BASIC_KEYS = ("format", "name", "departments", "periods", "flows")
_BY_DEPARTMENT = {name for name, key in KEYS.items() if key.column}
_MOST_LETTERS = 90


@reads_files
@takes("read")
def read(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="The problem, as for solve.")],
    as_json: bool = False,
    out: Path | None = None,
    save_answers: Path | None = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Show what each table was taken for and why, what was left unread, and totals to check."""
    from floorshift.files.writing.atomic import write_whole
    from floorshift.files.writing.checks import check_destination

    if out and out.suffix.lower() not in (".json", ".xlsx"):
        raise InputError(
            f"{out}: a problem is written as JSON or a workbook. End its name in .json or .xlsx."
        )
    if save_answers and (save_answers.suffix.lower() != ".json" or save_answers in (*files, out)):
        raise InputError(f"{save_answers}: answers need a file of their own, whose name ends in .json.")
    for path in filter(None, [out, save_answers]):
        check_destination(path, [*files, out] if out and path is not out else files)
    notes = Notes()
    defined = any(map(is_definition, files))
    problem = read_problem(files, reading) if defined else understand(files, reading, notes)
    if out:
        from floorshift.files.writing.problem_book import problem_book

        if out.suffix.lower() == ".json":
            write_whole(out, f"{json.dumps(problem.as_dict(), ensure_ascii=False)}\n".encode())
        else:
            write_whole(out, problem_book(problem, str(out)))
    if save_answers:
        write_whole(save_answers, _answers(files, reading).encode())
        note(f"Wrote {save_answers}. Give it with --answers.")
    if as_json:
        note("\n".join(problem.notes))
        typer.echo(json.dumps(problem.as_dict()))
    else:
        _show(problem, notes)
    if out:
        note(f"Wrote {out}.")


def _answers(files: list[Path], reading: dict[str, Any]) -> str:
    """The options that were typed, over any that came from a file of answers."""
    given = as_keywords(reading)
    earlier = answers.load(given.pop("answers"), OPTIONS) if "answers" in given else {}
    return answers.dumps(joined(as_keywords(earlier), given), list(map(str, files)))


def _show(problem: Plant, notes: Notes) -> None:
    console = Console(emoji=False)
    tables = []
    for entry in (entry for entry in notes.tables if entry.kind != "skip"):
        tables.append(f"{entry.address.rpartition('!')[0]}!{entry.cells}: {entry.kind}, because {entry.why}")
        tables += (
            f"  {part.label}: {part.role.replace(':', ' in ', 1)}"
            for part in entry.parts
            if part.role != "skip"
        )
    summary = notes.lines(problem.departments, problem.periods)[: 2 + bool(notes.unread)] if tables else []
    sections = {
        "Tables": tables,
        "Not read": _at_most(list(dict.fromkeys([*notes.unread, *notes.remarks]))),
        "Notes": [line for line in problem.notes if line not in summary],
        "Problem": list(_contents(problem)),
        "Flows to check": list(_totals(problem)),
    }
    for index, title in enumerate(title for title, lines in sections.items() if lines):
        console.print(Text("\n" * bool(index) + title, "bold"))
        for line in sections[title]:
            console.print(Text(f"  {printable(line, console)}"), soft_wrap=True)


def _at_most(lines: list[str]) -> list[str]:
    return [*lines[:_MOST_LINES], f"and {len(lines) - _MOST_LINES:,} more"] if lines[_MOST_LINES:] else lines


def _contents(problem: Plant) -> Iterator[str]:
    """Each key of the problem file in a line, and each list that is within the floor in another."""
    yield f"departments: {len(problem.departments)}"
    yield f"periods: {len(problem.periods)}"
    for key, value in problem._contents().items():
        if key not in _BASIC_KEYS and is_given(value):
            if key == "floor" and isinstance(value, dict):
                lists = {name: one for name, one in value.items() if isinstance(one, list)}
                others = {name: one for name, one in value.items() if name not in lists}
                yield _line(key, others | {"metric": value.get("metric", METRICS[0])})
                yield from (_line(name, one) for name, one in lists.items())
            else:
                yield _line(key, _named(value, problem) if key in _BY_DEPARTMENT else value)


def _named(amounts: Any, problem: Plant) -> Any:
    """Each department's amount under its name, once if it is the same in every period."""
    try:
        table = np.array(amounts, float)
    except (TypeError, ValueError):  # Another kind of floor may mean something else by the key.
        return amounts
    if table.shape[-1:] != (len(problem.departments),):
        return amounts
    columns = zip(problem.departments, np.atleast_2d(table).T, strict=True)
    return {
        name: column.tolist() if len(np.unique(column)) > 1 else column[0]
        for name, column in columns
        if not np.isnan(column).all()
    }


def _line(key: str, value: object) -> str:
    text = _written(value).removeprefix("{").removesuffix("}") if isinstance(value, dict) else _written(value)
    return f"{key}: {excerpt(text, _MOST_LETTERS)}"


def _written(value: object) -> str:
    """Like JSON, but for people, and only as much of it as a line can hold."""
    if isinstance(value, np.ndarray):
        return _written(list(value[:_MOST_LETTERS]) if value.ndim else compact(value))
    if isinstance(value, dict):
        pairs = itertools.islice(value.items(), _MOST_LETTERS)
        return f"{{{', '.join(f'{name}: {_written(one)}' for name, one in pairs)}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_written, value[:_MOST_LETTERS]))}]"
    if value is None or value != value:
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _totals(problem: Plant) -> Iterator[str]:
    """What a planner's own sums should match: each period's total, and each department's over all periods."""
    flows = problem.flows
    totals, pairs = flows.sum(axis=(1, 2)), np.count_nonzero(flows, axis=(1, 2))
    yield from _aligned(("Period", "Total", "Pairs"), list(zip(problem.periods, totals, pairs, strict=True)))
    yield ""
    ends = zip(problem.departments, flows.sum(axis=(0, 2)), flows.sum(axis=(0, 1)), strict=True)
    yield from _aligned(("Department", "Out", "In"), list(ends))


def _aligned(headings: tuple[str, str, str], rows: list[tuple[str, Any, Any]]) -> list[str]:
    cells = [headings, *((name, figure(float(one)), figure(float(other))) for name, one, other in rows)]
    first, second, third = (max(map(cell_len, column)) for column in zip(*cells, strict=True))
    return _at_most([f"{a}{' ' * (first - cell_len(a))}  {b:>{second}}  {c:>{third}}" for a, b, c in cells])
