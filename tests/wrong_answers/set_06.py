from wrong_answers import wrong


@wrong("6.1", "parabola", says="length")
def one_batch_of_darts(size, rng):
    x, u = rng.random((2, size))
    return x[u <= x**2]
