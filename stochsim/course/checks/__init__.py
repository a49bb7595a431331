"""Tell a student whether an answer is right and, if not, what is off."""

from stochsim.course.checks._estimator import check_estimator
from stochsim.course.checks._sampler import check_sampler
from stochsim.course.checks._value import check_value
from stochsim.course.checks._verdict import Verdict

__all__ = ["Verdict", "check_estimator", "check_sampler", "check_value"]
