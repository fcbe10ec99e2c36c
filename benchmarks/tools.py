"""Finds the datasets, and times whole flowray processes."""

import csv
import os
import resource
import select
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import polars as pl
import psutil

import flowray
from flowray._cli.fetching import fetch
from flowray._datasets.catalogue import catalogue

FLOWRAY = str(Path(sys.executable).with_name("flowray"))
LIMIT = 10


class MissingDataError(Exception):
    pass


def data(name):
    """A file under FLOWRAY_DATA, or else from the catalogue."""
    folder = os.environ.get("FLOWRAY_DATA")
    if folder and (path := Path(folder, name)).exists():
        return path.absolute()
    if dataset := catalogue().get(name.removesuffix(".graph.gz")):
        try:
            return Path(fetch(dataset, None, None)).absolute()
        except flowray.FlowrayError as error:
            raise MissingDataError(error) from None
    raise MissingDataError(f"FLOWRAY_DATA has no {name}")


def reference(name):
    with data(f"{name}.reference.tsv").open() as table:
        return [(int(r["lower"]), int(r["upper"])) for r in csv.DictReader(table, delimiter="\t")]


@contextmanager
def one_core():
    """Child processes inherit it."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(allowed)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


@contextmanager
def scratch(name):
    """A folder that is kept if FLOWRAY_KEEP names where, for checks by other tools."""
    if kept := os.environ.get("FLOWRAY_KEEP"):
        Path(kept, name).mkdir(parents=True, exist_ok=True)
        yield Path(kept, name).absolute()
    else:
        with tempfile.TemporaryDirectory() as folder:
            yield Path(folder)


@dataclass
class Timed:
    seconds: float
    megabytes: float
    """The peak memory of the driver process."""
    cpu_seconds: float = 0.0
    """Of the process, and of the children that it waited for."""
    driver_seconds: float = 0.0
    """The CPU time of the process itself, and of its relay to Ray."""

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def _cpu_of_children():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _own_cpu(pid):
    """The CPU seconds so far of a driver and of its relay, by process id."""
    seconds = {pid: sum(psutil.Process(pid).cpu_times()[:2])}
    with suppress(OSError, psutil.Error):
        for child in map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split()):
            if b"executors.relay" in Path(f"/proc/{child}/cmdline").read_bytes():
                seconds[child] = sum(psutil.Process(child).cpu_times()[:2])
    return seconds


def timed(*words, program=FLOWRAY):
    started, cpu, peak = time.perf_counter(), _cpu_of_children(), 0
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    # Ray's workers import from the working folder, where a baseline's would find this checkout.
    with subprocess.Popen([program, *map(str, words)], cwd="/", **quiet) as process:
        ended, own = os.pidfd_open(process.pid), {}
        while True:
            status = Path(f"/proc/{process.pid}/status").read_text()
            peak = max(peak, int((status.partition("VmHWM:")[2].split() or [0])[0]))
            has_ended = select.select([ended], [], [], 0.05)[0]
            own |= _own_cpu(process.pid)
            if has_ended:
                break
        os.close(ended)
    if process.returncode:
        raise RuntimeError(f"flowray {words} ended with {process.returncode}")
    seconds = time.perf_counter() - started
    return Timed(seconds, peak / 1024, _cpu_of_children() - cpu, sum(own.values()))


def run(name, file, *flags, limit=LIMIT, program=FLOWRAY):
    """One whole process on one core."""
    with scratch(name) as out, one_core():
        words = ["run", file, "-o", out, "--fresh", "--engine=inline", "--time-limit", limit]
        return timed(*words, *flags, program=program), flowray.load(out)


def summary(results):
    counts = ", ".join(f"{n:,} {s}" for s, n in results["status"].value_counts(sort=True).rows())
    return (
        f"{counts}; total size {results['size'].sum():,}; slowest {results['seconds'].max():.2f} s"
    )


def credit(results):
    """Which stage gave the answer, and which the bound, of the proved graphs."""
    proved = results.filter(pl.col("status") == "optimal")
    return "; ".join(
        f"{column}: "
        + ", ".join(f"{stage} {n:,}" for stage, n in proved[column].value_counts(sort=True).rows())
        for column in ("found_by", "proved_by")
    )


def open_graphs(results):
    rows = results.filter(pl.col("status") == "feasible").select("index", "lower_bound", "size")
    return ", ".join(f"{index} ({bound}-{size})" for index, bound, size in rows.rows())


def write_graphs(file, networks):
    with Path(file).open("w") as out:
        for network in networks:
            label, edges = network.labels, zip(network.tails, network.heads, network.low)
            out.write(f"# {network.name}\n{len(label)}\n")
            out.writelines(f"{label[tail]} {label[head]} {flow}\n" for tail, head, flow in edges)
    return file
