"""Writing a value as a sum of given weights."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from math import gcd

_STEPS = 1000
_NARROW = 8  # in such an interval, each value is tried
_MOST_KINDS = 200  # the search recurses once for each coin
_LARGEST_TABLE, _MOST_BITS = 1 << 17, 1 << 25


def change(value: int, coins: Sequence[int]) -> Counter[int] | None:
    """Few of the ascending `coins` that add up to `value`. None proves nothing."""
    taken = _shortest_sum(value, tuple(coins))[1]
    return None if taken is None else Counter(taken)


def fewest(value: int, coins: Sequence[int]) -> int | None:
    """At least this many of the ascending `coins` add up to `value`. None if no number does."""
    return _shortest_sum(value, tuple(coins))[0]


def fewest_within(low: int, high: int, coins: Sequence[int]) -> int | None:
    """At least this many coins add up to a value from `low` to `high`. None if no number does."""
    if low <= 0:
        return None if high < 0 else 0
    if high - low < _NARROW:
        counts = (fewest(value, coins) for value in range(low, high + 1))
        return min((count for count in counts if count is not None), default=None)
    fitting = bisect_right(coins, high)
    return -(-low // coins[fitting - 1]) if fitting else None


@lru_cache(maxsize=1 << 12)
def _shortest_sum(value: int, coins: tuple[int, ...]) -> tuple[int | None, dict[int, int] | None]:
    """A bound as in `fewest`, and the shortest sum found."""
    coins = tuple(coin for coin in coins if coin <= value)
    if not coins or value % gcd(*coins):
        return (None, None) if value else (0, {})
    search = _Search(coins[: _MOST_KINDS // 2] + coins[_MOST_KINDS // 2 :][-_MOST_KINDS // 2 :])
    if not value % search.divisors[-1]:
        search.take(value, len(search.coins) - 1, {}, 0)
    if search.steps >= 0 and len(coins) <= _MOST_KINDS:
        return search.count, search.best
    if value <= _LARGEST_TABLE and value * (search.count or value // coins[0]) <= _MOST_BITS:
        taken = _by_levels(value, coins)
        return (None, None) if taken is None else (taken.total(), taken)
    return -(-value // coins[-1]), search.best


class _Search:
    """Branch and bound over how often each coin is taken, from the largest coin down."""

    def __init__(self, coins: tuple[int, ...]) -> None:
        self.coins, self.divisors = coins, list(accumulate(coins, gcd))
        self.greedy_is_best = all(larger % smaller == 0 for smaller, larger in pairwise(coins))
        self.best: dict[int, int] | None = None
        self.count: int | None = None
        self.steps = _STEPS

    def take(self, value: int, top: int, taken: dict[int, int], count: int) -> None:
        """Make up `value`, a multiple of their divisor, from the coins up to `top`."""
        coin = self.coins[top]
        if not top or not value:
            self.count = count + value // coin
            self.best = {c: times for c, times in (taken | {coin: value // coin}).items() if times}
            return
        # What is left must be a multiple of the smaller coins' divisor, which fixes a residue.
        divisor = self.divisors[top]
        stride = self.divisors[top - 1] // divisor
        residue = value // divisor * pow(coin // divisor, -1, stride)
        most = value // coin - (value // coin - residue) % stride
        for times in range(most, -1, -stride):
            rest = value - times * coin
            least = count + times - (-rest // self.coins[top - 1])
            if self.count is not None and (least >= self.count or self.greedy_is_best):
                return
            self.steps -= 1
            if self.steps < 0:
                return
            self.take(rest, top - 1, taken | {coin: times}, count + times)


def _by_levels(value: int, coins: Sequence[int]) -> Counter[int] | None:
    """The shortest sum by breadth-first search, with each level's sums as bits of one integer."""
    unseen = (2 << value) - 2
    levels = [1]
    while not levels[-1] >> value:
        reached = 0
        for coin in coins:
            reached |= levels[-1] << coin
        if not (reached := reached & unseen):
            return None
        unseen ^= reached
        levels.append(reached)
    taken: Counter[int] = Counter()
    for level in reversed(levels[:-1]):
        coin = next(c for c in coins if c <= value and level >> (value - c) & 1)
        taken[coin] += 1
        value -= coin
    return taken
