"""Routes that are joined in constant time: an edge, a list of edges, or a pair of routes."""


def spell(route: object) -> list[int]:
    """The edges of `route`, in order."""
    edges: list[int] = []
    stack = [route]
    while stack:
        part = stack.pop()
        if isinstance(part, tuple):
            stack.append(part[1])
            stack.append(part[0])
        elif isinstance(part, list):
            edges += part
        elif isinstance(part, int):
            edges.append(part)
    return edges
