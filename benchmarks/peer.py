"""flowpaths on one thread, in a process of its own that is killed when it overruns."""

import multiprocessing
import time
from dataclasses import dataclass
from itertools import pairwise

GRACE = 1.0  # seconds beyond the limit


@dataclass
class PeerRun:
    seconds: float
    cpu_seconds: float
    """Of the graphs on which it was not killed."""
    values: list
    """None where a graph was not solved."""


def run_flowpaths(networks, walks, limit):
    """The values are the least sizes."""
    return run_peer(networks, _least_size, walks, limit)


def run_peer(networks, solve, variant, limit):
    """The time leaves out reading the file, importing flowpaths, and restarts after a kill."""
    seconds, cpu_seconds, values, process = 0.0, 0.0, [], None
    for network in networks:
        if process is None:
            pipe, process = _started(solve, variant, limit)
        label = network.labels
        edges = [
            (label[t], label[h], f) for t, h, f in zip(network.tails, network.heads, network.low)
        ]
        pipe.send((edges, [list(pairwise(label[n] for n in nodes)) for nodes in network.subpaths]))
        if pipe.poll(limit + GRACE):
            value, took, cpu = pipe.recv()
        else:
            process.kill()
            process.join()
            value, took, cpu, process = None, limit, 0.0, None
        values.append(value)
        seconds, cpu_seconds = seconds + min(took, limit), cpu_seconds + min(cpu, limit)
    if process is not None:
        process.kill()
        process.join()
    return PeerRun(seconds, cpu_seconds, values)


def _started(solve, variant, limit):
    context = multiprocessing.get_context("spawn")
    pipe, other_end = context.Pipe()
    process = context.Process(target=_serve, args=(other_end, solve, variant, limit), daemon=True)
    process.start()
    other_end.close()
    pipe.recv()
    return pipe, process


def _serve(pipe, solve, variant, limit):
    import flowpaths
    import networkx as nx

    pipe.send("ready")
    while True:
        edges, subpaths = pipe.recv()
        started, cpu, graph = time.perf_counter(), time.process_time(), nx.DiGraph()
        graph.add_weighted_edges_from((edge for edge in edges if edge[2]), weight="flow")
        settings = {"weight_type": int, "solver_options": {"threads": 1, "time_limit": limit}}
        value = solve(flowpaths, graph, subpaths, variant, settings)
        pipe.send((value, time.perf_counter() - started, time.process_time() - cpu))


def _least_size(flowpaths, graph, subpaths, walks, settings):
    if walks:
        model = flowpaths.MinFlowDecompCycles(graph, "flow", **settings)
    else:
        model = flowpaths.MinFlowDecomp(graph, "flow", subpath_constraints=subpaths, **settings)
    model.solve()
    return len(model.get_solution()["weights"]) if model.is_solved() else None
