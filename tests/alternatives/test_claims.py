"""The count, the list, `certain` and `safe_paths`, against exhaustive search."""

from itertools import pairwise
from math import inf

import pytest
from oracle import random_case, seeds
from solving import KINDS

from flowray import FlowrayError, InputError, SettingError, decompose, minimum_decompositions


def all_minimum(case):
    """Each answer as a set of weights with their passes over each edge."""
    elements, found, seen = case.elements(), set(), set()

    def extend(chosen, flow, left):
        short = [at for at, edge in enumerate(case.edges) if flow[at] < edge[2]]
        unmet = [s for s in case.subpaths if not any(case.holds(p, s) for _, p in chosen)]
        if not (short or unmet):
            found.add(chosen)
        elif left and chosen not in seen:
            seen.add(chosen)
            useful = [p for p in elements if (p[short[0]] if short else case.holds(p, unmet[0]))]
            for passes, more in case.moves(useful, flow):
                at = next(at for at, times in enumerate(passes) if times)
                extend(chosen | {((more[at] - flow[at]) // passes[at], passes)}, more, left - 1)

    extend(frozenset(), (0,) * len(case.edges), case.optimum())
    return {answer for answer in found if len(answer) == case.optimum()}


def spellings(case, passes):
    """Every order of the edges that makes an element."""
    sources, _ = case.ends()

    def orders(node, left):
        if not any(left):
            yield ()
        for at, edge in enumerate(case.edges):
            if left[at] and edge[0] == node:
                for rest in orders(edge[1], (*left[:at], left[at] - 1, *left[at + 1 :])):
                    yield (at, *rest)

    starts = {edge[0] for edge in case.edges} if case.problem == "paths" else sources
    return [order for start in starts for order in orders(start, passes)]


def stretches_of(case, passes):
    """A cycle holds what any of its turns holds, and a walk what all its orders hold."""
    held = [
        {order[a:b] for a in range(len(order)) for b in range(a + 1, len(order) + 1)}
        for order in spellings(case, passes)
    ]
    return set.union(*held) if case.problem == "paths" else set.intersection(*held)


def labelled(case, stretch):
    return (case.edges[stretch[0]][0], *(case.edges[at][1] for at in stretch))


def key_of(case, result):
    passes = [tuple(map(edges.count, range(len(case.edges)))) for edges in result.edges]
    return frozenset(zip(result.weights, passes)), passes


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("variants", [(), ("subpaths",), ("intervals",), ("subpaths", "intervals")])
def test_claims_are_true_and_exact_where_the_list_is_complete(kind, variants):
    complete = 0
    for seed in seeds(40):
        case = random_case(seed, kind, variants)
        if len(case.edges) > 9 or sum(e[3] for e in case.edges) > 30 or case.optimum() in (0, inf):
            continue
        truth = all_minimum(case)
        stretches = {p: stretches_of(case, p) for answer in truth for _, p in answer}
        safe = set.intersection(*[set().union(*[stretches[p] for _, p in a]) for a in truth])
        settings = {"problem": case.problem, "subpaths": case.subpaths}
        for asked in ({"alternatives": 10**4}, {"alternatives": 1}, {"method": "greedy"}):
            result = decompose(case.edges, **settings, **{"alternatives": 2} | asked)
            if result.size is None:
                continue
            certain = [all(p in {q for _, q in a} for a in truth) for p in key_of(case, result)[1]]
            claimed = set(map(tuple, result.safe_paths))
            assert all(true or not said for true, said in zip(certain, result.certain)), seed
            assert claimed <= {labelled(case, stretch) for stretch in safe}, seed
            assert result.unique in (None, len(truth) == 1), seed
            assert (result.alternatives or 0) <= len(truth), seed
            assert (
                result.alternatives_complete or kind != "dag" or asked.get("alternatives") != 10**4
            )
            if result.alternatives_complete:
                complete += 1
                assert (result.alternatives, result.certain) == (len(truth), certain), seed
                inner = {part for s in safe for part in (s[1:], s[:-1])}
                longest = {labelled(case, stretch) for stretch in safe - inner}
                # All turns of a whole cycle are one stretch.
                assert (
                    as_sets(claimed) == as_sets(longest) if kind == "paths" else claimed == longest
                ), seed
                listed = [
                    key_of(case, e)[0] for e in minimum_decompositions(case.edges, **settings)
                ]
                assert (len(listed), set(listed)) == (len(truth), truth), seed
    assert complete > 5


def as_sets(stretches):
    return {frozenset(pairwise(each)) for each in stretches}


def crossings(count):
    pairs = [("s", "a"), ("s", "b"), ("a", "m"), ("b", "m"), ("m", "c"), ("m", "d")]
    return [(f"{u}{at}", f"{v}{at}", 1) for at in range(count) for u, v in pairs]


def test_parts_multiply_without_being_listed():
    result = decompose(crossings(40), alternatives=5)
    assert (result.alternatives, result.alternatives_complete) == (2**40, True)
    assert next(minimum_decompositions(crossings(40))).size == 80


def test_an_incomplete_list_still_proves_what_a_search_can():
    """The path of 100 is certain, though the flow alone would let it turn off."""
    edges = [("s", "m", flow) for flow in (100, 40, 40, 40)] + [
        ("m", "t", f) for f in (100, 40, 40, 40)
    ]
    result = decompose(edges, alternatives=2)
    assert (result.alternatives_complete, result.certain) == (False, [True, False, False, False])


def test_a_time_out_makes_no_claim():
    edges = [(at, at + 1, flow) for at in range(30) for flow in (5, 3, 2)]
    result = decompose(edges, alternatives=10, time_limit=1e-9)
    assert (result.unique, result.alternatives_complete) == (None, False)
    assert not any(result.certain)
    hard = [(0, 1, 2), (0, 1, 5), (0, 1, 10), (1, 2, 3), (1, 2, 6), (1, 2, 8)]
    with pytest.raises(FlowrayError, match="not proved"):
        next(minimum_decompositions(hard, method="greedy"))


def test_what_has_no_list_is_refused():
    with pytest.raises(SettingError, match="--fit"):
        decompose([(0, 1, 1)], alternatives=2, fit="poisson")
    with pytest.raises(InputError, match="every cycle"):
        decompose([(0, 1, 1), (1, 1, None), (1, 2, 1)], alternatives=2, problem="walks")
