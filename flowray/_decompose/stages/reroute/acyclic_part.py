"""What is left of a flow once its cycles are cancelled."""

from flowray._network.graph import Graph


def acyclic_part(graph: Graph, flow: list[int]) -> dict[int, int]:
    """The flow on each edge that keeps some. An edge comes after all edges into its tail.

    A depth-first search cancels each cycle that it closes, and backs up to where the cycle began.
    """
    left, finished = list(flow), dict[int, None]()
    path: list[int] = []
    entered_at = {0: 0}
    while 0 not in finished:
        node = graph.heads[path[-1]] if path else 0
        onward = (e for e in graph.leaving[node] if left[e] and graph.heads[e] not in finished)
        if (edge := next(onward, None)) is None:
            finished[node] = None
            del entered_at[node], path[-1:]
        elif (start := entered_at.get(graph.heads[edge])) is None:
            path.append(edge)
            entered_at[graph.heads[edge]] = len(path)
        else:
            amount = min(left[each] for each in (*path[start:], edge))
            for each in (*path[start:], edge):
                left[each] -= amount
            for each in path[start:]:
                del entered_at[graph.heads[each]]
            del path[start:]
    return {e: left[e] for node in reversed(finished) for e in graph.leaving[node] if left[e]}
