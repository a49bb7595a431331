"""Draw from a proposal and read its density, in any dimension."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from stochsim._inputs import Floats
from stochsim._rng import UniformSource, uniforms
from stochsim.variates._laws import as_law, is_discrete


def draw_points(proposal: Any, n: int, rng: UniformSource) -> NDArray[Any]:
    """Return n points of the proposal, shaped (n,) or (n, dim)."""
    if hasattr(proposal, "ppf") or hasattr(proposal, "icdf"):
        return as_law(proposal, "proposal").ppf(uniforms(rng, (n,)))
    seed = (uniforms(rng, (4,)) * 2**32).astype(np.uint64)
    return proposal.rvs(size=n, random_state=np.random.default_rng(seed))


def log_density_at(law: Any, points: NDArray[Any], name: str) -> Floats:
    """Return the log of a law's density, or of its mass, at each point."""
    if hasattr(law, "ppf") or hasattr(law, "icdf"):
        law = as_law(law, name)
    return (law.logpmf if is_discrete(law) else law.logpdf)(points)
