"""Scoring whole threads, in three stages that each take one batch and may run anywhere.

1. `observe` each batch, and add up their `blog_traffic`.
2. `settle` each batch against that traffic, merge what they say of sites, and `propagate`.
3. `conclude` each batch with the distrust.
"""

from collections.abc import Mapping, Sequence

from offtopic.engine.evidence import Evidence, observe
from offtopic.engine.memory import Memory
from offtopic.engine.model import Model
from offtopic.engine.tally import blog_traffic, look_around
from offtopic.engine.verdicts import fused_verdicts, paper_verdicts
from offtopic.engine.weighing import compare, weigh
from offtopic.settings import Settings
from offtopic.sites.distrust import Distrust, propagate
from offtopic.sites.evidence import SiteEvidence
from offtopic.threads import Thread
from offtopic.verdicts import Verdict


def settle(
    evidence: Evidence,
    settings: Settings,
    model: Model,
    traffic: Memory,
    labels: Memory | None = None,
) -> SiteEvidence:
    """Completes the batch's facts, and returns what it says of sites."""
    look_around(evidence, traffic, labels)
    compare(evidence.facts)
    return site_evidence(evidence, settings, model)


def site_evidence(evidence: Evidence, settings: Settings, model: Model) -> SiteEvidence:
    """Its rejections are reached without distrust, so that verdicts don't feed on themselves."""
    scores = weigh(evidence, model.weights, settings.multiplier, {}).basis.scores(
        settings.multiplier
    )
    graph = SiteEvidence()
    graph.merge(evidence.graph)
    graph.blogs.update(evidence.blogs)
    for links, thread, rejected in zip(
        evidence.links, evidence.thread.tolist(), (scores >= settings.reject).tolist(), strict=True
    ):
        if links:
            sites = [site for _, site in links]
            graph.add_comment(evidence.blogs[thread], sites, "rejected" if rejected else None)
    return graph


def conclude(
    evidence: Evidence, settings: Settings, model: Model, distrust: Mapping[str, Distrust]
) -> list[Verdict]:
    weighing = weigh(evidence, model.weights, settings.multiplier, distrust)
    return fused_verdicts(evidence, weighing, settings, distrust)


def score_batch(threads: Sequence[Thread], settings: Settings, model: Model) -> list[Verdict]:
    """All three stages, for threads that fit in memory."""
    evidence = observe(threads, settings, model.text, taught=False)
    if settings.method == "divergence":
        return paper_verdicts(evidence, settings)
    graph = settle(evidence, settings, model, blog_traffic(evidence))
    return conclude(evidence, settings, model, propagate(graph))
