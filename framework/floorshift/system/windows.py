"""What Windows does not allow in the name of a file.

pathvalidate lets "CONIN$.csv" and "Aux .json" pass. To Windows those are devices, and a result is lost.
"""

import os
import re
from pathlib import PureWindowsPath

IS_WINDOWS = os.name == "nt"

_DEVICE = re.compile(r"(CON|CONIN\$|CONOUT\$|PRN|AUX|NUL|(COM|LPT)[1-9¹²³]) *(\..*)?", re.IGNORECASE)
_LONGEST_PATH = 259


def fault_in_name(path: str | os.PathLike[str]) -> str | None:
    """Why Windows would refuse a file at this path, or put its content somewhere else."""
    name = PureWindowsPath(path).name if IS_WINDOWS else ""
    if _DEVICE.fullmatch(name):
        return f"Windows keeps the name {name.partition('.')[0].strip().upper()} for a device"
    if sign := re.search(r'[<>:"|?*]', name):  # After a colon would come a hidden stream of another file.
        return f"Windows allows no {sign[0]} in a name"
    return None


def fault_in_length(path: str | os.PathLike[str]) -> str | None:
    """Unless it has been told otherwise, Windows says of a path that is too long that it is not found."""
    is_long = IS_WINDOWS and len(os.fspath(path)) > _LONGEST_PATH
    return f"Windows allows a path only {_LONGEST_PATH} characters" if is_long else None
