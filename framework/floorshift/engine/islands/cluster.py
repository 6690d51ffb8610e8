"""Borrow the workers of a Dask cluster."""

import contextlib
from collections.abc import Iterator
from concurrent.futures import Executor

from floorshift.engine.errors import RecipeError
from floorshift.system.extras import require

_PATIENCE = 10
"""Seconds to wait for the scheduler, and then for its first worker."""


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
            client = stack.enter_context(Client(address, timeout=_PATIENCE, set_as_default=False))
        except (OSError, ValueError) as error:
            raise RecipeError(f"No scheduler answers at {address}: {error}. Check the address.") from None
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            raise RecipeError(
                f"The scheduler at {address} has no workers. Run: dask worker {address}"
            ) from None
        yield client.get_executor(pure=False), sum(client.nthreads().values())
