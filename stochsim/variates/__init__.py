"""From uniforms to other laws: inversion, rejection and composition."""

from stochsim.variates._discrete import Discrete
from stochsim.variates._inversion import sample
from stochsim.variates._truncated import Truncated

__all__ = ["Discrete", "Truncated", "sample"]
