"""Judge whether importance weights can be trusted."""

import numpy as np

from stochsim._inputs import Floats
from stochsim.estimation._doubts import heavy_tail
from stochsim.estimation._tally import Tally

FEW = 20  # effective terms: too few for the central limit theorem


def effective_size(weights: Floats) -> float:
    """Return the number of equal weights that would be as good."""
    w = weights / weights.max()  # safe to square
    return float(w.sum() ** 2 / np.sum(w**2))


def distrust(weights: Floats, what: str = "weights") -> str | None:
    """Give a reason to doubt a sum of these terms, which are not negative."""
    size = effective_size(weights)
    if size < min(FEW, max(len(weights) / 10, 1.5)):
        return (
            f"a few terms carry nearly all the weight (effectively "
            f"{size:.0f} of {len(weights):,}), so the interval cannot be "
            "trusted. Use a better proposal, or a larger n."
        )
    tally = Tally.of(weights[weights > 0])
    z, cure = tally.scores(), "a proposal with heavier tails"
    return heavy_tail(z, tally.n, what, cure)
