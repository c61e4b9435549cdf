import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special, stats

from leslie.fishery.bag_limit import kept_share
from leslie.fishery.fishing import Fishing
from leslie.fishery.size_limits import legal_share


@pytest.mark.parametrize("dispersion", [None, 0.47])
@pytest.mark.parametrize("limit", [1, 2, 6, 30])
def test_the_kept_share_is_that_of_simulated_trips(limit, dispersion):
    draw, mean = np.random.default_rng(1), 0.8 * limit
    skill = 1 if dispersion is None else draw.gamma(dispersion, 1 / dispersion, 400_000)
    catches = draw.poisson(mean * skill, 400_000)
    simulated = np.minimum(catches, limit).sum() / catches.sum()
    assert kept_share(mean, limit, dispersion) == pytest.approx(simulated, abs=0.003)


@pytest.mark.parametrize("limit", [1, 7, 25, 26, 400])
def test_the_kept_share_is_exact_for_tiny_and_huge_catches(limit):
    rates = np.geomspace(1e-14, 1e40, 200)
    exact = stats.poisson.sf(np.arange(limit)[:, None], rates).sum(axis=0) / rates
    np.testing.assert_allclose(kept_share(rates, limit), exact, rtol=1e-11)
    assert kept_share(0.0, limit) == pytest.approx(1, abs=1e-14)


@settings(max_examples=150)
@given(
    fish=st.floats(-2, 6),
    rate=st.floats(0.01, 10),
    limit=st.sampled_from([1, 2, 7, 15, 100]),
    release=st.floats(0, 1),
    dispersion=st.none() | st.floats(0.1, 20),
)
def test_the_bag_limit_is_solved_to_a_billionth(fish, rate, limit, release, dispersion):
    def imbalance(kept):
        total = 0.1 + rate * (kept + release * (1 - kept))
        return (
            min(kept_share(10**fish * rate * special.exprel(-total), limit, dispersion), 1) - kept
        )

    fishing = Fishing(rate, 1.0, release, trips=1.0, bag_limit=limit, dispersion=dispersion)
    solved = fishing.kept(np.full((1, 1, 1), 10**fish), 0.1)
    exact = optimize.brentq(imbalance, 0, 1, xtol=1e-20, rtol=1e-14)
    np.testing.assert_allclose(solved, exact, rtol=1e-9)


def test_the_legal_share_and_its_mean_length_are_those_of_simulated_fish():
    draw = np.random.default_rng(2)
    lengths = draw.uniform(380, 460, 400_000) + draw.normal(0, 0.1 * 420, 400_000)
    legal = ((lengths > 350) & (lengths < 400)) | (lengths > 480)
    share, length = legal_share([(350, 400), (480, None)], 380, 460, 0.1)
    assert share == pytest.approx(legal.mean(), abs=0.003)
    assert length == pytest.approx(lengths[legal].mean(), abs=0.6)


def test_with_no_spread_fish_are_legal_once_they_have_grown_past_the_limit():
    assert legal_share([(440, None)], 380, 460, 0.0) == pytest.approx((0.25, 450))
