"""jobs/sweep.sbatch, submitted by an ordinary user to a real Slurm with two nodes."""

import os
import re
import sys
from pathlib import Path

import pytest
from commands import block, cli, easy_blocks, hard_edges, wait_for, write

import flowray

CONFIGURATION = """\
ClusterName=trial
SlurmctldHost=laptop
StateSaveLocation=/run/slurm
SlurmdSpoolDir=/tmp/slurmd
SlurmdPidFile=/tmp/slurmd.pid
SlurmctldPidFile=/tmp/slurmctld.pid
AuthInfo=cred_expire=10
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=node[1-2] CPUs=1 RealMemory=4096
PartitionName=all Nodes=ALL Default=YES
"""


class Job:
    def __init__(self, login, nodes, *words, **settings):
        self.login = login
        submit = ["sbatch", "--parsable", f"--nodes={nodes}", "--cpus-per-task=1"]
        self.id = login.run(*submit, "jobs/sweep.sbatch", *words, **settings).strip()

    def fact(self, name):
        return re.search(rf"\b{name}=(\S+)", self.login.run("scontrol", "show", "job", self.id))[1]

    def log(self):
        return Path(f"slurm-{self.id}.out").read_text()

    def end(self):
        wait_for(lambda: self.fact("JobState") in ("COMPLETED", "FAILED", "TIMEOUT", "CANCELLED"))
        print(self.log())
        return self.fact("JobState"), self.fact("ExitCode")


@pytest.fixture(scope="module")
def slurm(hosts):
    *nodes, login = hosts
    write("/etc/slurm/slurm.conf", CONFIGURATION)
    for folder in ("/run/munge", "/run/slurm"):
        Path(folder).mkdir()
    files = [f"--{kind}-file=/run/munge/{kind}" for kind in ("key", "pid", "log", "seed")]
    login.run("mungekey", "--create", "--keyfile=/run/munge/key", root=True)
    login.run("munged", "--force", *files, root=True)
    login.start("slurmctld", "-D", root=True)
    login.wait_for_port(6817)
    for node in nodes:
        node.run("mkdir", "/tmp/slurmd", root=True)
        node.start("slurmd", "-D", root=True)
    wait_for(lambda: login.run("sinfo", "-h", "-o", "%D %t").strip() == "2 idle")
    return login


@pytest.fixture
def submit(slurm, hosts):
    """Afterwards, no job may have left a Ray behind."""
    yield lambda *words, **settings: Job(slurm, *words, **settings)
    slurm.run("scancel", "--user=flowray")
    wait_for(lambda: not slurm.run("squeue", "-h"))
    wait_for(lambda: not any(node.processes("ray") + node.processes("gcs") for node in hosts))


def long_sweep(submit, nodes, *words):
    """A job that has saved its easy graphs, and keeps both nodes busy with the hard ones."""
    write("easy.graph", *easy_blocks(50))
    write("hard.graph", *(block(f"hard-{seed}", hard_edges(seed)) for seed in range(2)))
    job = submit(2, "easy.graph", "hard.graph", "-o", "out", "--time-limit", 600, *words)
    wait_for(lambda: all(node.processes("ray::Flowray") for node in nodes))
    wait_for(lambda: list(Path("out/parts").glob("*.parquet")) and len(flowray.load("out")) >= 50)
    return job


def test_one_node_completes_despite_a_bad_row(submit):
    write("my graphs/bad.graph", block("bad", [("s", "a", 2), ("a", "t", 1)]))
    job = submit(1, "datasets/splice.graph", "my graphs", "-o", "my out", "--engine", "ray")
    assert job.end() == ("COMPLETED", "0:0")
    assert "100 optimal, 1 invalid" in job.log()


def test_two_nodes_share_the_work_and_a_requeued_job_resumes(submit, hosts):
    job = long_sweep(submit, hosts[:2], "--fresh")
    before = flowray.load("out").filter(status="optimal")
    job.login.run("scontrol", "requeue", job.id)
    wait_for(lambda: job.fact("JobState") == "PENDING")
    write("hard.graph", block("mended"))
    job.login.run("scontrol", "update", f"JobId={job.id}", "StartTime=now", root=True)
    assert job.end() == ("COMPLETED", "0:0")
    assert job.fact("Restarts") == "1"
    assert flowray.load("out").head(50).equals(before)  # with their seconds, so not solved again
    assert "51 rows checked, 0 wrong" in cli("verify", "out").stdout


def test_the_tutorials_job_completes_on_two_nodes(submit):
    assert submit(2, "--job", "jobs/nightly.toml", "-o", "out/sweep").end() == ("COMPLETED", "0:0")
    assert set(flowray.load("out/sweep")["status"]) == {"optimal"}


def test_a_sweep_that_runs_out_of_time_saves_and_fails(submit, hosts):
    job = long_sweep(submit, hosts[:2])
    job.login.run("scontrol", "update", f"JobId={job.id}", "TimeLimit=5", root=True)
    assert job.end() == ("FAILED", "143:0")
    assert "stopped early" in job.log()
    assert cli("status", "out").stdout.startswith("interrupted")


def test_a_sweep_that_max_runtime_stops_fails(submit):
    job = submit(1, write("a.graph", block("a", hard_edges())), "-o", "out", "--max-runtime", 1)
    assert job.end() == ("FAILED", "4:0")


def test_a_head_that_dies_fails_the_job(submit, hosts):
    job = long_sweep(submit, hosts[:2])
    (head,) = hosts[0].processes("gcs_server")
    head.kill()
    assert job.end() == ("FAILED", "1:0")
    assert len(flowray.load("out").filter(status="optimal")) == 50


def test_a_head_that_cannot_start_fails_the_job(submit):
    write("broken/ray", "#!/bin/sh\nexit 1\n").chmod(0o755)
    path = os.pathsep.join(
        [f"{Path.cwd()}/broken", str(Path(sys.executable).parent), "/usr/bin", "/usr/sbin"]
    )
    job = submit(2, "datasets", "-o", "out", env={"PATH": path})
    assert job.end() == ("FAILED", "1:0")
    assert "Ray's head did not start" in job.log()
