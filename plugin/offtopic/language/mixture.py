"""Two Gaussians fitted by EM to each post's divergences, many posts at once."""

from dataclasses import dataclass

import numpy as np

from offtopic.arrays import Floats, Ints, logistic

FEWEST_COMMENTS = 3
VARIANCE_FLOOR = 1e-3
"""Added to each variance, so that a Gaussian can't shrink onto one comment."""

_TOLERANCE = 1e-5
_MOST_ROUNDS = 300
_IDENTICAL = 1e-9


@dataclass(slots=True)
class Mixtures:
    """Each array has shape (2, posts), the lower Gaussian first; NaN where nothing was fitted."""

    weight: Floats
    mean: Floats
    variance: Floats

    def log_densities(self, values: Floats) -> Floats:
        """ln(weight·density) of one value for each post, or of many for a single post."""
        height = np.log(self.weight) - 0.5 * np.log(2 * np.pi * self.variance)
        return height - (values - self.mean) ** 2 / (2 * self.variance)

    def separators(self) -> Floats:
        """Where the weighted densities cross between the means; NaN where they don't."""
        low, high = self.mean
        at_low, at_high = (np.subtract(*self.log_densities(x)) for x in (low, high))
        # From low, the log-ratio is at_low + slope·t + curve·t². This form of its first root
        # stays exact when the variances are equal.
        slope = (low - high) / self.variance[1]
        curve = 0.5 / self.variance[1] - 0.5 / self.variance[0]
        with np.errstate(invalid="ignore", divide="ignore"):
            step = 2 * at_low / (np.sqrt(slope**2 - 4 * curve * at_low) - slope)
        return np.where((at_low > 0) & (at_high < 0), low + step, np.nan)


def fit_mixtures(values: Floats, posts: Ints, count: int) -> Mixtures:
    """Fits `count` posts; `posts` says whose each value is.

    A post's fit depends on neither the other posts nor the order of its values. Posts with fewer
    than three values, or with identical ones, get NaN.
    """
    fitted = np.full((3, 2, count), np.nan)
    order = np.lexsort((values, posts))
    values, posts = values[order], posts[order]
    sizes = np.bincount(posts, minlength=count)
    ends = np.cumsum(sizes)
    active = np.flatnonzero(sizes >= FEWEST_COMMENTS)
    active = active[values[ends[active] - 1] - values[(ends - sizes)[active]] > _IDENTICAL]
    values = values[np.isin(posts, active)]
    sizes = sizes[active]
    upper = _best_split(values, sizes)
    shares, previous = np.stack([1 - upper, upper]), np.full(len(active), -np.inf)
    starts = np.cumsum(sizes) - sizes

    # A few posts take all the rounds, so a round's cost is its number of array operations.
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        if not len(active):
            break
        mass = np.add.reduceat(shares, starts, axis=1) + 1e-12
        mean = np.add.reduceat(shares * values, starts, axis=1) / mass
        squares = (values - mean.repeat(sizes, axis=1)) ** 2
        variance = np.add.reduceat(shares * squares, starts, axis=1) / mass + VARIANCE_FLOOR
        weight = mass / sizes
        height = np.log(weight / np.sqrt(2 * np.pi * variance))
        logs = height.repeat(sizes, axis=1) - squares * (0.5 / variance).repeat(sizes, axis=1)
        total = np.logaddexp(logs[0], logs[1])
        shares = np.exp(logs - total)
        likelihood = np.add.reduceat(total, starts) / sizes
        going = (np.abs(likelihood - previous) > _TOLERANCE) & (rounds_left > 0)
        previous = likelihood
        if not going.all():
            fitted[:, :, active] = weight, mean, variance
            kept = going.repeat(sizes)
            values, shares = values[kept], shares.compress(kept, axis=1)
            active, sizes, previous = active[going], sizes[going], previous[going]
            starts = np.cumsum(sizes) - sizes
    # EM may have swapped the two.
    return Mixtures(*np.where(fitted[1, 0] > fitted[1, 1], fitted[:, ::-1], fitted))


def _best_split(ordered: Floats, sizes: Ints) -> Floats:
    """The start of EM: 1 above each post's best two-means cut, which is exact in one dimension."""
    upper = np.ones(len(ordered))
    start = 0
    for size in sizes.tolist():
        running = np.cumsum(ordered[start : start + size])
        below = np.arange(1, size)
        explained = (running[:-1] - below * running[-1] / size) ** 2 / (below * (size - below))
        upper[start : start + int(explained.argmax()) + 1] = 0
        start += size
    return upper


def steadied_mixtures(
    points: Floats, counts: Floats, prior: Mixtures, strength: float, rounds: int = 5
) -> Mixtures:
    """EM on histograms, pulled towards a prior, so that a few comments or one group suffice.

    `counts` has shape (posts, points). Each prior Gaussian is worth `strength` comments for its
    mean and variance, but one comment for its weight: a thread may well be all of one kind.
    """
    mixtures = prior
    for _ in range(rounds):
        spread = (points - mixtures.mean[..., None]) ** 2
        height = np.log(mixtures.weight) - 0.5 * np.log(mixtures.variance)
        lower_log, upper_log = height[..., None] - spread / (2 * mixtures.variance[..., None])
        upper = counts * logistic(upper_log - lower_log)
        shares = np.stack([counts - upper, upper])
        mass = shares.sum(axis=2)
        mixtures = Mixtures(
            weight=(mass + 2 * prior.weight) / (mass.sum(axis=0) + 2),
            mean=((shares * points).sum(axis=2) + strength * prior.mean) / (mass + strength),
            variance=((shares * spread).sum(axis=2) + strength * prior.variance)
            / (mass + strength),
        )
    return mixtures
