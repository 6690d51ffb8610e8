"""Tell a method that is known to agree with the rest of a model from one that has to be checked.

A plan's cost is written more than once: in a problem's `price`, in an encoding's `cost`, in its
`layout_costs` and `move_costs`, and in its walk. Whoever overrides one may not know of the others. So they
are compared at run time, unless the method is marked `verified`. The mark is on the function itself, and no
override or wrapper inherits it.
"""

from collections.abc import Callable
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

_VERIFIED: set[Callable[..., Any]] = set()


def verified(method: F) -> F:
    """Mark a `price` or a `cost` that tests show to agree with the rest, so that no search compares them."""
    _VERIFIED.add(method)
    return method


def is_verified(method: object) -> bool:
    """Whether a method, bound or not, has that mark."""
    function = getattr(method, "__func__", method)
    return any(function is one for one in _VERIFIED)
