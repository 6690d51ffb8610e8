"""Write a file whole or not at all."""

import contextlib
import os
import shutil
import time
from pathlib import Path
from typing import BinaryIO

from floorshift.system import windows

_WAITS = (0.01, 0.03, 0.1, 0.3, 0.6)
"""The seconds between tries at a file that Windows says is in use."""


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Put `data` at `path` in one step. On `OSError` or Ctrl-C, a file that was there is left as it was."""
    # Renaming over a link would replace the link, and leave the file that it stands for out of date.
    target = Path(os.path.realpath(path))
    draft = _draft_for(target)
    try:
        if not _named_when_whole(draft, data, target):
            with draft.open("xb") as file:
                _fill(file, draft, data, target)
        _replace(draft, target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def try_folder_of(target: Path) -> None:
    """Raise `OSError` unless a new file, with a name no shorter than this one's, can be made beside it.

    Permissions do not tell of a read-only disk or a network share, and on Windows `os.access` passes every
    folder. For that reason `tempfile` there takes a refusal for a name in use, and tries two billion more.
    """
    draft = _draft_for(target)
    draft = draft.with_name(draft.name.ljust(len(target.name), "x"))
    try:
        draft.touch(exist_ok=False)
    except FileNotFoundError as error:
        raise OSError(error.errno, windows.fault_in_length(draft) or error.strerror) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _draft_for(target: Path) -> Path:
    return target.with_name(f".floorshift-{os.urandom(6).hex()}.tmp")


def _replace(draft: Path, target: Path) -> None:
    """Windows renames no file that is open, and a virus scanner opens each new one for a moment."""
    for wait in _WAITS if windows.IS_WINDOWS else ():
        with contextlib.suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(wait)
    draft.replace(target)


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
    # Windows has only "read-only", which would keep a draft from being deleted.
    with contextlib.suppress(OSError):
        if not windows.IS_WINDOWS:
            shutil.copymode(target, path)
    file.write(data)
    file.flush()
    os.fsync(file.fileno())
