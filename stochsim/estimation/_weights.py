"""Judge whether importance weights can be trusted."""

import math

import numpy as np

from stochsim._inputs import Floats

FEW = 20  # effective terms: too few for the central limit theorem
SHORTEST_TAIL = 20


def effective_size(weights: Floats) -> float:
    """Return the number of equal weights that would be as good."""
    return float(weights.sum() ** 2 / np.sum(weights**2))


def distrust(weights: Floats) -> str | None:
    """Give a reason to doubt a sum of these terms, the largest being 1."""
    size = effective_size(weights)
    if size < min(FEW, max(len(weights) / 10, 1.5)):
        return (
            f"a few terms carry nearly all the weight (effectively "
            f"{size:.0f} of {len(weights):,}), so the interval cannot be "
            "trusted. Use a better proposal, or a larger n."
        )
    if _has_heavy_tail(weights[weights > 0]):
        return (
            "the weights have a heavy tail: the variance may be infinite, "
            "and the interval too narrow. Use a proposal with heavier tails."
        )
    return None


def _has_heavy_tail(weights: Floats) -> bool:
    """Tell whether P[W > w] falls more slowly than 1 / w^2."""
    depth = int(min(len(weights) / 5, 3 * math.sqrt(len(weights))))
    if depth < SHORTEST_TAIL:
        return False
    logs = np.sort(np.log(np.partition(weights, -depth - 1)[-depth - 1 :]))

    def hill(m: int) -> float:
        """Estimate k in P[W > w] ~ w^(-1/k) from the m largest weights."""
        return float(logs[-m:].mean() - logs[-m - 1])

    # A power law shows the same k at any depth. Bounded weights may be
    # widely spread too, but they crowd together at the very top.
    k, k_at_top = hill(depth), hill(max(depth // 5, 5))
    noise = 0.5 / math.sqrt(depth)
    return k > 0.5 + noise and k_at_top > max(0.4, 0.6 * k)
