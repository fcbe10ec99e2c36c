"""Transcripts from IsoQuant's graphs of the SIRV spike-ins, against the known ones."""

import csv
import importlib.util
import time
from itertools import pairwise
from pathlib import Path

import flowray
from benchmarks.tools import LIMIT, data

FITS = ("poisson", "absolute", "slack")
MODELS = ("kLeastAbsErrors", "kMinPathError")


def sirv():
    parent = Path(data("field/sirv"))
    networks = list(flowray.read(parent))
    truths = [_true_chains(parent / network.name, network) for network in networks]
    every = [chain for truth in truths for chain in truth]
    print(f"{len(networks)} graphs, {len(every)} true transcripts, {every.count(())} of one exon")
    print("| method | subpaths | chains | right | precision | recall | CPU s |")
    solvers = [(f"--fit {fit}", _ours, fit) for fit in FITS]
    if importlib.util.find_spec("flowpaths"):
        solvers += [(f"flowpaths {model}", _theirs, model) for model in MODELS]
    else:
        print("flowpaths is not installed")
    for title, solve, variant in solvers:
        # Without subpaths, flowpaths runs out of time on some graphs.
        for has_subpaths in (True, False) if solve is _ours else (True,):
            solve(networks[-1], variant, has_subpaths)  # imports are not timed
            started = time.process_time()
            found = [{_chain(n, p) for p in solve(n, variant, has_subpaths)} for n in networks]
            seconds = time.process_time() - started
            right = sum(len(chains & set(truth)) for chains, truth in zip(found, truths))
            recalled = sum(c in chains for chains, truth in zip(found, truths) for c in truth)
            count = sum(map(len, found))
            print(
                f"| {title} | {'yes' if has_subpaths else 'no'} | {count} | {right} | "
                f"{right / max(count, 1):.0%} | {recalled} of {len(every)}, "
                f"{recalled / len(every):.0%} | {seconds:.2f} |",
                flush=True,
            )


def _chain(network, labels):
    """The introns of a path. An intron that the graph lacks stays as `*`, and matches nothing."""
    features = ((label, network.annotation.of(label)) for label in labels)
    return tuple(label for label, feature in features if not feature or feature.kind == "intron")


def _true_chains(folder, network):
    """The file's first and last vertex are a transcript's ends, so a `*` there is no intron."""
    if not (file := folder / "paths.tsv").exists():
        return []
    with file.open() as lines:
        paths = [row["path"].replace("|", "-") for row in csv.DictReader(lines, delimiter="\t")]
    return [_chain(network, path.split("-")[1:-1]) for path in paths]


def _size(network, has_subpaths):
    """The size for the fits that need one: that of a least cover."""
    return flowray.decompose(network, problem="cover", ignore_subpaths=not has_subpaths).size


def _ours(network, fit, has_subpaths):
    size = None if fit == "poisson" else _size(network, has_subpaths)
    answer = flowray.decompose(
        network, fit=fit, at_most=size, ignore_subpaths=not has_subpaths, time_limit=LIMIT
    )
    return answer.paths


def _theirs(network, name, has_subpaths):
    import flowpaths
    import networkx as nx

    label, graph = network.labels, nx.DiGraph()
    graph.add_nodes_from((label[n], {"flow": count}) for n, count in network.node_counts.items())
    graph.add_edges_from((label[t], label[h]) for t, h in zip(network.tails, network.heads))
    subpaths = [list(pairwise(label[n] for n in nodes)) for nodes in network.subpaths]
    settings = {
        "flow_attr_origin": "node",
        "weight_type": int,
        "subpath_constraints": subpaths if has_subpaths else [],
        "solver_options": {"threads": 1, "time_limit": LIMIT},
    }
    model = getattr(flowpaths, name)(graph, "flow", k=_size(network, has_subpaths), **settings)
    model.solve()
    if model.is_solved():
        return model.get_solution()["paths"]
    print(f"{name} has no answer for {network.name}")
    return []
