"""The last stage of scoring: verdicts, by either method."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from offtopic.arrays import Floats, Ints, logistic
from offtopic.engine.decision import ACTIONS, actions
from offtopic.engine.evidence import Evidence
from offtopic.engine.reasons import explain
from offtopic.engine.weighing import Weighing
from offtopic.language.mixture import FEWEST_COMMENTS, Mixtures, fit_mixtures
from offtopic.settings import Settings
from offtopic.sites.distrust import Distrust
from offtopic.verdicts import Divergence, Link, Reason, Verdict

# Far above an ordinary divergence, so that a comment on a post with no threshold scores low.
_NO_THRESHOLD_SCALE = 100.0


def fused_verdicts(
    evidence: Evidence, weighing: Weighing, settings: Settings, distrust: Mapping[str, Distrust]
) -> list[Verdict]:
    scores = weighing.basis.scores(settings.multiplier)
    reasons = explain(evidence.facts, weighing, settings.multiplier)
    thresholds = weighing.basis.separator * settings.multiplier
    return _verdicts(evidence, actions(scores, settings), scores, thresholds, reasons, distrust)


def paper_mixtures(evidence: Evidence) -> Mixtures:
    """One for each thread. Without a post there is nothing to disagree with, and no fit."""
    known = np.array(evidence.has_post, dtype=bool)
    divergences = evidence.divergences[0]
    return fit_mixtures(divergences[known], evidence.thread[known], len(evidence.post_ids))


def paper_scores(divergences: Floats, thresholds: Floats) -> Floats:
    """One half at the threshold. Without a threshold, small but still in order of divergence."""
    unfitted = divergences / (divergences + _NO_THRESHOLD_SCALE)
    return np.where(
        np.isnan(thresholds), unfitted, logistic(np.nan_to_num(divergences - thresholds))
    )


def paper_verdicts(evidence: Evidence, settings: Settings) -> list[Verdict]:
    """Mishne, Carmel and Lempel's rule. It is wrong too often to reject, so it holds."""
    divergences = evidence.divergences[0]
    mixtures = paper_mixtures(evidence)
    thresholds = mixtures.separators()[evidence.thread] * settings.multiplier
    sizes = np.bincount(evidence.thread)[evidence.thread].tolist()
    reasons = [
        [_paper_reason(*facts)]
        for facts in zip(
            divergences.tolist(), thresholds.tolist(), evidence.has_post, sizes, strict=True
        )
    ]
    held = (divergences > thresholds).astype(np.int64)
    return _verdicts(evidence, held, paper_scores(divergences, thresholds), thresholds, reasons, {})


def _paper_reason(divergence: float, threshold: float, has_post: bool, comments: int) -> Reason:
    if not math.isnan(threshold):
        side = "past" if divergence > threshold else "within"
        detail = f"Its language is {side} this post's threshold"
        return Reason("divergence", round(divergence - threshold, 3), detail)
    if not has_post:
        cause = "the post's text is missing"
    elif comments < FEWEST_COMMENTS:
        cause = f"the post has fewer than {FEWEST_COMMENTS} comments"
    else:
        cause = "the post's comments don't fall into two groups"
    return Reason("divergence", 0.0, f"There is no threshold: {cause}")


def _verdicts(
    evidence: Evidence,
    chosen: Ints,
    scores: Floats,
    thresholds: Floats,
    reasons: list[list[Reason]],
    distrust: Mapping[str, Distrust],
) -> list[Verdict]:
    score_list = scores.tolist()
    return list(
        map(
            Verdict,
            map(evidence.post_ids.__getitem__, evidence.thread.tolist()),
            evidence.comment_ids,
            map(ACTIONS.__getitem__, chosen.tolist()),
            score_list,
            map(
                Divergence, evidence.divergences[0].tolist(), *map(_known, evidence.divergences[1:])
            ),
            _known(thresholds),
            reasons,
            [
                _weighted(links, score, distrust) if links else []
                for links, score in zip(evidence.links, score_list, strict=True)
            ],
        )
    )


def _known(values: Floats) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]


def _weighted(
    links: Sequence[tuple[str, str]], score: float, distrust: Mapping[str, Distrust]
) -> list[Link]:
    weighted = []
    for url, site in links:
        doubt = found.value if (found := distrust.get(site)) else 0.0
        weighted.append(Link(url, site, round((1 - score) * (1 - doubt), 4), round(doubt, 4)))
    return weighted
