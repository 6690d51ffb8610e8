"""Spread a piece of work over its steps, and hurry it if the run would end first."""

from collections.abc import Iterator
from typing import Any

_LEVELS = 40
"""The fewest strides in a piece of work."""


def paced(
    run: Any, steps: float, stride: int, share: float, seconds: float = 0
) -> Iterator[tuple[int, float]]:
    """The steps of each stride, and how much is done before it, from 0 to 1.

    The work lasts at least so many steps and seconds, but at most a `share` of what is left of the run.
    """
    began, gone, taken, done = run.seconds, run.progress, 0, 0.0
    stride, left = max(int(min(stride, steps / _LEVELS)), 1), max(1 - gone, 1e-9) * share
    while done < 1 and not run.expired:
        yield stride, done
        taken, run.steps = taken + stride, run.steps + stride
        waited = (run.seconds - began) / seconds if seconds else 1
        done = max(min(taken / max(steps, 1), waited), (run.progress - gone) / left)
