"""The cron files, unchanged, under a real cron; and the systemd units."""

import configparser
import shlex
import sys
import time
from pathlib import Path

import pytest
from commands import block, wait_for, write

import flowray

SENDMAIL = "#!/bin/sh\ncat > /run/home/mail-$(hostname)\n"


@pytest.fixture
def installed(hosts):
    """Each host gets its own /opt/flowray and an empty cron. Returns the folders."""
    folders = [Path.cwd() / host.name for host in hosts]
    for host, folder in zip(hosts, folders):
        lines = [
            f"mkdir -p /opt/flowray {host.name}/out {host.name}/run",
            f"cp -r jobs datasets {host.name}; chown flowray {host.name}/out",
            f"ln -s {shlex.quote(sys.prefix)} {host.name}/.venv",
            f"mount --bind {shlex.quote(str(folder))} /opt/flowray",
            "mount -t tmpfs none /etc/cron.d; chmod 755 /etc/cron.d",
            "mount -t tmpfs none /var/spool/cron",
            "install -d -m 1730 -g crontab /var/spool/cron/crontabs",
        ]
        host.run("bash", "-ec", "\n".join(lines), root=True)
    return folders


def test_cron_is_silent_on_a_good_night_and_mails_a_bad_one(hosts, installed):
    write("/etc/crontab", "")
    Path("/usr/sbin/sendmail").unlink(missing_ok=True)
    write("/usr/sbin/sendmail", SENDMAIL).chmod(0o755)
    write(installed[2] / "datasets/bad.graph", block("bad", [("s", "a", 2), ("a", "t", 1)]))
    hosts[0].run("crontab", "jobs/nightly.cron")
    for host in hosts[1:]:
        host.run("install", "-m", "644", "jobs/cron.d/flowray", "/etc/cron.d", root=True)
    # In this time zone, it is 01:00 in ten seconds.
    behind = time.strftime("%H:%M:%S", time.gmtime(time.time() + 10 - 3600))
    for host in hosts:
        host.start("cron", "-f", root=True, env={"TZ": f"NIGHT+{behind}"})
        wait_for(Path("/run/crond.pid").exists)
        time.sleep(0.5)
        Path("/run/crond.pid").unlink()  # the hosts share /run
    results = [folder / "out/nightly/results.parquet" for folder in installed]
    wait_for(lambda: all(each.exists() for each in results))
    wait_for(lambda: all(len(host.processes("cron")) == 1 for host in hosts))
    for each in results[:2]:
        assert each.owner() == "flowray"
        assert set(flowray.load(each.parent)["status"]) == {"optimal"}
    (mail,) = Path("/run/home").glob("mail-*")
    assert mail.name == "mail-laptop"
    assert "bad.graph" in mail.read_text()


def test_the_units_verify_and_their_command_runs_as_their_user(hosts, installed):
    assert not hosts[0].run(
        "systemd-analyze", "verify", "jobs/flowray.service", "jobs/flowray.timer", root=True
    )
    unit = configparser.ConfigParser()
    unit.read("jobs/flowray.service")
    hosts[0].run(*shlex.split(unit["Service"]["ExecStart"]))
    assert (installed[0] / "out/nightly/results.parquet").owner() == unit["Service"]["User"]
