import pytest

from stochsim.generators import MiddleSquare


def test_the_worked_example():
    assert MiddleSquare(8653).random(3).tolist() == [0.8744, 0.4575, 0.9306]


@pytest.mark.parametrize("digits", [2, 4])
def test_every_state_against_slicing_the_square(digits):
    for seed in range(1, 10**digits):
        middle = str(seed**2).zfill(2 * digits)[digits // 2 :][:digits]
        rng = MiddleSquare(seed, digits=digits)
        assert rng.random() == float(f"0.{middle}")
        assert rng.state == int(middle)


def test_it_collapses():
    assert MiddleSquare(99).random(10)[-1] == 0
    cycle = MiddleSquare(2100).random(4)
    assert cycle.tolist() == [0.41, 0.81, 0.61, 0.21]


@pytest.mark.parametrize(
    ("seed", "digits", "name"),
    [(0, 4, "seed"), (10**4, 4, "seed"), (1, 3, "digits"), (1, 16, "digits")],
)
def test_bad_parameters_are_refused(seed, digits, name):
    with pytest.raises(ValueError, match=f"^{name} must"):
        MiddleSquare(seed, digits=digits)
