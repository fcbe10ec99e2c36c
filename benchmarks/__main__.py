"""python -m benchmarks [NAME ...]"""

import sys

from benchmarks import (
    costs,
    cyclic,
    datasets,
    exact_fits,
    fits,
    racing,
    same,
    scale,
    speedup,
    stages,
    transcripts,
)
from benchmarks.tools import MissingDataError

SECTIONS = {
    section.__name__: section
    for section in (
        datasets.salmon,
        datasets.subpaths,
        datasets.mouse,
        datasets.genomes,
        datasets.simulated,
        datasets.genome_variants,
        datasets.repair,
        speedup.alternatives,
        datasets.tolerance,
        datasets.roads,
        fits.noisy_genomes,
        fits.clean_genomes,
        fits.noisy_splices,
        cyclic.cyclic,
        exact_fits.exact_fits,
        exact_fits.exact_fits_beside_flowpaths,
        transcripts.sirv,
        costs.mincost,
        speedup.salmon_speedup,
        speedup.copies_speedup,
        speedup.tables_speedup,
        speedup.intervals_speedup,
        speedup.mincost_speedup,
        speedup.flows_speedup,
        same.same,
        stages.stages,
        stages.anchors,
        scale.large_graph,
        scale.large_assembly,
        scale.many_graphs,
        scale.one_more,
        scale.many_files,
        scale.driver_cpu,
        scale.workers,
        racing.racing,
        scale.ceiling,
        scale.startup,
    )
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(SECTIONS):
        sys.exit(f"unknown: {', '.join(unknown)}; choose from {', '.join(SECTIONS)}")
    for name in sys.argv[1:] or SECTIONS:
        print(f"\n## {name}", flush=True)
        try:
            SECTIONS[name]()
        except MissingDataError as error:
            print(f"skipped: {error}")
