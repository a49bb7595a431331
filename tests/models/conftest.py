import numpy as np
import pytest
from scipy.stats import qmc


@pytest.fixture(scope="session")
def agrees():
    """Compare the mean of independent values with a known answer.

    The margin is `errors` standard errors, plus what is unknown of the
    answer. With 4.5 and many values, the false-alarm rate is 7e-6.
    """

    def check(values, known, *, known_to=0.0, errors=4.5):
        values = np.asarray(values, dtype=float)
        error = values.std(axis=0, ddof=1) / np.sqrt(len(values))
        gap = np.abs(values.mean(axis=0) - known)
        return bool(np.all(gap <= errors * error + known_to))

    return check


@pytest.fixture(scope="session")
def sobol_agrees(agrees):
    """The same for f's means on 16 scrambled sets of Sobol' points.

    At 6 standard errors, Student's law gives a false-alarm rate of 2e-5.
    """
    sets = [qmc.Sobol(13, rng=seed).random_base2(15) for seed in range(16)]

    def check(f, known, *, known_to, dim=13):
        means = [f(u[:, :dim]) for u in sets]
        return agrees(means, known, known_to=known_to, errors=6)

    return check
