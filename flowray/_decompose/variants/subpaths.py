"""Makes an answer honour subpath constraints, by crossing elements over at a shared node."""

from random import Random

from flowray._network.graph import Graph
from flowray._network.terms import Constraint, Element, holds


def honouring(graph: Graph, elements: list[Element], random: Random) -> list[Element] | None:
    """Elements with the same flow that hold every constraint, or None if this way fails."""
    met: list[Constraint] = []
    unmet: list[Constraint] = []
    for constraint in graph.constraints:
        (met if _held(elements, constraint) else unmet).append(constraint)
    random.shuffle(unmet)
    for constraint in unmet:
        for taken in range(1, len(constraint)):
            if not _held(elements, constraint[: taken + 1]):
                crossed = _extend(graph, elements, constraint[: taken + 1], met, random)
                if crossed is None:
                    return None
                elements = crossed
        met.append(constraint)
    return elements


def _held(elements: list[Element], constraint: Constraint) -> bool:
    return any(holds(edges, constraint) for _, edges in elements)


def _extend(
    graph: Graph, elements: list[Element], wanted: Constraint, met: list[Constraint], random: Random
) -> list[Element] | None:
    """The smallest crossing of an element with all but the last step and one with that step."""
    crossings = []
    for one, (weight, front) in enumerate(elements):
        if graph.is_closed(front) or not holds(front, wanted[:-1]):
            continue
        leaves_at = {graph.tails[edge]: at for at, edge in enumerate(front)}
        for other, (other_weight, back) in enumerate(elements):
            joins = next((at for at, edge in enumerate(back) if edge in wanted[-1]), None)
            if joins is None or graph.is_closed(back) or graph.tails[back[joins]] not in leaves_at:
                continue
            cut = leaves_at[graph.tails[back[joins]]]
            routes = front[:cut] + back[joins:], back[:joins] + front[cut:]
            if holds(routes[0], wanted):
                most = min(weight, other_weight)
                for amount in {most, (most + 1) // 2}:
                    growth = (weight > amount) + (other_weight > amount)
                    crossings.append((growth, random.random(), one, other, amount, routes))
    for _, _, one, other, amount, routes in sorted(crossings):
        crossed = [
            (weight - amount if at in (one, other) else weight, edges)
            for at, (weight, edges) in enumerate(elements)
        ]
        crossed = [element for element in crossed if element[0]] + [(amount, r) for r in routes]
        if all(_held(crossed, constraint) for constraint in met):
            return crossed
    return None
