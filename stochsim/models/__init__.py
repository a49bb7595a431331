"""The book's running examples."""

from stochsim.models._beam import CantileverBeam
from stochsim.models._network import ActivityNetwork

__all__ = ["ActivityNetwork", "CantileverBeam"]
