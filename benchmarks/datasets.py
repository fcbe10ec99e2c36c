"""The public datasets, beside flowpaths where it solves the same problem."""

import polars as pl

import flowray
from benchmarks.peer import run_flowpaths
from benchmarks.tools import (
    LIMIT,
    credit,
    data,
    one_core,
    open_graphs,
    reference,
    run,
    scratch,
    summary,
    write_graphs,
)


def beside_flowpaths(name, file, walks=False, repeats=1):
    """Short runs are repeated, and the median counts."""
    runs = [run(name, file, *["--problem=walks"] * walks) for _ in range(repeats)]
    ours, results = sorted(runs, key=lambda each: each[0].seconds)[repeats // 2]
    print(f"flowray: {ours}; {summary(results)}; open: {open_graphs(results) or 'none'}")
    print(credit(results))
    with one_core():
        peer = run_flowpaths(flowray.read(file), walks, LIMIT)
    rows = zip(results["index"], results["lower_bound"], results["size"], peer.values)
    differing = [at for at, bound, size, theirs in rows if theirs and not bound <= theirs <= size]
    print(f"flowpaths: {peer.seconds:.1f} s; {peer.values.count(None)} unsolved")
    print(f"ratio: {peer.seconds / ours.seconds:.1f}; sizes that disagree: {differing or 'none'}")


def salmon():
    beside_flowpaths("salmon", data("salmon.graph.gz"), repeats=5)


def subpaths():
    beside_flowpaths("subpaths", data("subpaths.graph.gz"), repeats=5)


def mouse():
    beside_flowpaths("mouse", data("mouse.graph.gz"))


def genomes():
    file = data("genomes.graph.gz")
    took, results = run("genomes", file, "--problem=walks")
    print(f"all: {took}; {summary(results)}; open: {open_graphs(results)}")
    print(f"{credit(results)}\nevery 10th graph:")
    with scratch("genomes-input") as folder:
        sample = write_graphs(folder / "sample.graph", list(flowray.read(file))[::10])
        beside_flowpaths("genomes-sample", sample, walks=True)


def genome_variants():
    for problem in ("paths", "trails"):
        took, results = run(
            f"genomes-{problem}", data("genomes.graph.gz"), "--problem", problem, limit=2
        )
        print(f"{problem}, limit 2 s: {took}; {summary(results)}")


def simulated():
    planted = pl.Series([upper for _, upper in reference("simulated")])
    took, results = run("simulated", data("simulated.graph.gz"))
    print(f"{took}; {summary(results)}\n{credit(results)}")
    scored = results.with_columns(
        reached=pl.col("size") <= planted, proved=pl.col("status") == "optimal"
    )
    for title, rows in (("all", scored), ("even", scored[::2]), ("odd", scored[1::2])):
        reached, proved = rows["reached"].mean(), rows["proved"].mean()
        print(f"{title}: {reached:.1%} at or below the planted size, {proved:.1%} proved")


def repair():
    took, results = run("mouse-raw", data("mouse-raw.graph.gz"), "--repair=min-error")
    print(f"{took}; {summary(results)}; total change {results['change'].sum():,.0f}")


def tolerance():
    file = data("salmon.graph.gz")
    took, results = run("tolerance", file, "--tolerance=5%")
    print(f"all: {took}; {summary(results)}")
    large = [network for network, size in zip(flowray.read(file), results["size"]) if size >= 6]
    with scratch("tolerance-input") as folder:
        sample, times = write_graphs(folder / "sample.graph", large[::40]), []
        for method in ("auto", "ilp-plain"):
            took, results = run(f"tolerance-{method}", sample, "--tolerance=5%", "--method", method)
            print(f"every 40th with 6 paths or more, {method}: {took}; {summary(results)}")
            times.append(took.seconds)
    print(f"ratio: {times[1] / times[0]:.0f}")


def roads():
    for city in ("SiouxFalls", "Anaheim", "ChicagoRegional"):
        took, results = run(city, data(f"samples/{city}_flow.tntp"), "--repair=terminals")
        print(f"{city}: {took}; {summary(results)}; lower bound {results['lower_bound'][0]:,}")
