"""How many planted routes the Poisson fit finds in noisy counts, beside a repair."""

import random
from itertools import pairwise

from benchmarks.tools import data, run, scratch, summary
from flowray._datasets.generate import flow_of, measured
from flowray._formats.sources import sources_of
from flowray._formats.truth import read_truth

_RIVALS = {"fit": "--fit=poisson", "repair": "--repair=min-error"}
_LIMITS = {"fit": 10, "repair": 0.1}


def recovery(answers, truths):
    """Routes are the same if they pass the same edges equally often."""
    planted = reported = found = whole = 0
    for answer, truth in zip(answers, truths, strict=True):
        routes, true = (
            [tuple(sorted(pairwise(r))) for r in each or []] for each in (answer, truth)
        )
        planted, reported = planted + len(set(true)), reported + len(routes)
        found, whole = found + len(set(true) & set(routes)), whole + (set(true) == set(routes))
    return (
        f"precision {found / reported:.3f}, recall {found / planted:.3f}, "
        f"F1 {2 * found / (planted + reported):.3f}, wholly right {whole / len(truths):.1%}"
    )


def _planted_in(file):
    (source,) = sources_of([str(file)])
    return [[route for _, route in answer] for _, answer in read_truth(source)]


def _compare(name, file, truths, *flags, rivals=_RIVALS):
    """The repair gets little time, as most of a longer limit would go into proofs."""
    for rival, flag in rivals.items():
        took, results = run(f"{name}-{rival}", file, flag, *flags, limit=_LIMITS[rival])
        answers = results["paths"].to_list()
        print(f"{name}, {rival}: {recovery(answers, truths)}")
        print(f"  odd half: {recovery(answers[1::2], truths[1::2])}")
        print(f"  {took.seconds / len(truths):.4f} s a graph; {summary(results)}", flush=True)


def noisy_genomes():
    file = data("noisy-genomes.graph.gz")
    truths = _planted_in(file)
    _compare("noisy-genomes", file, truths, "--problem=walks", "--ignore-subpaths")
    _compare("with-subpaths", file, truths, "--problem=walks", rivals={"fit": _RIVALS["fit"]})


def clean_genomes():
    """Every fifth of the same graphs, with the flow of the planted walks in place of the counts."""
    (source,) = sources_of([str(data("noisy-genomes.graph.gz"))])
    answers = [answer for _, answer in read_truth(source)][::5]
    _compare_on("clean-genomes", answers, None, "--problem=walks")


def noisy_splices():
    """Salmon's graphs of three paths or more. Their paths are planted again, with new weights."""
    _, results = run("salmon", data("salmon.graph.gz"))
    shapes = [paths for paths in results["paths"].to_list() if len(paths) >= 3][::10]
    rng = random.Random(0)
    answers = [[(1 + int(rng.lognormvariate(3.6, 1)), path) for path in each] for each in shapes]
    deep = [[(100 * weight, path) for weight, path in answer] for answer in answers]
    _compare_on("splices-clean", answers, None)
    _compare_on("splices-poisson", answers, 0)
    _compare_on("splices-deep-and-varying", deep, 0.1)


def _compare_on(name, answers, variation, *flags):
    with scratch(f"{name}-input") as folder:
        with (file := folder / "counts.graph").open("w") as out:
            for index, answer in enumerate(answers):
                edges = flow_of(answer)
                edges = edges if variation is None else measured(edges, variation, str(index))
                out.write(f"# {index}\n" + "".join(f"{u} {v} {count}\n" for u, v, count in edges))
        _compare(name, file, [[list(route) for _, route in answer] for answer in answers], *flags)
