"""Ctrl-C for searches in a thread that cannot hear the real one."""

import contextlib
import contextvars
import threading
from collections.abc import Iterator


class StopButton:
    """Once pressed, from any thread, it interrupts each search that is made while it is `wired`."""

    def __init__(self) -> None:
        self.pressed = False
        self._halts: set[threading.Event] = set()

    def press(self) -> None:
        """Ask the searches to return what they have."""
        self.pressed = True
        for halt in self._halts.copy():
            halt.set()

    @contextlib.contextmanager
    def wired(self) -> Iterator[None]:
        """Connect it to the searches that this thread makes."""
        token = _wired.set(self)
        try:
            yield
        finally:
            _wired.reset(token)


_wired: contextvars.ContextVar[StopButton | None] = contextvars.ContextVar("stop button", default=None)


@contextlib.contextmanager
def halting_on_stop(halt: threading.Event) -> Iterator[None]:
    """Set `halt` when this thread's button is pressed, if it has one."""
    button = _wired.get() or StopButton()
    button._halts.add(halt)
    if button.pressed:
        halt.set()
    try:
        yield
    finally:
        button._halts.discard(halt)
