"""Private: the ways to rank a whole graph. A method is one module and one line of `METHODS`."""

from offtopic.errors import OfftopicError
from offtopic.sites.methods import combined, dalal, expansion, spamrank, trustrank, wu
from offtopic.sites.methods.interface import Method, Options, Ranking
from offtopic.sites.seeded_graph import SeededGraph

DEFAULT_METHOD = "combined"
METHODS = {
    "combined": Method(combined.rank, needs="bad"),
    "pagerank": Method(trustrank.rank_by_pagerank),
    "trustrank": Method(trustrank.rank_by_trust, needs="good"),
    "anti-trustrank": Method(trustrank.rank_by_anti_trust, needs="bad"),
    "seed-expansion": Method(expansion.rank, needs="good"),
    "wu": Method(wu.rank, needs="bad or good"),
    "dalal": Method(dalal.rank, needs="bad or good"),
    "spamrank": Method(spamrank.rank),
}


def rank(
    seeded: SeededGraph, method: str = DEFAULT_METHOD, options: Options | None = None
) -> Ranking:
    """Raises `OfftopicError` if the graph is empty or lacks the seeds that the method needs."""
    if not len(seeded.graph):
        raise OfftopicError("the graph is empty: there are no sites to rank")
    needs = METHODS[method].needs
    present = {"bad": seeded.bad.any(), "good": seeded.good.any()}
    if needs and not any(present[kind] for kind in needs.split(" or ")):
        unseeded = " and ".join(name for name, other in METHODS.items() if not other.needs)
        raise OfftopicError(
            f"the method {method} needs at least one {needs} seed, and there is none; "
            f"{unseeded} need no seeds"
        )
    return METHODS[method].rank(seeded, options or Options())
