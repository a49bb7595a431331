import numpy as np

from wrong_answers import wrong


@wrong("9.7", "fix", says="no sample standard deviation")
def the_error_of_a_mean(n, rng):
    flashes = 2 + rng.standard_cauchy(n)
    return np.median(flashes), flashes.std() / np.sqrt(n)


@wrong("9.7", "fix", says="not the mean")
def the_mean_for_the_median(n, rng):
    return np.mean(2 + rng.standard_cauchy(n)), np.pi / 2 / np.sqrt(n)


@wrong("9.7", "fix", says="no 1.96")
def the_margin_for_the_error(n, rng):
    return np.median(2 + rng.standard_cauchy(n)), 3.08 / np.sqrt(n)
