"""Write a file whole or not at all."""

import contextlib
import os
import secrets
import shutil
from pathlib import Path

from floorshift.layout import InputError


def write_whole(path: str | os.PathLike[str], data: bytes) -> None:
    """Put `data` at `path`. If anything fails, a file that was there is left as it was."""
    # Renaming over a link would replace the link, and leave the file that it stands for out of date.
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".floorshift-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            # Some file systems have no permissions to copy, and a first write has no file to copy them from.
            with contextlib.suppress(OSError):
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        advice = (
            "Close any program that has it open, or choose another place."
            if isinstance(error, PermissionError)
            else "Make room, or choose another place."
        )
        raise InputError(f"{path}: cannot be written ({error.strerror or error}). {advice}") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
