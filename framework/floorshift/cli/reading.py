"""How a command reads its problem, with the flags that every such command shares."""

import contextlib
import inspect
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import floorshift
from floorshift.cli.console import note, printing_as_notes
from floorshift.cli.flags import Answer, flag, gathered, shared
from floorshift.cli.shell import command_line
from floorshift.files import definitions
from floorshift.files.reading.options import OPTIONS, SWITCHES, flag_for
from floorshift.files.reading.question import Keywords, QuestionError, joined
from floorshift.layout import InputError, Plant

_PANELS = ("Floor", "Moves", "Reading")


def _flags() -> Iterator[inspect.Parameter]:
    """One for each option of `read`."""
    for name, option in sorted(OPTIONS.items(), key=lambda item: _PANELS.index(item[1].panel)):
        spelling = flag_for(name)
        if option.kind is bool and name not in SWITCHES:
            spelling += "/" + flag_for(f"no_{name}")
        yield shared(name, option.kind, flag(spelling, option.metavar, option.help, option.panel))


def reads_files(command: Callable[..., Answer]) -> Callable[..., Answer]:
    """Give a command the flags for reading. Those given reach it as `reading`, the keywords for `read`."""
    return gathered(command, "reading", list(_flags()))


def any_problem(files: list[Path], reading: dict[str, Any]) -> object:
    """The problem that FILE.py:NAME names, of whatever kind, or else the one in these files."""
    if not any(map(definitions.is_definition, files)):
        return read_problem(files, reading)
    if files[1:] or reading:
        others = "other files" if files[1:] else flag_for(next(iter(reading)))
        named = next(filter(definitions.is_definition, files))
        raise InputError(f"{named} is a whole problem, to which {others} cannot add. Change it in Python.")
    with printing_as_notes():
        return definitions.problem(files[0])


def read_problem(files: list[Path], reading: dict[str, Any]) -> Plant:
    """The layout problem in these files, once its notes are said."""
    if any(map(definitions.is_definition, files)):
        if not isinstance(defined := any_problem(files, reading), Plant):
            raise InputError(
                f"{files[0]} is a {type(defined).__name__}, and this command needs a layout problem."
            )
        return defined
    for file in files:
        if file.suffix.lower() in (".html", ".svg", ".png"):
            raise InputError(
                f"{file}: a page or a picture cannot be read. For solve to write it, put --out first."
            )
    problem = floorshift.read(*files, **reading)
    for line in problem.notes:
        note(line)
    return problem


def with_answers(question: QuestionError, typed: Sequence[str]) -> str:
    """A question that ends with the command that was typed, once for each answer."""
    end = typed.index("--") if "--" in typed else len(typed)
    return question.worded(
        lambda more: command_line(["floorshift", *typed[:end], *flags_for(more), *typed[end:]])
    )


@contextlib.contextmanager
def settled_apart(apart: bool = True) -> Iterator[None]:
    """For a command whose flags cannot speak of one problem alone: an answer writes a problem file."""
    try:
        yield
    except QuestionError as question:
        if not apart or not question.answers:
            raise
        start, given = ["floorshift", "read", *question.paths], question.given
        out = f"{Path(question.paths[0]).resolve().stem}-problem.json"
        question.message += f" Write it as a problem file, and give {out} in its place."
        raise InputError(
            question.worded(
                lambda more: command_line([*start, *flags_for(joined(given, more)), "--out", out])
            )
        ) from None


def flags_for(options: Keywords) -> Iterator[str]:
    """The flags that say what these keywords of `read` do."""
    for name, value in options.items():
        if isinstance(value, bool):
            yield flag_for(name if value else f"no_{name}")
        else:
            for text in map("=".join, value.items()) if isinstance(value, dict) else [str(value)]:
                yield from (flag_for(name), text)
