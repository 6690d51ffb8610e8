"""How much of the machine there is to use."""

import contextlib
import math
import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

_PROCESS = Path("/proc/self")


def cores() -> int:
    """How many cores this process may use. A container's quota counts, to the nearest whole core."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, int(min([allowed, *map(_quota, _control_groups())]) + 0.5))


def _control_groups() -> Iterator[Path]:
    """On Linux, the folders of the groups that can limit this process: its own, and those above them."""
    with contextlib.suppress(OSError, ValueError):
        groups = {}
        for line in _lines("cgroup"):
            _, controllers, group = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                groups["cgroup" if controllers else "cgroup2"] = PurePosixPath(group)
        for line in _lines("mountinfo"):
            place, _, system = line.partition(" - ")
            if (group_path := groups.get(system.partition(" ")[0])) is None:
                continue
            # A container is shown only its own branch of the groups, whatever the path to that is called.
            branch, mounted = map(_unescaped, place.split()[3:5])
            own = group_path.relative_to(branch) if group_path.is_relative_to(branch) else PurePosixPath()
            yield from (Path(mounted, folder) for folder in (own, *own.parents))


def _quota(group: Path) -> float:
    """The cores' worth of time that a group may take, in version 2 of cgroups or in version 1."""
    for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with contextlib.suppress(OSError, ValueError):  # No limit is "max", or -1.
            time, period = (int(word) for name in files for word in (group / name).read_bytes().split())
            if time > 0 and period > 0:
                return time / period
    return math.inf


def _lines(name: str) -> list[str]:
    return os.fsdecode((_PROCESS / name).read_bytes()).splitlines()


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda found: chr(int(found[1], 8)), path)
