"""What commands say on standard error: notes, complaints and progress."""

import contextlib
import logging
from collections.abc import Callable, Iterator

from rich.console import Console
from rich.text import Text

from floorshift.report.terminal import printable

_notes = Console(stderr=True)


def note(text: str, style: str = "") -> None:
    """Say something that is not the answer. It stays plain text, whatever users have put in it."""
    for line in text.split("\n"):
        _notes.print(Text(printable(line, _notes), style), soft_wrap=True)


def complain(text: str) -> None:
    """Say why the command cannot go on."""
    note(text, "red")


@contextlib.contextmanager
def announce_compiling() -> Iterator[None]:
    """Say so, once, if a kernel has to be compiled."""

    class Announcer(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            note("Compiling for this machine, which takes some seconds. Later runs use the cache.", "dim")
            self.setLevel(logging.CRITICAL)

    log, announcer = logging.getLogger("floorshift.compiling"), Announcer()
    log.setLevel(logging.INFO)
    log.addHandler(announcer)
    try:
        yield
    finally:
        log.removeHandler(announcer)


@contextlib.contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float, str], None] | None]:
    """A function that shows a share done, from 0 to 1, and a few words. None unless on a terminal."""
    if not _notes.is_terminal:
        yield None
        return
    from rich import progress

    columns = (
        progress.SpinnerColumn(),
        progress.TextColumn(label),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
    )
    with progress.Progress(
        *columns, console=_notes, transient=True, refresh_per_second=4, redirect_stdout=False
    ) as bar:
        task = bar.add_task("", total=1)
        yield lambda done, words: bar.update(task, completed=done, description=words)
