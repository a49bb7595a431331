"""What makes editions of a course. Its interface is the stochsim command."""
