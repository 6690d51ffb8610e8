"""Check the limits that a recipe sets."""

from collections.abc import Mapping
from typing import Any, Literal

from floorshift.engine.errors import RecipeError
from floorshift.engine.hints import nearest
from floorshift.engine.plugins.parameters import Parameter
from floorshift.engine.stopping import Stop

_LIMITS = {
    limit.name: limit
    for limit in (
        Parameter("generations", kind=int, least=0),
        Parameter("seconds", kind=float | Literal["auto"], least=1e-6, most=1e9),
        Parameter("evaluations", kind=int, least=1),
        Parameter("target", kind=float),
        Parameter("stagnation", kind=int, least=1),
    )
}


def checked_stop(given: Mapping[str, Any], budget: float) -> Stop:
    """The limits in a recipe's `stop` table. `budget` is the seconds that "auto" stands for."""
    for name in given.keys() - _LIMITS:
        raise RecipeError(f'stop has the unknown key "{name}". {nearest(name, _LIMITS)}')
    limits = {name: _LIMITS[name].checked(value) for name, value in given.items()}
    if limits.get("seconds") == "auto":
        limits["seconds"] = budget
    return Stop(**limits)
