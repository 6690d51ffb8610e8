"""Write a file whole or not at all."""

import contextlib
import os
import shutil
from pathlib import Path


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Put `data` at `path` in one step. On `OSError` or Ctrl-C, a file that was there is left as it was."""
    # Renaming over a link would replace the link, and leave the file that it stands for out of date.
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".floorshift-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            # Some file systems have no permissions to copy, and a first write has no file to copy them from.
            with contextlib.suppress(OSError):
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
