"""Stochastic simulation, from uniforms to Markov chain Monte Carlo.

Every sampler takes its randomness from ``rng.random(size)`` alone, and every
estimator returns its error with its answer. What the notebooks need for
figures, explorers and exercises is apart, in ``stochsim.course``.
"""

from importlib import metadata as _metadata

from stochsim.chains import (
    ChainResult,
    Independence,
    MarkovChain,
    RandomWalk,
    autocorrelation,
    ess,
    gibbs,
    metropolis_hastings,
    rhat,
)
from stochsim.estimation import (
    Estimate,
    antithetic,
    compare,
    control_variates,
    estimate,
    finite_difference,
    importance_sampling,
    monte_carlo,
    quasi_monte_carlo,
    self_normalized,
    stratified,
)
from stochsim.generators import (
    LCG,
    STANDARD_SEED,
    MiddleSquare,
    MRG32k3a,
    UniformityResult,
    chi_square,
    kolmogorov_smirnov,
    serial_chi_square,
)
from stochsim.models import (
    ActivityNetwork,
    CantileverBeam,
    Inventory,
    RuinWalk,
    WalkRuns,
)
from stochsim.variates import (
    Discrete,
    Mixture,
    RejectionResult,
    Truncated,
    box_muller,
    multivariate_normal,
    polar,
    rejection,
    sample,
)

try:
    __version__ = _metadata.version("stochsim")
except _metadata.PackageNotFoundError:  # a bare folder on the path
    __version__ = "0+unknown"

__all__ = [
    "ActivityNetwork",
    "CantileverBeam",
    "ChainResult",
    "Discrete",
    "Estimate",
    "Independence",
    "Inventory",
    "LCG",
    "MRG32k3a",
    "MarkovChain",
    "MiddleSquare",
    "Mixture",
    "RandomWalk",
    "RejectionResult",
    "RuinWalk",
    "STANDARD_SEED",
    "Truncated",
    "UniformityResult",
    "WalkRuns",
    "antithetic",
    "autocorrelation",
    "box_muller",
    "chi_square",
    "compare",
    "control_variates",
    "ess",
    "estimate",
    "finite_difference",
    "gibbs",
    "importance_sampling",
    "kolmogorov_smirnov",
    "metropolis_hastings",
    "monte_carlo",
    "multivariate_normal",
    "polar",
    "quasi_monte_carlo",
    "rejection",
    "rhat",
    "sample",
    "self_normalized",
    "serial_chi_square",
    "stratified",
]
