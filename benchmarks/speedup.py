"""Whole processes on one core, as ratios to the baseline."""

import gzip
import re
from itertools import product

import polars as pl

import flowray
from benchmarks.baseline import baseline
from benchmarks.tools import FLOWRAY, data, run, scratch, summary


def beside_baseline(name, file, *flags, repeats=1, limit=10):
    """The time and the results of the baseline, then of this build. They take turns."""
    programs = {f"{name}-baseline": baseline(), name: FLOWRAY}
    runs = {title: [] for title in programs}
    for _, title in product(range(repeats), programs):
        runs[title].append(run(title, file, *flags, limit=limit, program=programs[title]))
    medians = [
        sorted(each, key=lambda one: one[0].cpu_seconds)[repeats // 2] for each in runs.values()
    ]
    for title, (took, results) in zip(programs, medians):
        print(f"{title}: {took}, {took.cpu_seconds:.2f} s of CPU; {summary(results)}")
    (theirs, _), (ours, _) = medians
    by_cpu = theirs.cpu_seconds / ours.cpu_seconds
    print(f"ratio: {theirs.seconds / ours.seconds:.1f}; by CPU time: {by_cpu:.1f}", flush=True)
    return medians


def salmon_speedup():
    beside_baseline("salmon", data("salmon.graph.gz"), repeats=3)


def copies_speedup():
    """Ten copies of salmon in one file, in which no two graphs have the same text."""
    text = gzip.decompress(data("salmon.graph.gz").read_bytes())
    with scratch("copies-input") as folder:
        with (folder / "copies.graph").open("wb") as out:
            for copy in range(10):
                out.write(re.sub(rb"(?m)^#[^\r\n]*", rb"\g<0>_copy%d" % copy, text) + b"\n")
        beside_baseline("copies", folder / "copies.graph")


def tables_speedup():
    """salmon as one edge table, in CSV and in Parquet."""
    rows = [
        (graph.name, graph.labels[tail], graph.labels[head], flow)
        for graph in flowray.read(data("salmon.graph.gz"))
        for tail, head, flow in zip(graph.tails, graph.heads, graph.low)
    ]
    table = pl.DataFrame(rows, ["graph", "source", "target", "flow"], orient="row")
    with scratch("tables-input") as folder:
        for kind, save in (("csv", table.write_csv), ("parquet", table.write_parquet)):
            save(file := folder / f"salmon.{kind}")
            (_, theirs), (_, ours) = beside_baseline(kind, file, repeats=3)
            same = ["name", "digest", "status", "size", "message"]
            print("the same rows:", theirs[same].equals(ours[same]))


def intervals_speedup():
    beside_baseline("intervals", data("intervals.graph.gz"))


def mincost_speedup():
    for file in sorted(data("large-mincost").iterdir()):
        both = beside_baseline(file.name.partition(".")[0], file, "--max-flows=1", limit=600)
        print("minimum cost:", " and ".join(results["exact_cost"][0] for _, results in both))


def flows_speedup():
    """All 3,628,800 optimal flows of a 10 x 10 assignment without costs, into a run folder."""
    left, right = range(1, 11), range(11, 21)
    lines = ["p min 20 100", *(f"n {node} 1" for node in left), *(f"n {node} -1" for node in right)]
    lines += [f"a {tail} {head} 0 1 0" for tail, head in product(left, right)]
    with scratch("flows-input") as folder:
        (file := folder / "assignment.min").write_text("\n".join(lines))
        both = beside_baseline("flows", file, "--max-flows=4000000", limit=600)
    rates = (f"{results['size'][0] / took.seconds:,.0f}" for took, results in both)
    print("flows a second:", " and ".join(rates))


def alternatives():
    """With `--alternatives 100`, beside the baseline's plain run of salmon."""
    plain, _ = run("salmon-baseline", data("salmon.graph.gz"), program=baseline())
    print(f"baseline, plain: {plain}, {plain.cpu_seconds:.2f} s of CPU")
    for name in ("salmon", "mouse"):
        took, results = run(f"{name}-alternatives", data(f"{name}.graph.gz"), "--alternatives=100")
        decided, unique = results["unique"].count(), results["unique"].sum()
        certain = results["certain"].list.sum().sum() / results["size"].sum()
        print(
            f"{name}: {took}, {took.cpu_seconds:.2f} s of CPU; {decided / results.height:.3%} "
            f"decided, {unique / results.height:.2%} unique; {certain:.2%} of the paths certain; "
            f"{summary(results)}",
            flush=True,
        )
