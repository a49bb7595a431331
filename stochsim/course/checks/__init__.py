"""Tell a student whether an answer is right and, if not, what is off."""

from stochsim.course.checks._estimator import check_estimator
from stochsim.course.checks._method import Method
from stochsim.course.checks._sampler import check_sampler
from stochsim.course.checks._value import check_value
from stochsim.course.checks._vectors import check_vectors
from stochsim.course.checks._verdict import Verdict

__all__ = [
    "Method",
    "Verdict",
    "check_estimator",
    "check_sampler",
    "check_value",
    "check_vectors",
]
