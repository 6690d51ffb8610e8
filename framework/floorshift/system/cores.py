"""How much of the machine there is to use.

`loky.cpu_count` reads only the topmost control group, and so misses a quota that systemd or Slurm sets. Timed
runs would then share cores, and a study would compare runs that had less time than it reports.
"""

import contextlib
import math
import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

_MEMBERSHIPS = Path("/proc/self/cgroup")
_GROUPS = Path("/sys/fs/cgroup")
_QUOTA_FILES = (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"])
"""In version 2 of control groups, and in version 1."""


def cores() -> int:
    """How many cores this process may use. A container's quota counts, to the nearest whole core."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, int(min([allowed, *map(_quota, _control_groups())]) + 0.5))


def _control_groups() -> Iterator[Path]:
    """On Linux, the folders of this process's groups and of all above them. A container has only the top."""
    with contextlib.suppress(OSError, ValueError):
        for line in os.fsdecode(_MEMBERSHIPS.read_bytes()).splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                group = PurePosixPath(name).relative_to("/")
                yield from (_GROUPS / controllers / folder for folder in (group, *group.parents))


def _quota(group: Path) -> float:
    """The cores' worth of time that a group may take."""
    for files in _QUOTA_FILES:
        with contextlib.suppress(OSError, ValueError):  # No limit is "max", or -1.
            time, period = (int(word) for name in files for word in (group / name).read_bytes().split())
            if time > 0 and period > 0:
                return time / period
    return math.inf
