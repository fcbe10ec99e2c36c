"""Large graphs, many graphs, many files, and the limits of the one driver."""

import gzip
import random
import re
import time
from functools import cache
from statistics import median

import polars as pl

import flowray
from benchmarks.baseline import baseline
from benchmarks.idle import idle_workers
from benchmarks.tools import FLOWRAY, data, run, scratch, summary, timed
from flowray._datasets.generate import Recipe, flow_of, planted


@cache
def bodies():
    """Splice graphs of 12 nodes, 17 edges and 3 paths."""
    graphs = map(flow_of, planted(Recipe("splice", 12, 3, 17), 0, 1000))
    return ["12\n" + "".join(f"{u} {v} {flow}\n" for u, v, flow in edges) for edges in graphs]


def write_many(file, count):
    with gzip.open(file, "wt", compresslevel=1) as out:
        out.writelines(f"# graph {at}\n{bodies()[at % 1000]}" for at in range(count))
    return file


def large_graph():
    """Each of 200 paths takes each node with some chance. The second graph is far more tangled."""
    for nodes, chance in ((100_000, 0.005), (8000, 0.1)):
        rng = random.Random(0)
        routes = (
            [0, *(v for v in range(1, nodes) if rng.random() < chance), nodes] for _ in range(200)
        )
        edges = flow_of([(rng.randint(1, 5000), route) for route in routes])
        with scratch(f"large-input-{nodes}") as folder:
            (file := folder / "large.graph").write_text(
                "# large\n" + "".join(f"{u} {v} {f}\n" for u, v, f in edges)
            )
            took, results = run(f"large-{nodes}", file)
        print(
            f"{len(edges):,} edges: {took}; {summary(results)}; bound {results['lower_bound'][0]}"
        )


def add_one(file):
    with gzip.open(file, "at") as more:
        more.write(f"# one more\n{bodies()[0]}")


def check_rows(out, count):
    rows = pl.scan_parquet(out / "results.parquet").select(pl.col("index").n_unique(), pl.len())
    assert rows.collect().row(0) == (count, count)


def many_graphs():
    """Ray's start and stop are measured on one graph, and taken off."""
    with scratch("many") as folder:
        file, out = folder / "many.graph.gz", folder / "out"
        words = ("run", file, "-o", out, "--engine=ray")
        write_many(file, 1)
        start = sorted((timed(*words, "--fresh") for _ in range(3)), key=lambda t: t.seconds)[1]
        print(f"one graph: {start}")
        each = []
        for count in (10**6, 10**7):
            write_many(file, count)
            took = timed(*words, "--fresh")
            each.append((took.seconds - start.seconds) / count * 1e6)
            own = (took.driver_seconds - start.driver_seconds) / count * 1e6
            print(
                f"{count:,} graphs: {took}; {each[-1]:.1f} us a graph; "
                f"the driver's CPU time is {own:.2f} us a graph",
                flush=True,
            )
        print(f"the driver's memory: {took.megabytes:.0f} MB (target: under 500)")
        print(f"time a graph, 10^7 to 10^6: {each[1] / each[0]:.2f} (target: 1.2 or less)")
        print(f"again, with nothing to do: {timed(*words)}")
        add_one(file)
        print(f"again, with one graph added: {timed(*words[:-1])}", flush=True)
        check_rows(out, 10**7 + 1)
        print(f"report: {timed('report', out)}; {(out / 'report.html').stat().st_size:,} bytes")


def one_more():
    """A graph is added to a file of a million that are solved. The engine is the default."""
    times = []
    for name, program in (("baseline", baseline()), ("this build", FLOWRAY)):
        with scratch(f"one-more-{len(times)}") as folder:
            file, out = write_many(folder / "many.graph.gz", 10**6), folder / "out"
            timed("run", file, "-o", out, "--fresh", program=program)
            add_one(file)
            times.append(took := timed("run", file, "-o", out, program=program))
            check_rows(out, 10**6 + 1)
        print(f"{name}: {took}; {took.cpu_seconds:.2f} s of CPU", flush=True)
    old, new = times
    print(
        f"ratio: {new.seconds / old.seconds:.2f}; "
        f"of CPU time {new.cpu_seconds / old.cpu_seconds:.2f} (target: 0.2 or less)"
    )


def driver_cpu():
    """Twenty copies of salmon with different names, on an embedded Ray."""
    text, seconds = gzip.decompress(data("salmon.graph.gz").read_bytes()), []
    with scratch("driver") as folder:
        with (file := folder / "copies.graph").open("wb") as copies:
            for copy in range(20):
                copies.write(re.sub(rb"(?m)^#[^\r\n]*", rb"\g<0>_copy%d" % copy, text) + b"\n")
        for name, program in (("this build", FLOWRAY), ("baseline", baseline())):
            out = folder / f"out-{len(seconds)}"
            took = timed("run", file, "-o", out, "--fresh", "--engine=ray", program=program)
            seconds.append(took.driver_seconds)
            digests = pl.read_parquet(out / "results.parquet", columns=["digest"])["digest"]
            print(
                f"{name}: {digests.n_unique():,} graphs, {took}; "
                f"the driver's CPU time is {seconds[-1]:.2f} s",
                flush=True,
            )
    print(f"ratio: {seconds[0] / seconds[1]:.2f} (target: 0.2 or less)")


def many_files():
    with scratch("files") as folder:
        (folder / "in").mkdir(exist_ok=True)
        for at in range(20_000):
            (folder / f"in/{at}.graph").write_text(f"# graph {at}\n{bodies()[at % 1000]}")
        seconds = []
        for name, program in (("baseline", baseline()), ("this build", FLOWRAY)):
            words = ("run", folder / "in", "-o", out := folder / f"out-{len(seconds)}")
            first, again = timed(*words, "--fresh", program=program), timed(*words, program=program)
            seconds.append((first.cpu_seconds, again.cpu_seconds))
            print(f"{name}, 20,000 files: {first}; again: {again}", flush=True)
            assert flowray.load(out).height == 20_000
    ratios = (new / old for old, new in zip(*seconds))
    print("ratio of CPU time: {:.2f}; again: {:.2f}".format(*ratios))


def workers():
    seconds = []
    for count in (1, 2):
        with scratch(f"workers-{count}") as out:
            flags = ("--fresh", "--engine=ray", "--time-limit=2", "--workers", count)
            seconds.append(timed("run", data("simulated.graph.gz"), "-o", out, *flags).seconds)
            print(f"{count}: {seconds[-1]:.1f} s; {summary(flowray.load(out))}", flush=True)
    print(f"ratio: {seconds[0] / seconds[1]:.2f}")


def ceiling():
    """The driver is this process. Its CPU time leaves out the relay's, and the waits for a core."""
    with scratch("ceiling") as folder, idle_workers():
        seconds = []
        for count in (1, 3 * 10**6):
            file = write_many(folder / "many.graph.gz", count)
            started, cpu = time.perf_counter(), time.process_time()
            done = flowray.run(file, folder / "out", engine="ray", fresh=True, quiet=True)
            seconds.append((time.perf_counter() - started, time.process_time() - cpu))
            assert done.counts["optimal"] == count
    rate, by_cpu = (count / (many - one) for one, many in zip(*seconds))
    print(f"{rate:,.0f} graphs a second, Ray's start aside (target: 250,000)")
    print(f"{by_cpu:,.0f} graphs for each second of the driver's CPU time")


def startup():
    print(f"flowray run --help: {median(timed('run', '--help').seconds for _ in range(9)):.2f} s")


def large_assembly():
    """GFA files of many components, each a bubble. Time and memory should grow linearly."""
    links = [(0, 1), (0, 2), (1, 3), (2, 3)]
    for segments in (25_000, 100_000):
        with scratch("assembly-input") as folder:
            with (file := folder / "large.gfa").open("w") as out:
                for at in range(segments):
                    out.write(f"S\t{at}\t{'ACGT' * 50}\tDP:f:{(30, 20, 10, 30)[at % 4]}\n")
                for at in range(0, segments, 4):
                    out.writelines(f"L\t{at + a}\t+\t{at + b}\t+\t0M\n" for a, b in links)
            took = timed("inspect", file)
        print(f"{segments:,} segments: {took}, {took.cpu_seconds:.2f} s of CPU")
