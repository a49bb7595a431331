"""Estimators, each of which returns a number together with its error."""

from stochsim.estimation._antithetic import antithetic
from stochsim.estimation._compare import compare
from stochsim.estimation._controls import control_variates
from stochsim.estimation._estimate import Estimate
from stochsim.estimation._finite_difference import finite_difference
from stochsim.estimation._importance import (
    importance_sampling,
    self_normalized,
)
from stochsim.estimation._monte_carlo import monte_carlo
from stochsim.estimation._quasi import quasi_monte_carlo
from stochsim.estimation._stratified import stratified
from stochsim.estimation._tally import estimate

__all__ = [
    "Estimate",
    "antithetic",
    "compare",
    "control_variates",
    "estimate",
    "finite_difference",
    "importance_sampling",
    "monte_carlo",
    "quasi_monte_carlo",
    "self_normalized",
    "stratified",
]
