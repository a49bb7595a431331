import numpy as np
import pytest
from scipy import stats


@pytest.fixture
def follows():
    """The distribution test that every sampler must pass.

    Kolmogorov-Smirnov on F(X), with X spread uniformly over each jump of F
    so that it is exact for discrete laws too. False alarms: 1e-5 a call.
    """

    def test(draws, law):
        u = law.cdf(draws)
        if hasattr(law, "pmf"):
            u -= law.pmf(draws) * np.random.default_rng(0).random(len(draws))
        return stats.kstest(u, "uniform").pvalue > 1e-5

    return test


@pytest.fixture
def cycling():
    """Make a generator that repeats the given uniforms for ever."""

    class Cycling:
        def __init__(self, values):
            self.values, self.used = np.asarray(values, dtype=float), 0

        def random(self, size):
            self.used += size
            places = np.arange(self.used - size, self.used)
            return self.values.take(places, mode="wrap")

    return Cycling
