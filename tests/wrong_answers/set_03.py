from stochsim import MRG32k3a
from wrong_answers import wrong


@wrong("3.4", "lcg_jump", says="increment is left out")
def the_multiplier_alone(a, c, m, x, j):
    return pow(a, j, m) * x % m


@wrong("3.4", "lcg_jump", says="do not simply add up")
def increments_added_up(a, c, m, x, j):
    return (pow(a, j, m) * x + j * c) % m


def one_run(source):
    total, count = 0, 0
    while total <= 1:
        total, count = total + source.random(), count + 1
    return count


@wrong("3.5", "counts", says="one substream")
def no_move_between_runs(first, last):
    source = MRG32k3a(stream=7, substream=first)
    return [one_run(source) for _ in range(first, last)]


@wrong("3.5", "counts", says="runs 0 to 11")
def from_the_start(first, last):
    runs = range(last - first)
    return [one_run(MRG32k3a(stream=7, substream=i)) for i in runs]


@wrong("3.5", "counts", says="past 1 too")
def without_the_last_uniform(first, last):
    runs = range(first, last)
    return [one_run(MRG32k3a(stream=7, substream=i)) - 1 for i in runs]
