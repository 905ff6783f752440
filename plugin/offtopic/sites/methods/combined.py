"""The default: the distrust that verdicts use, and with enough seeds a model fitted to them.

Which direction of a link is telling differs from graph to graph, so where there are seeds of both
kinds, a logistic model learns it from them.
"""

import numpy as np

from offtopic.sites.distrust import LEAST_DISTRUST, propagate
from offtopic.sites.graph import Scores, reciprocal
from offtopic.sites.methods.features import ONLY_ACCUSING, Features
from offtopic.sites.methods.interface import Options, Ranking
from offtopic.sites.names import is_well_known
from offtopic.sites.seeded_graph import SeededGraph

# Counted in seeds of the rarer kind: the model's say grows from none to all between these.
_TOO_FEW, _ENOUGH = 4, 20
_FOLDS = 10
_FAMOUS_BAD_SEEDS = 5
"""With this many, "bad" means something other than spam, and fame no longer protects."""
_TRUST_THAT_HALVES = 0.002
"""As a multiple of the mean site's trust."""
_MOST_FOR_LOOP, _HALF_LOOP = 0.5, 0.005
"""A loop earns half of its most where that share of one seed's walk passes."""


def rank(seeded: SeededGraph, options: Options) -> Ranking:
    graph, good = seeded.graph, seeded.good
    bad = np.floor(seeded.bad)  # the filter's own rejections teach the model nothing
    well_known = np.fromiter(map(is_well_known, graph.sites), bool, len(graph))
    features = Features(graph, well_known)
    trust = features.trust(good)

    tied = np.zeros(len(graph))
    for site, found in propagate(seeded.evidence).items():
        tied[graph.index[site]] = found.value
    # A ring of one-way links is too long for a path, but a seed's own walk comes round it.
    loops = features.loops(bad, good)
    loop_share = loops * bad.sum() / len(graph)
    looped = _MOST_FOR_LOOP * loop_share / (loop_share + _HALF_LOOP)
    # Below the least distrust that has a path, faint signs still order the sites.
    signs = features.anti_trust(bad) + np.maximum(0, features.co_citation(bad, good))
    near = np.maximum(tied, looped * loops * reciprocal(loops + trust))
    distrust = near + (1 - near) * LEAST_DISTRUST * (signs + 0.5) / (signs + trust + 1)

    say = np.clip((min(bad.sum(), good.sum()) - _TOO_FEW) / (_ENOUGH - _TOO_FEW), 0, 1)
    if say:
        # A farm that no trust reaches stays distrusted, even if no other seed looks like it.
        untrusted_ties = tied / (1 + trust / _TRUST_THAT_HALVES)
        fitted = np.maximum(_fitted(features, bad, good), untrusted_ties)
        distrust = (1 - say) * distrust + say * fitted
    if bad[well_known].sum() < _FAMOUS_BAD_SEEDS or not say:
        distrust[well_known] = 0
    distrust[good > 0] = 0
    distrust[bad > 0] = 1
    return Ranking(distrust)


def _fitted(features: Features, bad: Scores, good: Scores) -> Scores:
    """Each site's chance of being bad. A seed is learnt from as it looks without its own label."""
    from scipy.optimize import minimize
    from scipy.special import expit

    seeds = np.concatenate([np.flatnonzero(bad), np.flatnonzero(good)])
    folds = [seeds[start::_FOLDS] for start in range(_FOLDS)]
    rows = []
    for fold in folds:
        others = np.ones(len(bad))
        others[fold] = 0
        columns = features.given(bad * others, good * others).values()
        rows.append(np.column_stack([column[fold] for column in columns]))
    examples, labels = np.vstack(rows), bad[np.concatenate(folds)]
    # The floor keeps a feature that hardly varies among the seeds from dominating elsewhere.
    means, scales = examples.mean(axis=0), np.maximum(examples.std(axis=0), 0.05)
    examples = (examples - means) / scales

    def loss(parameters: Scores) -> tuple[float, Scores]:
        weights = parameters[1:]
        logits = parameters[0] + examples @ weights
        errors = expit(logits) - labels
        value = (np.logaddexp(0, logits) - labels * logits).sum() + weights @ weights / 2
        return value, np.append(errors.sum(), errors @ examples + weights)

    everywhere = features.given(bad, good)
    bounds = [(0 if name in ONLY_ACCUSING else None, None) for name in ["", *everywhere]]
    fit = minimize(loss, np.zeros(len(bounds)), jac=True, bounds=bounds, method="L-BFGS-B").x
    standardised = (np.column_stack(list(everywhere.values())) - means) / scales
    # Beyond what the seeds span, the weights mean nothing.
    standardised = standardised.clip(examples.min(axis=0), examples.max(axis=0))
    return np.asarray(expit(fit[0] + standardised @ fit[1:]))
