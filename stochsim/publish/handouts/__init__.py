"""The course as plain notebooks, with all that a student needs to run them."""

from stochsim.publish.handouts._editions import Editor
from stochsim.publish.handouts._folder import installation_files, write_handout
from stochsim.publish.handouts._wheel import student_wheel, wheel_name

__all__ = [
    "Editor",
    "installation_files",
    "student_wheel",
    "wheel_name",
    "write_handout",
]
