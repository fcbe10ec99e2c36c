"""From how often each edge is passed, back to routes."""

from flowray._network.graph import SOURCE, Graph


def routes_of(graph: Graph, passes: dict[int, int]) -> list[list[int]]:
    """Source-to-sink walks that take up all that they touch, and then the stranded closed walks.

    This is Hierholzer's method, with one jump from the sink to the source between walks.
    """
    jump = -1
    unused: dict[int, list[int]] = {}
    for edge, times in passes.items():
        unused.setdefault(graph.tails[edge], []).extend([edge] * times)
    unused[graph.sink] = [jump] * len(unused.get(SOURCE, []))
    routes: list[list[int]] = []
    for start in sorted(unused, reverse=True):
        stack, backwards = [(start, jump)], []
        while stack:
            if waiting := unused.get(stack[-1][0]):
                edge = waiting.pop()
                stack.append((SOURCE if edge == jump else graph.heads[edge], edge))
            else:
                backwards.append(stack.pop()[1])
        for edge in reversed(backwards):
            if edge == jump:
                routes.append([])
            else:
                routes[-1].append(edge)
    return [route for route in routes if route]
