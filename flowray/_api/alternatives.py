"""`flowray.minimum_decompositions`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from flowray._alternatives.survey import Survey
from flowray._api.decomposition import Decomposition, Graphlike, decompose, described
from flowray._decompose.prepare.question import pose
from flowray._network.deadline import Deadline
from flowray._network.errors import FlowrayError


def minimum_decompositions(graph: Graphlike, **settings: Any) -> Iterator[Decomposition]:
    """A lazy iterator over the distinct minimum decompositions of a flow, each once.

    `graph` and `settings` are those of `decompose`, and `time_limit` holds for each step. The
    iterator ends only when it is proved that there is no other answer. If that cannot be decided
    in time, it raises FlowrayError instead.

    >>> cross = [("r", "m", 1), ("s", "m", 1), ("m", "t", 1), ("m", "u", 1)]
    >>> sorted(sorted(each.paths) for each in minimum_decompositions(cross))
    [[['r', 'm', 't'], ['s', 'm', 'u']], [['r', 'm', 'u'], ['s', 'm', 't']]]
    """
    first = decompose(graph, **settings)
    replace(first._context.options, alternatives=1)  # refuses what has no alternatives
    return _each(first, settings.get("time_limit", 60.0))


def _each(first: Decomposition, time_limit: float) -> Iterator[Decomposition]:
    if first.status == "infeasible":
        return
    if first.status != "optimal":
        raise FlowrayError("the least size was not proved in time")
    lifting, options, outcome = first._context
    survey, seen, wanted = Survey(pose(lifting.network, options), outcome), set[str](), 1
    while True:
        known = len(seen)
        for answer in survey.answers():
            if (key := repr(answer)) not in seen:
                seen.add(key)
                yield described(lifting, options, replace(outcome, elements=answer), first.seconds)
        if survey.is_complete:
            return
        if len(seen) == known:
            raise FlowrayError(f"after {known:,} answers, it is not decided whether there are more")
        survey.extend(wanted := 2 * wanted, Deadline(time_limit))
