"""Notice randomness that does not come from `run.rng`."""

import contextlib
import os
import random
import traceback
from collections.abc import Callable, Iterator
from typing import Any
from unittest import mock

import numpy as np

_EXEMPT_PACKAGES = ("numba", "tempfile", "importlib", "uuid")
"""Compiling and importing draw names for files, which is no fault of the part that set them off."""


@contextlib.contextmanager
def stray_randomness() -> Iterator[set[str]]:
    """A set that names, once the block is over, each other source of randomness that was used in it."""
    used: set[str] = set()

    def watched(
        function: Callable[..., Any], words: str, unseeded: Callable[..., bool]
    ) -> Callable[..., Any]:
        def call(*arguments: Any, **keywords: Any) -> Any:
            if unseeded(*arguments, **keywords) and not _is_exempt():
                used.add(words)
            return function(*arguments, **keywords)

        return call

    # NumPy seeds itself through `secrets`, which reads the system's entropy by the name `random._urandom`.
    entropy = watched(os.urandom, "a generator with no seed", lambda *_: True)
    seed = watched(
        random.Random.seed, "a random.Random with no seed", lambda _, a=None, *__, **___: a is None
    )
    legacy = np.random.mtrand._rand
    kept = random.getstate(), legacy.get_state()
    # A step aside from any state that a part could set, so that one which seeds a global generator is seen.
    random.random(), legacy.random()
    before = random.getstate(), repr(legacy.get_state())
    try:
        with (
            mock.patch("random._urandom", entropy),
            mock.patch("os.urandom", entropy),
            mock.patch.object(random.Random, "seed", seed),
        ):
            yield used
    finally:
        if random.getstate() != before[0]:
            used.add("Python's global random module")
        if repr(legacy.get_state()) != before[1]:
            used.add("the global generator of numpy.random")
        random.setstate(kept[0])
        legacy.set_state(kept[1])


def _is_exempt() -> bool:
    modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(None))
    return any(module.partition(".")[0] in _EXEMPT_PACKAGES for module in modules)
