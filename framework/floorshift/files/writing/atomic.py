"""Write an output whole, or say why that cannot be done."""

import os

from floorshift.layout import InputError
from floorshift.system.atomic import write_atomically


def write_whole(path: str | os.PathLike[str], data: bytes) -> None:
    """Put `data` at `path`. If anything fails, a file that was there is left as it was."""
    try:
        write_atomically(path, data)
    except OSError as error:
        advice = (
            "Close any program that has it open, or choose another place."
            if isinstance(error, PermissionError)
            else "Make room, or choose another place."
        )
        raise InputError(f"{path}: cannot be written ({error.strerror or error}). {advice}") from error
