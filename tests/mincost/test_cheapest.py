import random

import pytest
from oracle import seeds

from flowray import InputError
from flowray._network import cheapest
from flowray._network.cheapest import cheapest_flow

TWO_WAYS = ([2, -2], [0, 0], [1, 1], [0, 0], [2, 2], [1, 3])


def least_cost(*problem):
    try:
        found = cheapest_flow(*problem)
    except InputError:
        return "no minimum"
    return found and found.cost


def test_unlimited_arcs_and_numbers_of_any_size_agree_with_wide_capacities():
    seen = set()
    for seed in seeds(400):
        rng = random.Random(seed)
        nodes, arcs = rng.randint(1, 4), rng.randint(0, 6)
        supplies = [rng.randint(-1, 1) for _ in range(nodes - 1)]
        supplies.append(-sum(supplies))
        ends = [rng.choices(range(nodes), k=arcs) for _ in range(2)]
        low, costs = rng.choices([0, 0, 1, -1], k=arcs), rng.choices(range(-2, 4), k=arcs)
        high = rng.choices([None, None, 1, 3], k=arcs)
        wide, wider = (
            least_cost(supplies, *ends, low, [limit or room for limit in high], costs)
            for room in (100, 200)
        )
        expected = wide if wide == wider else "no minimum"
        seen.add(type(expected))
        for amount, price in ((1, 1), (1, 2**55), (2**55, 1), (2**31, 2**31), (2**70, 2**70)):
            assert least_cost(
                [supply * amount for supply in supplies],
                *ends,
                [bound * amount for bound in low],
                [limit and limit * amount for limit in high],
                [cost * price for cost in costs],
            ) == (expected * amount * price if isinstance(expected, int) else expected)
    assert len(seen) == 3


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (([0, 2], [0, 3]), "not proved optimal"),
        (([3, -1], [0, 1]), "breaks a bound"),
        (([1, 0], [0, 1]), "misses a supply"),
        (None, "although there is one"),
    ],
)
def test_a_wrong_answer_of_the_library_is_refused(monkeypatch, answer, cause):
    answers, real = [answer], cheapest._by_lemon
    monkeypatch.setattr(cheapest, "_by_lemon", lambda *a: answers.pop() if answers else real(*a))
    with pytest.raises(RuntimeError, match=cause):
        cheapest_flow(*TWO_WAYS)
