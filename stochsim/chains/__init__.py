"""Finite Markov chains, Markov chain Monte Carlo and its diagnostics."""

from stochsim.chains._finite import MarkovChain

__all__ = ["MarkovChain"]
