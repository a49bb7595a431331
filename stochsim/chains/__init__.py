"""Finite Markov chains, Markov chain Monte Carlo and its diagnostics."""

from stochsim.chains._diagnostics import autocorrelation, ess, rhat
from stochsim.chains._finite import MarkovChain
from stochsim.chains._gibbs import gibbs
from stochsim.chains._metropolis import metropolis_hastings
from stochsim.chains._moves import Independence, RandomWalk
from stochsim.chains._result import ChainResult

__all__ = [
    "ChainResult",
    "Independence",
    "MarkovChain",
    "RandomWalk",
    "autocorrelation",
    "ess",
    "gibbs",
    "metropolis_hastings",
    "rhat",
]
