"""A small site for `make trials`: hosts in namespaces, on a bridge that leads nowhere else.

The machine's own /etc, /run and /opt are covered first, so the trials leave nothing behind.
"""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from commands import ROOT, wait_for

from flowray._batch.executors.cluster import OFFLINE

ADDRESSES = {"site": "10.77.0.1", "node1": "10.77.0.2", "node2": "10.77.0.3", "laptop": "10.77.0.4"}
NEEDED = [ROOT.resolve(), Path(sys.prefix).resolve(), Path(sys.base_prefix).resolve()]
ENVIRONMENT = OFFLINE | {
    "no_proxy": ",".join([OFFLINE["no_proxy"], *ADDRESSES, *ADDRESSES.values()]),
    "PATH": f"{Path(sys.executable).parent}:/usr/sbin:/usr/bin",
    "HOME": "/run/home",
    "LANG": "C.UTF-8",
    "RAY_USAGE_STATS_ENABLED": "0",
}
AS_USER = ["setpriv", "--reuid=flowray", "--regid=flowray", "--clear-groups"]


def shell(*lines):
    subprocess.run(["bash", "-ec", "\n".join(lines)], check=True, env=ENVIRONMENT)


def covering(folder):
    """Shell lines that put an empty folder over this one, with only Python and flowray in it."""
    lines = ["new=$(mktemp -d -p /run)", "mount -t tmpfs none $new"]
    for path in sorted({each for each in NEEDED if each.is_relative_to(folder)}):
        inner = "$new/" + shlex.quote(str(path.relative_to(folder)))
        lines += [f"mkdir -p {inner}", f"mount --bind {shlex.quote(str(path))} {inner}"]
    return [*lines, f"mount --rbind $new {shlex.quote(str(folder))}"]


class Host:
    """It has its own network, name, processes and /tmp. /run is the shared file system."""

    def __init__(self, name):
        self.name, self.address = name, ADDRESSES[name]
        script = "\n".join([f"hostname {name}", *covering("/tmp"), "echo; sleep infinity; exit"])
        spaces = ["--net", "--uts", "--mount", "--pid", "--fork", "--mount-proc"]
        self._parent = subprocess.Popen(
            ["unshare", *spaces, "bash", "-ec", script],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        assert self._parent.stdout.readline() == b"\n"
        (self._init,) = psutil.Process(self._parent.pid).children()
        self._link = f"to{self._init.pid}"
        shell(
            f"ip link add {self._link} type veth peer name eth0 netns {self._init.pid}",
            f"ip link set {self._link} master bridge up",
        )
        up = f"ip link set lo up; ip address add {self.address}/24 dev eth0; ip link set eth0 up"
        self.run("bash", "-ec", up, root=True)

    def start(self, *words, root=False, env=None, **settings):
        enter = ["nsenter", f"--target={self._init.pid}", "-n", "-u", "-m", "-p", "--wd=."]
        command = [*enter, *([] if root else AS_USER), *map(str, words)]
        return subprocess.Popen(command, env=ENVIRONMENT | (env or {}), text=True, **settings)

    def run(self, *words, status=0, **settings):
        """What the command printed, on both streams."""
        process = self.start(*words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **settings)
        printed = process.communicate(timeout=240)[0]
        assert process.returncode == status, printed
        return printed

    def wait_for_port(self, port):
        wait_for(lambda: self.run("ss", "-Hltn", f"sport = {port}"))

    def processes(self, name):
        """The living processes on this host whose name starts so."""
        space, found = Path(f"/proc/{self._init.pid}/ns/pid").readlink(), []
        for each in psutil.process_iter(["name", "status"]):
            if each.info["name"].startswith(name) and each.info["status"] != "zombie":
                found += [each] * (
                    os.path.realpath(f"/proc/{each.pid}/ns/pid").endswith(str(space))
                )
        return found

    def stop(self):
        shell(f"ip link delete {self._link}")
        self._init.kill()
        self._parent.communicate()


@pytest.fixture(scope="session")
def site():
    links = subprocess.check_output(["ip", "-o", "link", "show", "up"])
    if os.getppid() != 1 or links:
        pytest.exit("the trials need namespaces of their own: run `make trials`")
    shell("mount -t tmpfs -o mode=755 none /run", *covering("/opt"))
    for closed in {up for path in NEEDED for up in path.parents if not up.stat().st_mode & 1}:
        shell(*covering(closed))  # an ordinary user must reach Python
    for folder in ("/etc", "/usr/sbin"):
        layers = f"lowerdir={folder},upperdir=$new/upper,workdir=$new/work"
        shell(
            "new=$(mktemp -d -p /run); mkdir $new/upper $new/work",
            f"mount -t overlay -o {layers} none {folder}",
        )
    hosts = "".join(f"{address} {name}\n" for name, address in ADDRESSES.items())
    Path("/etc/hosts").write_text(f"127.0.0.1 localhost\n{hosts}")
    Path("/etc/nsswitch.conf").write_text("passwd: files\ngroup: files\nhosts: files\n")
    shell(
        "id flowray &>/dev/null || useradd --no-log-init -m -d /run/home flowray",
        "ip link set lo up; ip link add bridge type bridge; ip link set bridge up",
        f"ip address add {ADDRESSES['site']}/24 dev bridge",
    )


@pytest.fixture(scope="module")
def hosts(site):
    """node1, node2 and laptop. Whatever runs on them ends with the module."""
    started = [Host(name) for name in ("node1", "node2", "laptop")]
    yield started
    for host in started:
        host.stop()


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(site, request, monkeypatch):
    """The user's folder, which every host sees."""
    folder = Path("/run/home", request.node.name)
    shutil.copytree(ROOT / "jobs", folder / "jobs")
    shutil.copytree(ROOT / "datasets", folder / "datasets")
    shutil.chown(folder, "flowray")
    monkeypatch.chdir(folder)
