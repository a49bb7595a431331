"""Hold an estimator to its budget: more runs lower any variance."""

from collections.abc import Callable
from typing import Any

import numpy as np

from stochsim.course.checks._student import Slip
from stochsim.course.checks._verdict import rough
from stochsim.course.checks.exam import check_seed


def require_budget(
    run: Callable[[np.random.Generator], Any], n: int, max_draws: float
) -> None:
    """Raise a `Slip` if a run owns to, or draws for, more than n."""
    bits = np.random.PCG64(check_seed())
    spent = getattr(run(np.random.Generator(bits)), "n", None)
    drawn = _distance(np.random.PCG64(check_seed()), bits)
    if isinstance(spent, int) and spent > n:
        seen = f"rests its estimate on {spent:,} evaluations"
    elif drawn > max_draws * n:
        seen = (
            f"uses about {float(rough(drawn)):,.0f} uniforms, and this "
            f"problem allows {max_draws * n:,.0f}"
        )
    else:
        return
    raise Slip(
        f"Over budget: called with n = {n:,}, your function {seen}. Spend n "
        "evaluations in all, so that the gain comes from the method."
    )


def _distance(start: np.random.PCG64, end: np.random.PCG64) -> int:
    """Advance one generator to the other's state, and count the steps."""
    # The state follows an LCG modulo 2^128, so a jump of 2^k steps flips
    # bit k and keeps those below it.
    goal, steps = end.state["state"]["state"], 0
    for bit in range(128):
        if (start.state["state"]["state"] ^ goal) >> bit & 1:
            start.advance(1 << bit)
            steps += 1 << bit
    return steps
