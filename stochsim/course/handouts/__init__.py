"""The course as files to hand out. Its interface is the stochsim command."""
