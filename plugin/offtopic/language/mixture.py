"""Two Gaussians fitted by EM to each post's divergences, many posts at once."""

from dataclasses import dataclass

import numpy as np

from offtopic.arrays import Floats, Ints, logistic, sums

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

    def log_densities(self, values: Floats, posts: Ints | slice) -> Floats:
        """ln(weight·density) of each value under its post's Gaussians; shape (2, values)."""
        height = np.log(self.weight) - 0.5 * np.log(2 * np.pi * self.variance)
        return height[:, posts] - (values - self.mean[:, posts]) ** 2 / (
            2 * self.variance[:, posts]
        )

    def separators(self) -> Floats:
        """Where the weighted densities cross between the means; NaN where they don't."""
        low, high = self.mean
        at_low, at_high = (np.subtract(*self.log_densities(x, slice(None))) for x in (low, high))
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
    fitted = Mixtures(*np.full((3, 2, count), np.nan))
    order = np.lexsort((values, posts))
    values, posts = values[order], posts[order]
    sizes = np.bincount(posts, minlength=count)
    ends = np.cumsum(sizes)
    active = np.flatnonzero(sizes >= FEWEST_COMMENTS)
    active = active[values[ends[active] - 1] - values[(ends - sizes)[active]] > _IDENTICAL]
    values = values[np.isin(posts, active)]
    sizes = sizes[active]
    posts = np.repeat(np.arange(len(active)), sizes)
    upper = _best_split(values, sizes)
    previous = np.full(len(active), -np.inf)

    for rounds_left in reversed(range(_MOST_ROUNDS)):
        if not len(active):
            break
        mixtures = _maximise(values, posts, upper, sizes)
        lower_log, upper_log = mixtures.log_densities(values, posts)
        upper = logistic(upper_log - lower_log)
        likelihood = sums(posts, np.logaddexp(lower_log, upper_log), len(active)) / sizes
        going = (np.abs(likelihood - previous) > _TOLERANCE) & (rounds_left > 0)
        previous = likelihood
        if not going.all():
            _record(fitted, active, mixtures)
            kept = going[posts]
            values, upper = values[kept], upper[kept]
            active, sizes, previous = active[going], sizes[going], previous[going]
            posts = np.repeat(np.arange(len(active)), sizes)
    return fitted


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


def _maximise(values: Floats, posts: Ints, upper: Floats, sizes: Ints) -> Mixtures:
    count = len(sizes)
    mixtures = Mixtures(*np.empty((3, 2, count)))
    for side, share in enumerate((1 - upper, upper)):
        mass = sums(posts, share, count) + 1e-12
        mean = mixtures.mean[side] = sums(posts, share * values, count) / mass
        spread = sums(posts, share * (values - mean[posts]) ** 2, count) / mass
        mixtures.weight[side], mixtures.variance[side] = mass / sizes, spread + VARIANCE_FLOOR
    return mixtures


def _record(fitted: Mixtures, posts: Ints, mixtures: Mixtures) -> None:
    """Stores the fits lower mean first: EM may have swapped them."""
    order = np.argsort(mixtures.mean, axis=0)
    fitted.weight[:, posts] = np.take_along_axis(mixtures.weight, order, 0)
    fitted.mean[:, posts] = np.take_along_axis(mixtures.mean, order, 0)
    fitted.variance[:, posts] = np.take_along_axis(mixtures.variance, order, 0)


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
