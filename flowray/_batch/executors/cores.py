"""How many CPUs this process may use."""

import os
from collections.abc import Iterator
from contextlib import suppress
from math import ceil
from pathlib import Path


def cores(process: Path = Path("/proc/self")) -> int:
    """The least of the affinity and the cgroup quotas. Ray's own count misses Slurm's share."""
    affinity = getattr(os, "sched_getaffinity", None)
    counts = [len(affinity(0)) if affinity else os.cpu_count() or 1]
    with suppress(OSError, ValueError):  # there are no cgroups here
        counts += filter(None, map(_quota, _cgroups(process)))
    return min(counts)


def _cgroups(process: Path) -> Iterator[Path]:
    """The folders of the process's CPU cgroups, and of all visible ones above them."""
    paths = {}
    for line in os.fsdecode((process / "cgroup").read_bytes()).splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or "cpu" in controllers.split(","):
            paths["cgroup" if controllers else "cgroup2"] = Path(path)
    for line in os.fsdecode((process / "mountinfo").read_bytes()).splitlines():
        mount, _, filesystem = line.partition(" - ")
        if own := paths.get(filesystem.partition(" ")[0]):
            root, mounted_at = mount.split()[3:5]  # a container sees only a subtree
            inner = own.relative_to(root) if own.is_relative_to(root) else Path()
            yield from (mounted_at / each for each in (inner, *inner.parents))


def _quota(cgroup: Path) -> int | None:
    """The CPUs that it grants, rounded up. Version 2 writes no limit as max, version 1 as -1."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):
            quota, period = map(int, " ".join((cgroup / n).read_text() for n in names).split())
            return ceil(quota / period) if quota > 0 else None
    return None
