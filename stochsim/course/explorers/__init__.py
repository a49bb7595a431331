"""Figures with controls: widgets with a kernel, frames without one."""

from stochsim.course.explorers._controls import Choice, Slider
from stochsim.course.explorers._explorer import (
    Explorer,
    assert_unchanged,
    explorer,
)

__all__ = ["Choice", "Explorer", "Slider", "assert_unchanged", "explorer"]
