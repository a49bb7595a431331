"""The book's running examples."""

from stochsim.models._beam import CantileverBeam
from stochsim.models._inventory import Inventory
from stochsim.models._network import ActivityNetwork
from stochsim.models._walk import RuinWalk, WalkRuns

__all__ = [
    "ActivityNetwork",
    "CantileverBeam",
    "Inventory",
    "RuinWalk",
    "WalkRuns",
]
