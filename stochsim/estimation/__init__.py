"""Estimators, each of which returns a number together with its error."""

from stochsim.estimation._estimate import Estimate
from stochsim.estimation._tally import estimate

__all__ = ["Estimate", "estimate"]
