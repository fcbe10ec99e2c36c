"""Solves planted flows, and counts false verdicts by the size of their flows.

    python tests/campaign.py COUNT [FIRST_SEED]

It uses the public API alone, so it also runs with the Python of an older flowray.
"""

import random
import sys
from bisect import bisect_left
from collections import Counter
from multiprocessing import Pool

from planting import FAILURES, planted

import flowray

METHODS = ["auto", "auto", "ilp", "ilp", "ilp", "ilp-plain", "heuristic", "greedy", "bfs"]
BANDS = [10**2, 10**3, 3000, 10**4, 2 * 10**4, 10**5, 10**7, 10**10]


def trial(seed):
    """The band of the largest flow, the status, and what is false about it, if anything."""
    rng, case = random.Random(f"settings {seed}"), planted(seed)
    settings = {"method": rng.choice(METHODS), "time_limit": 0.1}
    if seed % 5 == 0:
        exponent = rng.uniform(1, 4.4) if rng.random() < 0.8 else rng.uniform(4.4, 8)
        case = rng.choice(FAILURES).shifted(round(10**exponent))
        settings = {"method": rng.choice(["auto", "ilp", "ilp", "ilp"]), "time_limit": 0.3}
    settings |= case.settings()
    settings["search"] = rng.choice(["upward", "doubling"])
    settings["trail_model"] = rng.choice(["cuts", "reachability"])
    if rng.random() < 0.1:
        settings[rng.choice(["at_most", "exactly"])] = len(case.routes)
    if not case.blur and rng.random() < 0.1:
        settings |= rng.choice([{"tolerance": 1}, {"tolerance": "2%"}, {"repair": "min-error"}])
    edges = case.edges()
    result = flowray.decompose(edges, **settings)
    false = result.status == "infeasible" or result.lower_bound > len(case.routes)
    fault = f"seed {seed}: {result.status}, bound {result.lower_bound}: {case}" if false else None
    return bisect_left(BANDS, max(edge[3] for edge in edges)), result.status, fault


def main(count, first=0):
    tally = Counter()
    with Pool() as pool:
        for band, status, fault in pool.imap(trial, range(first, first + count), 50):
            tally.update([(band, "all"), (band, status), (band, "false" if fault else "true")])
            if fault:
                print(fault, flush=True)
    for band, largest in enumerate(BANDS):
        counts = ", ".join(f"{tally[band, key]:,} {key}" for key in ("all", "optimal", "false"))
        print(f"flows up to {largest:,}: {counts}")
    return int(any(key == "false" for _, key in tally))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
