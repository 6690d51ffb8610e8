"""The clock of every search."""

import contextlib
import threading
import time
from collections.abc import Iterator


class _Clock:
    """Seconds that stand still while any thread is compiling or loading a kernel."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._depth = 0
        self._reading: tuple[float | None, float] = (None, 0.0)

    def __call__(self) -> float:
        stopped_at, lost = self._reading
        return (time.perf_counter() if stopped_at is None else stopped_at) - lost

    @property
    def is_still(self) -> bool:
        return self._reading[0] is not None

    def stop(self) -> None:
        with self._lock:
            self._depth += 1
            if self._depth == 1:
                self._reading = (time.perf_counter(), self._reading[1])

    def start(self) -> None:
        with self._lock:
            self._depth = max(self._depth - 1, 0)
            stopped_at, lost = self._reading
            if not self._depth and stopped_at is not None:
                self._reading = (None, lost + time.perf_counter() - stopped_at)

    @contextlib.contextmanager
    def stopped(self) -> Iterator[None]:
        self.stop()
        try:
            yield
        finally:
            self.start()


clock = _Clock()
