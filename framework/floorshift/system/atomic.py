"""Write a file whole or not at all."""

import contextlib
import os
import shutil
from pathlib import Path
from typing import BinaryIO


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Put `data` at `path` in one step. On `OSError` or Ctrl-C, a file that was there is left as it was."""
    # Renaming over a link would replace the link, and leave the file that it stands for out of date.
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".floorshift-{os.urandom(6).hex()}.tmp")
    try:
        if not _named_when_whole(draft, data, target):
            with draft.open("xb") as file:
                _fill(file, draft, data, target)
        draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _named_when_whole(draft: Path, data: bytes, target: Path) -> bool:
    """Linux can write a file that has no name yet, so that not even SIGKILL leaves a part of one behind."""
    try:
        with os.fdopen(os.open(draft.parent, vars(os)["O_TMPFILE"] | os.O_WRONLY, 0o666), "wb") as file:
            nameless = Path(f"/proc/self/fd/{file.fileno()}")
            _fill(file, nameless, data, target)
            # Python asks for the link to be followed only if it is given a descriptor, which Linux ignores.
            os.link(nameless, draft, src_dir_fd=file.fileno())
    except (KeyError, OSError):
        return False
    return True


def _fill(file: BinaryIO, path: Path, data: bytes, target: Path) -> None:
    # Some file systems have no permissions to copy, and a first write has no file to copy them from.
    with contextlib.suppress(OSError):
        shutil.copymode(target, path)
    file.write(data)
    file.flush()
    os.fsync(file.fileno())
