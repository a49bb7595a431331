"""What the notebooks use: explorers, figures and exercise checks."""

from stochsim.course import style
from stochsim.course.asides import agrees, claims, seconds
from stochsim.course.checks import (
    Method,
    Verdict,
    check_estimator,
    check_sampler,
    check_value,
    check_vectors,
)
from stochsim.course.diagrams import draw_network
from stochsim.course.explorers import Choice, Explorer, Slider, explorer
from stochsim.course.figures import show
from stochsim.course.style import use_style

__all__ = [
    "Choice",
    "Explorer",
    "Method",
    "Slider",
    "Verdict",
    "agrees",
    "check_estimator",
    "check_sampler",
    "check_value",
    "check_vectors",
    "claims",
    "draw_network",
    "explorer",
    "seconds",
    "show",
    "style",
    "use_style",
]
