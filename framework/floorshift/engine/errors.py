"""What can go wrong in assembling or running an algorithm."""

from typing import Any


class RecipeError(ValueError):
    """A recipe, a setting or a limit cannot be used. The message says where, what, and what to do."""


class UnsuitableError(RecipeError):
    """A part cannot work on this problem. A part raises it with the reason, and the engine adds its name."""


class CheckpointError(ValueError):
    """A checkpoint cannot be read or written, or belongs to another run. The file is left as it was."""


class PluginError(Exception):
    """A plugin cannot be loaded, or one of its parts failed or broke its contract.

    In mid-search, `result` is what the call would have returned then.
    """

    result: Any = None

    def __reduce__(self) -> tuple[Any, ...]:
        # An outcome holds the encoding, which need not pickle, and the error must get through regardless.
        return type(self), self.args


class PluginWarning(UserWarning):
    """An installed plugin cannot be loaded. The others still work."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended the search. `result` is what the call would have returned had its time run out."""

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return "the best plan so far is in this exception's `result`"
