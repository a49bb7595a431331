import pickle

import numpy as np
import pytest
from scipy import stats

from stochsim.models import CantileverBeam

BEAM = CantileverBeam()


def test_probability_and_gain_by_quadrature():
    z, weights = np.polynomial.hermite_e.hermegauss(100)
    pairs = np.stack(np.meshgrid(z, z), axis=-1).reshape(-1, 2)
    u = stats.norm.cdf(np.column_stack([np.zeros(len(pairs)), pairs]))
    weights = np.outer(weights, weights).ravel() / (2 * np.pi)
    values = BEAM.conditional_cdf(u, 5)
    p = weights @ values
    assert p == pytest.approx(0.906688, abs=5e-7)
    gain = p * (1 - p) / (weights @ (values - p) ** 2)
    assert gain == pytest.approx(2.23, abs=0.005)


def test_plain_estimator(sobol_agrees):
    def passes(beam):
        return sobol_agrees(
            lambda u: np.mean(beam(u) <= 5), 0.906688, known_to=1e-6, dim=3
        )

    assert passes(pickle.loads(pickle.dumps(BEAM)))
    assert not passes(CantileverBeam(thickness=2.005))


def test_ends_and_thresholds():
    u = [[0, 0, 0], [1, 1, 1], [0, 1, 1]]
    assert np.all((BEAM(u) > 0) & np.isfinite(BEAM(u)))
    cdf = BEAM.conditional_cdf(u, [-1, 0, 1e6])
    np.testing.assert_array_equal(cdf, [[0, 0, 1]] * 3)
    assert BEAM(np.empty((0, 3))).shape == (0,)


def test_refusals():
    with pytest.raises(ValueError, match=r"shape \(n, 3\)"):
        BEAM([0.5, 0.5, 0.5])
    with pytest.raises(ValueError, match="x must be finite"):
        BEAM.conditional_cdf([[0.5] * 3], np.nan)
    with pytest.raises(ValueError, match="must be positive"):
        CantileverBeam(width=0)
