"""Work that runs in a thread of its own while the page watches."""

import abc
import contextlib
import threading
from collections.abc import Callable

from floorshift.system.clock import clock
from floorshift.system.interruption import StopButton


class Errand(abc.ABC):
    """A search of about so many seconds."""

    prepares = False
    """Whether it only finds what the files leave out. Reading them again then gives it up."""

    def __init__(self, seconds: float) -> None:
        self.seconds, self.failure = seconds, ""
        self.history: list[tuple[float, float]] = []
        """The seconds and the cost at each new best plan."""
        self.button, self.clock, self._began = StopButton(), clock, clock()

    @property
    def elapsed(self) -> float:
        """The seconds so far, without any compiling."""
        return clock() - self._began

    def begin(self, done: Callable[[], None]) -> None:
        """Set it going. It calls `done` last, however it ends."""
        self._thread = threading.Thread(target=self._run, args=[done], daemon=True)
        self._thread.start()

    def stop(self, wait: float = 0) -> None:
        """End it early, with what it has."""
        self.button.press()
        self._thread.join(wait)

    def keep(self) -> None:  # noqa: B027
        """Hand over what it has found, once it has ended."""

    @abc.abstractmethod
    def _search(self) -> None: ...

    def _run(self, done: Callable[[], None]) -> None:
        try:
            with self.button.wired(), contextlib.suppress(KeyboardInterrupt):
                self._search()
        except Exception as error:  # No one else is there to hear of it.
            self.failure = str(error) or type(error).__name__
        finally:
            done()
