"""CPU quotas, in cgroup trees laid out as the kernel shows them."""

import os
from pathlib import Path

import pytest
from commands import write

from flowray._batch.executors.cores import cores


def version_1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": f"{quota}\n", f"{folder}/cpu.cfs_period_us": "100000\n"}


@pytest.fixture(autouse=True)
def _a_large_machine(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(64)), raising=False)


@pytest.mark.parametrize(
    ("membership", "root", "files", "expected"),
    [
        ("0::/", "/", {"cpu.max": "200000 100000\n"}, 2),
        ("0::/", "/", {"cpu.max": "max 100000\n"}, 64),
        ("0::/", "/", {"cpu.max": "9900000 100000\n"}, 64),
        ("0::/a/b", "/", {"a/cpu.max": "250000 100000\n", "a/b/cpu.max": "max 100000\n"}, 3),
        ("0::/a/b", "/", {"a/cpu.max": "800000 100000\n", "a/b/cpu.max": "5000 100000\n"}, 1),
        ("0::/a", "/", {"other/cpu.max": "100000 100000\n"}, 64),
        ("3:cpu,cpuacct:/a/b", "/", version_1("a", 400000) | version_1("a/b", -1), 4),
        ("3:cpu:/docker/x\n2:cpuset:/y", "/docker/x", version_1(".", 200000), 2),
        ("3:cpu:/docker/x/job", "/docker/x", version_1(".", -1) | version_1("job", 500000), 5),
    ],
)
def test_the_tightest_quota_above_the_process_counts(membership, root, files, expected):
    kind = "cgroup2" if membership.startswith("0::") else "cgroup"
    write("proc/cgroup", membership + "\n")
    write("proc/mountinfo", f"33 32 0:30 {root} {Path.cwd()}/sys rw shared:9 - {kind} none rw\n")
    for name, text in files.items():
        write(f"sys/{name}", text)
    assert cores(Path("proc")) == expected


def test_without_cgroups_the_affinity_counts():
    assert cores(Path("nowhere")) == 64
