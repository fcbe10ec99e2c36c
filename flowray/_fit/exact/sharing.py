"""Shares elements out among independent pieces: a knapsack with one choice from each."""

Offers = list[tuple[int, int]]
"""Sizes, each with an error."""


def cheapest_sizes(offers: list[Offers], most: int) -> list[int] | None:
    """One size from each list, at most `most` in all, of least total error. None if none fit."""
    fronts = [_front(sorted(each)) for each in offers]
    if not all(fronts):
        return None
    if sum([front[-1][0] for front in fronts]) <= most:
        return [front[-1][0] for front in fronts]
    spare = most - sum([front[0][0] for front in fronts])
    if spare < 0:
        return None
    reached: Offers = [(0, 0)]  # spare elements spent, and the least error for that
    choices: list[dict[int, int]] = []
    for front in fronts:
        errors: dict[int, int] = {}
        choices.append(chosen := {})
        for size, error in front:
            more = size - front[0][0]
            for spent, before in reached:
                if (total := spent + more) > spare:
                    break
                if total not in errors or before + error < errors[total]:
                    errors[total], chosen[total] = before + error, more
        reached = _front(sorted(errors.items()))
    sizes, spent = [], reached[-1][0]
    for front, chosen in zip(fronts[::-1], choices[::-1]):
        sizes.append(front[0][0] + chosen[spent])
        spent -= chosen[spent]
    return sizes[::-1]


def _front(ascending: Offers) -> Offers:
    """Those that err less than every smaller one."""
    front: Offers = []
    for offer in ascending:
        if not front or offer[1] < front[-1][1]:
            front.append(offer)
    return front
