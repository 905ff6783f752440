import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.mixture import GaussianMixture

from offtopic.language.mixture import VARIANCE_FLOOR, Mixtures, fit_mixtures, steadied_mixtures

scores = st.lists(st.floats(0, 20), max_size=30)


def fit(values):
    return fit_mixtures(np.array(values, dtype=float), np.zeros(len(values), dtype=int), 1)


def two_groups(seed):
    random = np.random.default_rng(seed)
    return np.concatenate(
        [random.normal(mean, random.uniform(0.3, 1), random.integers(5, 60)) for mean in (4, 8)]
    )


@pytest.mark.parametrize("seed", range(25))
def test_em_reaches_the_likelihood_of_scikit_learn(seed):
    values = two_groups(seed)
    peer = GaussianMixture(2, reg_covar=VARIANCE_FLOOR, tol=1e-8, max_iter=2000, random_state=0)
    ours = np.logaddexp(*fit(values).log_densities(values)).mean()
    assert ours >= peer.fit(values[:, None]).score(values[:, None]) - 1e-4


@given(scores)
def test_the_separator_is_where_the_densities_cross_between_the_means(values):
    mixture = fit(values)
    separator = mixture.separators()
    if not np.isnan(separator[0]):
        assert mixture.mean[0, 0] < separator[0] < mixture.mean[1, 0]
        lower, upper = mixture.log_densities(separator)
        assert lower == pytest.approx(upper, rel=1e-6, abs=1e-6)


@given(st.lists(scores, max_size=5), st.randoms())
def test_a_fit_depends_on_neither_other_posts_nor_order(posts, random):
    pairs = [(value, number) for number, post in enumerate(posts) for value in post]
    random.shuffle(pairs)
    values, owners = np.array(pairs).reshape(-1, 2).T
    together = fit_mixtures(values, owners.astype(int), len(posts)).separators()
    np.testing.assert_array_equal(together, [fit(post).separators()[0] for post in posts])


@pytest.mark.parametrize("values", [[], [3], [3, 9], [5, 5, 5, 5]])
def test_too_few_or_identical_scores_give_no_separator(values):
    assert np.isnan(fit(values).separators()[0])


def test_densities_that_do_not_cross_give_no_separator():
    dominated = Mixtures(np.array([[0.95], [0.05]]), np.array([[4.0], [4.5]]), np.ones((2, 1)))
    assert np.isnan(dominated.separators()[0])


@pytest.mark.parametrize(("around", "upper_weight"), [(3, 0), (7, 1)])
def test_a_steadied_fit_recognises_a_thread_of_one_kind(around, upper_weight):
    points = np.arange(10.0)
    prior = Mixtures(np.full((2, 1), 0.5), np.array([[3.0], [7.0]]), np.ones((2, 1)))
    counts = 20 * np.exp(-((points - around) ** 2))[None]
    fitted = steadied_mixtures(points, counts, prior, strength=15)
    assert fitted.weight[1, 0] == pytest.approx(upper_weight, abs=0.05)
