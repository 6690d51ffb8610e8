"""The optional libraries that parts of the bench need."""

import importlib.util

from floorshift.layout import InputError

_EXTRAS = {"scipy": "study", "optuna": "tune"}


def require(purpose: str, *libraries: str, comfort: str = "") -> None:
    """Raise `InputError`, with the command that installs them, if any of these libraries is missing."""
    if missing := [name for name in libraries if importlib.util.find_spec(name) is None]:
        extras = ",".join(_EXTRAS[name] for name in missing)
        raise InputError(
            f'{purpose} needs {" and ".join(missing)}. Run `pip install ".[{extras}]"` in your clone of '
            f"Floorshift. {comfort}".strip()
        )
