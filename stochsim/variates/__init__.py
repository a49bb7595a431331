"""From uniforms to other laws: inversion, rejection and composition."""

from stochsim.variates._discrete import Discrete
from stochsim.variates._inversion import sample
from stochsim.variates._mixture import Mixture
from stochsim.variates._normals import box_muller, polar
from stochsim.variates._rejection import RejectionResult, rejection
from stochsim.variates._truncated import Truncated
from stochsim.variates._vectors import multivariate_normal

__all__ = [
    "Discrete",
    "Mixture",
    "RejectionResult",
    "Truncated",
    "box_muller",
    "multivariate_normal",
    "polar",
    "rejection",
    "sample",
]
