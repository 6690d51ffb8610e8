"""What commands say on standard error: notes, complaints and progress."""

import contextlib
import logging
import sys
from collections.abc import Callable, Iterator

from rich.console import Console
from rich.text import Text

from floorshift.drawing.terminal import printable

_notes = Console(stderr=True)


def say(console: Console, text: str, style: str = "") -> None:
    """Print lines that stay plain text, whatever users have put in them."""
    for line in text.split("\n"):
        console.print(Text(printable(line, console), style), soft_wrap=True)


def note(text: str, style: str = "") -> None:
    """Say something that is not the answer."""
    with contextlib.suppress(OSError):  # A note that cannot be written is no reason to stop.
        say(_notes, text, style)


def printing_as_notes() -> contextlib.AbstractContextManager[object]:
    """Send whatever plugins print to standard error, so that standard output holds only the answer."""
    return contextlib.redirect_stdout(sys.stderr)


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

    gauges = progress.BarColumn(), progress.TaskProgressColumn(), progress.TimeElapsedColumn()
    status = progress.TextColumn("{task.description}", markup=False)
    columns = progress.SpinnerColumn(), label, *gauges, status
    bar = progress.Progress(*columns, console=_notes, transient=True, refresh_per_second=4)
    task = bar.add_task("", total=1)
    try:
        bar.start()
        yield lambda done, words: bar.update(task, completed=done, description=words)
    finally:
        with contextlib.suppress(OSError):  # The terminal has closed, and there may be files to write.
            bar.stop()
