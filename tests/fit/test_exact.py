"""Both exact fits, and each of their bounds, against exhaustive search on the input itself."""

import random
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations_with_replacement, pairwise, product
from math import inf

import numpy as np
import pytest

from flowray._decompose.model.options import Options
from flowray._fit.exact import work
from flowray._fit.exact.cover import covering_routes
from flowray._fit.exact.flows import bound_by_flows
from flowray._fit.exact.solver import ExactFit
from flowray._fit.problem import pose_fit
from flowray._network.conversion import flow_from_edges
from flowray._network.deadline import Deadline

FITS = ["absolute", "slack"]


@dataclass(frozen=True)
class Case:
    edges: tuple
    """Each a tail, a head, and a count or None."""
    subpaths: tuple
    most: int
    cyclic: bool

    def routes(self):
        """All paths. Of the walks, those that pass no edge more than three times."""
        tails, heads = {e[0] for e in self.edges}, {e[1] for e in self.edges}
        stack = [(node, (0,) * len(self.edges)) for node in tails - heads]
        seen, routes = set(), set()
        while stack:
            node, passes = state = stack.pop()
            if state not in seen:
                seen.add(state)
                if node not in tails:
                    routes.add(passes)
                for at, (tail, head, _) in enumerate(self.edges):
                    if tail == node and passes[at] < 3:
                        stack.append((head, (*passes[:at], passes[at] + 1, *passes[at + 1 :])))
        return sorted(routes)

    def is_held(self, routes):
        steps = [{e[:2] for e, times in zip(self.edges, route) if times} for route in routes]
        return all(any(set(pairwise(nodes)) <= own for own in steps) for nodes in self.subpaths)

    def solver(self, fit, factor=1, **settings):
        edges = [(t, h, factor * (c or 0)) for t, h, c in self.edges]
        network = flow_from_edges(edges, self.subpaths)
        uncounted = frozenset(at for at, edge in enumerate(self.edges) if edge[2] is None)
        shape = "walks" if self.cyclic else "paths"
        options = Options(shape, fit=fit, at_most=self.most, unit="1", **settings)
        return ExactFit(pose_fit(replace(network, uncounted=uncounted), options))


def random_case(seed, cyclic):
    chance = random.Random(seed)
    while True:
        nodes = chance.randint(3, 5)
        inner = range(1, nodes)
        pairs = [(chance.choice([-1, *range(node)]), node) for node in inner]
        pairs += [(node, chance.randint(node + 1, nodes + 1)) for node in inner]
        pairs += [sorted(chance.sample(range(nodes + 1), 2)) for _ in range(chance.randint(0, 2))]
        pairs = [tuple(pair) for pair in pairs if chance.random() < 0.9 or cyclic]
        if cyclic:
            tail, head = chance.choice(pairs)
            pairs.append((head, tail) if tail in inner and head in inner else (1, 1))
        counts = [None, 0, 1, 1, 2, 3, 3, 4, 5, 5]
        edges = tuple((tail, head, chance.choice(counts)) for tail, head in pairs)
        turns = [(*a, b[1]) for a in pairs for b in pairs if a[1] == b[0]] + pairs
        turns += [(*a, b[1]) for a in turns for b in pairs if a[-1] == b[0]]
        subpaths = tuple(chance.sample(turns, min(len(turns), chance.choice([0, 0, 1, 2, 4]))))
        case = Case(edges, subpaths, chance.choice([0, 1, 2, 2, 2, 3, 3, 3]), cyclic)
        if any(edge[2] for edge in edges) and 0 < len(case.routes()) <= 12:
            return case


@cache
def least_error(case, fit):
    """Exact for a DAG. For walks it is the error of some answer, and so no bound may exceed it."""
    counted = [at for at, edge in enumerate(case.edges) if edge[2] is not None]
    counts = np.array([case.edges[at][2] for at in counted])
    best, top = inf, counts.max() + 1
    for size in range(case.most + 1):
        grid = np.array(list(product(range(top * size + 1), repeat=size)), int)
        weights = grid[((grid <= top) & (grid >= (fit == "absolute"))).all(1)]
        slacks = grid[grid.sum(1) <= top * size]
        for routes in combinations_with_replacement(case.routes(), size):
            if not case.is_held(routes):
                continue
            passes = np.array(routes, int).reshape(size, len(case.edges))[:, counted]
            misses = abs(weights @ passes - counts)
            if fit == "absolute":
                best = min(best, misses.sum(1).min())
            elif (passes.sum(0) > 0)[counts > 0].all():
                slacks = slacks[slacks.sum(1) < best]
                fits = ((slacks @ passes)[:, None] >= misses).all(2).any(1)
                best = min([best, *slacks[fits].sum(1)])
    return best


def outcome_of(solver):
    for _ in solver.deep_pass(Deadline(60)):
        pass
    return solver.outcome()  # which the independent checker has passed


def assert_optimal(case, fit, outcome):
    least = least_error(case, fit)
    if outcome.status == "infeasible":
        assert least == inf, case
    else:
        assert outcome.status == "optimal", case
        assert outcome.error <= least if case.cyclic else outcome.error == least, case


@pytest.mark.parametrize("fit", FITS)
def test_the_search_finds_and_proves_the_least_error_on_dags(fit):
    for seed in range(300):
        case = random_case(seed, cyclic=False)
        outcome = outcome_of(case.solver(fit))
        assert_optimal(case, fit, outcome)
        assert outcome.proof == "exact"


@pytest.mark.parametrize("fit", FITS)
def test_a_search_that_is_paused_and_probed_at_every_node_loses_nothing(fit, monkeypatch):
    probes = []

    def probe(_, tree, deadline):
        probes.append(tree)
        tree.probe(2, len(probes), deadline)

    monkeypatch.setattr(work, "_FIRST_NODES", 1)
    monkeypatch.setattr(work.Work, "_probe", probe)
    for seed in range(300):
        case = random_case(seed, cyclic=False)
        assert_optimal(case, fit, outcome_of(case.solver(fit)))
    assert probes


@pytest.mark.parametrize("fit", FITS)
@pytest.mark.parametrize("cyclic", [False, True])
def test_the_stages_for_unlisted_routes_find_and_prove_the_least_error(fit, cyclic, monkeypatch):
    monkeypatch.setattr(work, "suits_search", lambda *_: False)
    for seed in range(60):
        case = random_case(seed, cyclic)
        assert_optimal(case, fit, outcome_of(case.solver(fit)))


@pytest.mark.parametrize("fit", FITS)
@pytest.mark.parametrize("cyclic", [False, True])
def test_scip_alone_finds_and_proves_the_least_error(fit, cyclic, monkeypatch):
    monkeypatch.setattr(work.Work, "advance", lambda *_: False)
    monkeypatch.setattr(work.Work, "needs_start", lambda *_: False)
    for seed in range(40):
        case = random_case(seed, cyclic)
        assert_optimal(case, fit, outcome_of(case.solver(fit)))


@pytest.mark.parametrize("fit", FITS)
@pytest.mark.parametrize("cyclic", [False, True])
def test_no_bound_of_medians_widths_flows_and_covers_is_too_high(fit, cyclic):
    for seed in range(150):
        case = random_case(seed, cyclic)
        solver = case.solver(fit)
        for piece in solver.pieces:
            bound_by_flows(piece)
            covering_routes(piece)
        outcome = solver.outcome()
        bound = inf if outcome.status == "infeasible" else outcome.error_bound
        assert bound <= least_error(case, fit), case


@pytest.mark.parametrize("fit", FITS)
@pytest.mark.parametrize("cyclic", [False, True])
def test_without_time_there_is_an_answer_and_a_bound(fit, cyclic):
    for seed in range(100):
        case = random_case(seed, cyclic)
        if len({edge[:2] for edge in case.edges}) < len(case.edges):
            case = replace(case, subpaths=())  # the choice among parallel edges takes a search
        solver = case.solver(fit)
        solver.quick_pass(Deadline(0))
        outcome = solver.outcome()
        if outcome.status == "infeasible":
            assert least_error(case, fit) == inf, case
        else:
            assert outcome.error_bound <= min(outcome.error, least_error(case, fit)), case


@pytest.mark.parametrize("fit", FITS)
@pytest.mark.parametrize("factor", [10**4, 10**8, 10**15])
def test_large_counts_get_no_false_bound_and_none_from_scip(fit, factor):
    """An answer times the factor is an answer to the counts times the factor."""
    for seed in range(30):
        case = random_case(seed, cyclic=seed % 3 == 0)
        solver = case.solver(fit, factor)
        for _ in solver.deep_pass(Deadline(0.1)):
            pass
        outcome = solver.outcome()
        bound = inf if outcome.status == "infeasible" else outcome.error_bound
        assert bound <= factor * float(least_error(case, fit)), case
        assert outcome.proof == "exact"


@pytest.mark.parametrize("fit", FITS)
def test_a_later_run_keeps_the_answer_and_only_the_proofs_that_it_accepts(fit):
    proofs = set()
    for seed in range(40):
        case = random_case(seed, cyclic=True)
        earlier = outcome_of(case.solver(fit))
        if earlier.status == "optimal":
            proofs.add(earlier.proof)
            same, strict = case.solver(fit), case.solver(fit, exact_proofs=True)
            same.resume(earlier)
            strict.resume(earlier)
            assert (same.outcome().status, same.outcome().error) == ("optimal", earlier.error)
            assert (outcome_of(strict).proof, strict.outcome().error) == ("exact", earlier.error)
    assert proofs == {"exact", "solver"}
