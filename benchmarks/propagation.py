"""Anti-TrustRank on a million sites and ten million links, against igraph in the same run.

Each side runs in its own process, on one thread, and is timed from its own finished graph. Memory
is the whole process's peak, building the graph included. Usage: propagation.py [SITES]
"""

import os
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

LINKS_PER_SITE = 10
SEEDS = 1000


def random_links(sites, shape):
    """Heavy-tailed degrees. In a "clustered" graph nine links in ten stay within a block of 100
    sites, as on the web, where walks therefore take far longer to settle."""
    random = np.random.default_rng(0)

    def ends():
        ranks = (sites * random.random(sites * LINKS_PER_SITE) ** 2).astype(np.int32)
        return random.permutation(sites).astype(np.int32)[ranks]

    sources, targets = ends(), ends()
    if shape == "clustered":
        local = random.random(len(sources)) < 0.9
        targets[local] = sources[local] // 100 * 100 + targets[local] % 100
    kept = sources != targets
    return sources[kept], targets[kept], random.choice(sites, SEEDS, replace=False)


def with_offtopic(sites, shape):
    from offtopic.sites.evidence import SiteEvidence
    from offtopic.sites.graph import Graph
    from offtopic.sites.methods import rank
    from offtopic.sites.seeded_graph import SeededGraph

    sources, targets, seeds = random_links(sites, shape)
    graph = Graph.from_arrays([f"s{number}.example" for number in range(sites)], sources, targets)
    bad = np.zeros(sites)
    bad[seeds] = 1
    seeded = SeededGraph(graph, bad, np.zeros(sites), SiteEvidence())
    start = time.process_time()
    scores = rank(seeded, "anti-trustrank").distrust
    return scores, time.process_time() - start, peak_megabytes()


def with_igraph(sites, shape):
    import igraph

    sources, targets, seeds = random_links(sites, shape)
    graph = igraph.Graph(sites, np.column_stack([targets, sources]), directed=True)
    start = time.process_time()
    scores = graph.personalized_pagerank(damping=0.85, reset_vertices=seeds.tolist())
    return np.array(scores), time.process_time() - start, peak_megabytes()


def peak_megabytes():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def in_own_process(function, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main():
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    sites = int(sys.argv[1]) if sys.argv[1:] else 1_000_000
    for shape in ("scattered", "clustered"):
        ours, seconds, memory = in_own_process(with_offtopic, sites, shape)
        theirs, their_seconds, their_memory = in_own_process(with_igraph, sites, shape)
        print(
            f"{shape}, {sites:,} sites: {their_seconds / seconds:.1f} times as fast as igraph "
            f"({seconds:.2f} s against {their_seconds:.2f} s of CPU), "
            f"L1 difference {np.abs(ours - theirs).sum():.1e}, "
            f"{memory:.0f} MB against {their_memory:.0f} MB",
            flush=True,
        )


if __name__ == "__main__":
    main()
