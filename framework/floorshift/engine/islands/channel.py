"""The progress channel: reach islands in the middle of a round, which one slow part can make a long one."""

import contextlib
import json
import math
import os
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent import futures
from pathlib import Path
from typing import Any, Protocol

import attrs

from floorshift.engine.islands.island import Island
from floorshift.engine.islands.typed_json import pack, unpack
from floorshift.engine.plugins.memory import copied
from floorshift.engine.run import Run
from floorshift.system.atomic import write_atomically

Report = dict[str, Any]
"""Some fields of an `Island`, as they stand now."""

_FIRST_REPORT = 1.5
"""In rounds. One of the usual length needs no report."""


class _Mailbox(Protocol):
    """A place that the search and its workers can all reach."""

    def __setitem__(self, key: str, value: Any, /) -> None: ...
    def get(self, key: str, /) -> Any: ...


@attrs.frozen
class Channel:
    """Islands send reports, and the search a request to stop. Whatever is lost on the way costs only time."""

    _mailbox: _Mailbox = attrs.field(factory=dict[str, Any])
    on_report: Callable[[], None] | None = None
    """For an island that runs in the search's own thread, where nobody else is awake to read the reports."""

    def send(self, number: int, report: Report) -> None:
        """Replace what this island last said."""
        with contextlib.suppress(OSError, TypeError):
            self._mailbox[str(number)] = report
        if self.on_report:
            self.on_report()

    def report_of(self, island: Island) -> Report:
        """What an island has said since it stood so."""
        report: Report = self._mailbox.get(str(island.number)) or {}
        return report if report.get("seconds", 0) > island.seconds else {}

    def halt(self) -> None:
        """Ask every island to stop."""
        with contextlib.suppress(OSError):
            self._mailbox["halt"] = True

    @property
    def is_halted(self) -> bool:
        """Whether that has been asked."""
        return bool(self._mailbox.get("halt"))


class Reporter:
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
            self.halted = self._halt.is_set() or self._channel.is_halted
            if self.halted:
                self._halt.set()
            self._channel.send(self.run.island, self._report(self.run))
            self._next_report = time.monotonic() + self._interval
        return self.halted

    def _report(self, run: Run) -> Report:
        if run.seeding_took is None:
            self.drafts = (*copied([draft() for draft in run.drafters]), *run.drafts[len(run.drafters) :])
        report = {name: getattr(run, name) for name in ("best", "seconds", "evaluations")}
        return report | {"trace": tuple(run.trace), "drafts": () if run.seeding_took else self.drafts}


@contextlib.contextmanager
def channel_to(
    executor: futures.Executor | None, on_report: Callable[[], None] | None
) -> Iterator[Channel | None]:
    """A channel to the workers of this executor. Threads that nobody watches need none."""
    if executor is None or isinstance(executor, futures.ThreadPoolExecutor):
        yield on_report and (Channel() if executor else Channel(on_report=on_report))
    elif "distributed" in sys.modules and isinstance(
        executor, sys.modules["distributed.cfexecutor"].ClientExecutor
    ):
        with contextlib.closing(_Scheduler(vars(executor)["_client"])) as scheduler:
            yield Channel(scheduler)
    else:
        with tempfile.TemporaryDirectory(prefix="floorshift-", ignore_cleanup_errors=True) as folder:
            yield Channel(_Folder(Path(folder)))


@attrs.frozen
class _Folder:
    """For processes on this machine."""

    path: Path

    def __setitem__(self, key: str, value: Any) -> None:
        write_atomically(self.path / key, json.dumps(pack(value)).encode())

    def get(self, key: str) -> Any:
        try:
            return unpack(json.loads((self.path / key).read_bytes()))
        except OSError:
            return None


@attrs.frozen
class _Scheduler:
    """For a Dask cluster, whose scheduler keeps notes for its clients."""

    _client: Any
    _name: str = attrs.field(factory=lambda: f"floorshift-{os.urandom(8).hex()}")

    def __reduce__(self) -> tuple[Any, ...]:
        return _on_a_worker, (self._name,)

    def __setitem__(self, key: str, value: Any) -> None:
        self._reached().set_metadata([self._name, key], json.dumps(pack(value)))

    def get(self, key: str) -> Any:
        try:
            return unpack(json.loads(self._reached().get_metadata([self._name, key], "null")))
        except OSError:
            return None

    def close(self) -> None:
        """Dask cannot delete a note. Workers that a second Ctrl-C has left behind still find the halt."""
        with contextlib.suppress(Exception):  # The cluster may be gone.
            self._client.set_metadata([self._name], {"halt": "true"})

    def _reached(self) -> Any:
        from distributed import get_client

        return self._client or get_client()


def _on_a_worker(name: str) -> _Scheduler:
    return _Scheduler(None, name)
