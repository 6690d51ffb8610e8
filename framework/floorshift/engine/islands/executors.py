"""Who runs the islands: threads, the caller's executor or a Dask cluster. And what to say if one cannot."""

import contextlib
import math
from collections.abc import Iterator
from concurrent import futures
from concurrent.futures import Executor

from floorshift.engine.errors import PluginError, RecipeError
from floorshift.engine.hints import failure
from floorshift.engine.islands.island import Job
from floorshift.engine.islands.serialisation import modules_of
from floorshift.system.extras import require

_TIMEOUT = 10
"""Seconds to wait for the scheduler, and then for its first worker."""


@contextlib.contextmanager
def executor_for(job: Job, given: futures.Executor | None) -> Iterator[futures.Executor | None]:
    """The executor given, or threads, or with one worker none at all, which suits debuggers and profilers."""
    threads = math.ceil(job.algorithm.islands / job.pace)
    if given is None and threads > 1:
        pool = futures.ThreadPoolExecutor(threads, thread_name_prefix="floorshift")
        try:
            yield pool
        finally:
            # Only after a second Ctrl-C is a thread still at work, and that one asks not to wait.
            pool.shutdown(wait=False, cancel_futures=True)
    else:
        if given is not None and isinstance(given, futures.ProcessPoolExecutor):
            _check_portable(job)
        yield given


@contextlib.contextmanager
def cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """An executor on the cluster whose scheduler is at this address, and how many tasks it runs at once.

    The scheduler runs a lost worker's task again elsewhere. Tasks are pure, so the result is the same. The
    scheduler unpickles them too, so it needs Floorshift installed just as the workers do.
    """
    require("dask", "A scheduler", RecipeError)
    from distributed import Client

    with contextlib.ExitStack() as stack:
        try:
            client = stack.enter_context(Client(address, timeout=_TIMEOUT, set_as_default=False))
        except (OSError, ValueError) as error:
            raise RecipeError(f"No scheduler answers at {address}: {error}. Check the address.") from None
        try:
            client.wait_for_workers(1, timeout=_TIMEOUT)
        except TimeoutError:
            raise RecipeError(
                f"The scheduler at {address} has no workers. Run: dask worker {address}"
            ) from None
        yield client.get_executor(pure=False), sum(client.nthreads().values())


def lost_worker(error: BaseException) -> PluginError:
    """The error for an island that did not come back."""
    if isinstance(error, PluginError):
        return error
    lost = PluginError(
        f"A worker could not run its island: {failure(error)}. "
        "Check that it is alive, has the same packages, and can import every part."
    )
    lost.__cause__ = error
    return lost


def _check_portable(job: Job) -> None:
    entries = [
        job.algorithm.encoding,
        *(entry for lineup in job.algorithm.lineups for entry in lineup.entries),
    ]
    to_send: dict[str, object] = {"The problem": job.problem, "extra_cost": job.extra_cost}
    to_send |= {str(entry.part): entry for entry in entries}
    to_send |= {f"The plugin {source.supplier}": source for source in job.events.sources}
    for name, item in to_send.items():
        try:
            modules_of(item)
        except Exception as error:
            raise PluginError(
                f"{name} cannot be sent to another process: {failure(error)}. "
                "Keep files, locks and connections out of it, or use threads."
            ) from error
