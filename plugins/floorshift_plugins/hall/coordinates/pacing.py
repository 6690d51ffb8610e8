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


class Share:
    """A run as a cooling sees it that may have only a share of what is left."""

    def __init__(self, run: Any, share: float) -> None:
        vars(self).update(_run=run, _share=share, _gone=run.progress)

    @property
    def progress(self) -> float:
        """It comes to 1 when the share is used up."""
        return float(self._gone + (self._run.progress - self._gone) / self._share)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._run, name)

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(self._run, name, value)
