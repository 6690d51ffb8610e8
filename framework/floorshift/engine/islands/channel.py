"""The progress channel: reach islands in the middle of a round, which one slow part can make a long one.

Islands send reports, and the search a request to stop. Whatever is lost on the way costs only time.
"""

import contextlib
import functools
import json
import math
import os
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import attrs

from floorshift.engine.islands.typed_json import pack, unpack
from floorshift.engine.plugins.memory import copied
from floorshift.engine.run import Run
from floorshift.system.atomic import write_atomically

Report = dict[str, Any]
"""Some fields of an `Island`, as they stand now."""

_FIRST_REPORT = 1.5
"""In rounds. One of the usual length needs no report."""


@attrs.frozen
class Channel:
    """The latest message under each key, which is "halt" or an island's number. This one is for threads."""

    on_report: Callable[[], None] | None = None
    """For an island that runs in the search's own thread, where nobody else is awake to read the reports."""
    _messages: dict[str, Any] = attrs.field(factory=dict)

    def send(self, key: str, message: Any) -> None:
        """Replace what was last said."""
        self._messages[key] = message

    def latest(self, key: str) -> Any:
        """What was last said, or None."""
        return self._messages.get(key)


@attrs.frozen(kw_only=True)
class _Files(Channel):
    """For processes on this machine."""

    folder: Path

    def send(self, key: str, message: Any) -> None:
        with contextlib.suppress(OSError, TypeError):
            write_atomically(self.folder / key, json.dumps(pack(message)).encode())

    def latest(self, key: str) -> Any:
        with contextlib.suppress(OSError):
            return unpack(json.loads((self.folder / key).read_bytes()))


@attrs.frozen(kw_only=True, getstate_setstate=False)
class _Notes(Channel):
    """For a Dask cluster, whose scheduler keeps notes for its clients. A worker has a client of its own."""

    name: str
    client: Any

    def __reduce__(self) -> tuple[Any, ...]:
        return functools.partial(_Notes, name=self.name, client=None), ()

    def send(self, key: str, message: Any) -> None:
        with contextlib.suppress(OSError, TypeError):
            self._reached().set_metadata([self.name, key], json.dumps(pack(message)))

    def latest(self, key: str) -> Any:
        with contextlib.suppress(OSError):
            return unpack(json.loads(self._reached().get_metadata([self.name, key], "null")))

    def _reached(self) -> Any:
        return self.client or sys.modules["distributed"].get_client()


@contextlib.contextmanager
def channel_to(executor: Executor | None, poll: Callable[[], None] | None) -> Iterator[Channel | None]:
    """A channel to the workers of this executor. Threads that nobody is to `poll` need none."""
    dask = sys.modules.get("distributed.cfexecutor")
    if executor is None or isinstance(executor, ThreadPoolExecutor):
        yield poll and Channel(None if executor else poll)
    elif dask and isinstance(executor, dask.ClientExecutor):
        notes = _Notes(name=f"floorshift-{os.urandom(8).hex()}", client=executor._client)
        try:
            yield notes
        finally:
            # Dask cannot delete a note. Workers that a second Ctrl-C has left behind still find the halt.
            with contextlib.suppress(Exception):  # The cluster may be gone.
                notes.client.set_metadata([notes.name], {"halt": "true"})
    else:
        with tempfile.TemporaryDirectory(prefix="floorshift-", ignore_cleanup_errors=True) as folder:
            yield _Files(folder=Path(folder))


class Reporter(threading.Event):
    """An island's end of the channel. It stands in for the run's halt, which slow parts ask about often."""

    run: Run

    def __init__(self, channel: Channel, halt: threading.Event, interval: float) -> None:
        self.drafts: tuple[dict[str, Any], ...] = ()
        """How far the seeding had got at the last report."""
        self.halted = False
        self._channel = channel
        self._halt = halt
        self._interval = interval
        self._next_report = time.monotonic() + _FIRST_REPORT * interval

    def is_set(self) -> bool:
        """Whether to halt. It sends a report if one is due, and a last time on halting."""
        if not self.halted and (self._halt.is_set() or time.monotonic() >= self._next_report):
            self._next_report = math.inf  # A draft may itself ask whether to halt.
            self.halted = self._halt.is_set() or bool(self._channel.latest("halt"))
            if self.halted:
                self._halt.set()
            self._channel.send(str(self.run.island), self._report(self.run))
            if self._channel.on_report:
                self._channel.on_report()
            self._next_report = time.monotonic() + self._interval
        return self.halted

    def _report(self, run: Run) -> Report:
        if run.seeding_took is None:
            self.drafts = (*copied([draft() for draft in run.drafters]), *run.drafts[len(run.drafters) :])
        report = {name: getattr(run, name) for name in ("best", "seconds", "evaluations")}
        return report | {"trace": tuple(run.trace), "drafts": () if run.seeding_took else self.drafts}
