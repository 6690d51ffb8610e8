"""Hear a request to stop: Ctrl-C, a scheduler's SIGTERM, a closed terminal's SIGHUP, or a stop button."""

import contextlib
import contextvars
import math
import os
import signal
import threading
import time
from collections.abc import Iterator
from typing import Any

_REQUESTS = [one for one in signal.Signals if one.name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")]
_ECHO = 1.0
"""Within so many seconds a signal other than Ctrl-C is the same one again, sent to the whole group too."""
GRACE = 2.0
"""The seconds in which a worker process that is told to terminate can still hand over its work."""
_wired: contextvars.ContextVar["StopButton | None"] = contextvars.ContextVar("stop button", default=None)


class Listener:
    """A signal handler. The first request sets `halt`. With no `halt`, or asked again, it does not wait."""

    def __init__(self, halt: threading.Event | None, outer: "Listener | None", in_worker: bool) -> None:
        self.halt = halt
        self.heard: int | None = None
        """The latest signal to come in this listener's time."""
        self._outer = outer
        self._in_worker: bool = in_worker or bool(outer and outer._in_worker)
        self._asked_at = -math.inf
        if halt and outer and outer.halt and outer._asked_at > -math.inf:
            self._asked_at = outer._asked_at
            halt.set()

    def __call__(self, number: int, _: object) -> None:
        if number == signal.SIGTERM and self._in_worker:
            # A broken pool terminates its workers and waits for them, and no longer reads what they send.
            timer = threading.Timer(GRACE, os._exit, [1])
            timer.daemon = True
            timer.start()
        waited = time.monotonic() - self._asked_at
        if number != signal.SIGINT and waited < _ECHO:
            return
        self._asked_at = time.monotonic()
        listener: Listener | None = self
        while listener:
            listener.heard = number
            listener = listener._outer
        if self.halt is None or waited < math.inf:
            raise KeyboardInterrupt
        self.halt.set()


@contextlib.contextmanager
def listening(halt: threading.Event | None = None, *, in_worker: bool = False) -> Iterator[Listener]:
    """Let any request to stop set `halt` or, without one, raise `KeyboardInterrupt`.

    A signal that is ignored, as under nohup, or that the program has its own handler for, is left alone.
    `in_worker` says that this process belongs to a pool, and so must not outlive a SIGTERM for long.
    """
    listener = Listener(halt, _listener(), in_worker)
    defaults = signal.SIG_DFL, signal.default_int_handler
    ours = {sign: one for sign, one in _handlers().items() if isinstance(one, Listener) or one in defaults}
    try:
        for number in ours:
            signal.signal(number, listener)
        yield listener
    finally:
        for number, handler in ours.items():
            signal.signal(number, handler)


@contextlib.contextmanager
def finishing() -> Iterator[None]:
    """Hold a request to stop until the block is done. A search that starts in it meanwhile ends at once."""
    asked = threading.Event()
    outer = _listener()
    with contextlib.nullcontext() if outer and outer.halt else listening(asked):
        yield
    if asked.is_set():
        raise KeyboardInterrupt


class StopButton:
    """Ctrl-C for a thread that hears no signals. It interrupts each search made while it is `wired`."""

    def __init__(self) -> None:
        self.pressed = False
        self.halts: list[threading.Event] = []

    def press(self) -> None:
        """Ask the searches to return what they have."""
        self.pressed = True
        for halt in self.halts:
            halt.set()

    @contextlib.contextmanager
    def wired(self) -> Iterator[None]:
        """Connect it to the searches that this thread makes."""
        token = _wired.set(self)
        try:
            yield
        finally:
            _wired.reset(token)


def wire(halt: threading.Event) -> None:
    """Let this thread's stop button set `halt`, if it has one."""
    if button := _wired.get():
        button.halts.append(halt)
        if button.pressed:
            halt.set()


def _handlers() -> dict[int, Any]:
    """Only the main thread hears signals."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    return {number: signal.getsignal(number) for number in _REQUESTS if in_main_thread}


def _listener() -> Listener | None:
    return next((handler for handler in _handlers().values() if isinstance(handler, Listener)), None)
