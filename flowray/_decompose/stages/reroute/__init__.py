"""Routes the weights that the cuts suggest, and decomposes whatever flow that leaves."""

from flowray._decompose.model.attempt import Attempt
from flowray._decompose.model.stage import FIRST as FIRST
from flowray._decompose.model.stage import LAST as LAST
from flowray._decompose.model.stage import QUICK as QUICK
from flowray._decompose.model.stage import Stage
from flowray._decompose.stages.join.joiner import Joiner
from flowray._decompose.stages.regroup import complete
from flowray._decompose.stages.reroute.acyclic_part import acyclic_part
from flowray._decompose.stages.reroute.rerouter import Rerouter
from flowray._decompose.variants import propose as propose
from flowray._network.deadline import Deadline


def _reroute(attempt: Attempt, deadline: Deadline, effort: int) -> None:
    graph, flow, random = attempt.graph, attempt.flow, attempt.random
    if not flow or not attempt.weightings:
        return
    order = acyclic_part(graph, flow)
    tails, heads = [graph.tails[edge] for edge in order], [graph.heads[edge] for edge in order]
    rerouter = Rerouter(graph.nodes, tails, heads, [order[edge] for edge in order], random)
    joiner, edges = Joiner(graph, random.getrandbits(30)), list(order)
    for _ in range(min(20, 1 + effort // 4)):
        routed = rerouter.route(list(random.choice(attempt.weightings)), 2 * len(edges), deadline)
        kept = [(weight, [edges[at] for at in route]) for weight, route in routed]
        complete(attempt, kept, joiner, len(edges) // 2, deadline)
        if attempt.settled or deadline.expired():
            return


REROUTE = Stage("reroute", _reroute, {10: 0.15, 300: 0.5}, seeks="answers")
