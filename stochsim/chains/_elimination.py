"""Solve a chain's linear equations by removing its states one at a time.

This is the algorithm of Grassmann, Taksar and Heyman. It never subtracts,
so a probability of 1e-17 keeps its digits and nothing turns negative.
"""

import numpy as np

from stochsim._inputs import Floats


def eliminate(P: Floats, keep: int) -> tuple[Floats, Floats]:
    """Remove the states from the last down, until ``keep`` are left.

    Watch the chain only while it is in 0, ..., n. Then ``leave[n]`` is the
    chance that it leaves n, ``A[n, :n]`` says where it goes if it does, and
    ``A[:n, n]`` holds the chances of stepping to n.
    """
    A, leave = P.copy(), np.ones(len(P))
    for n in range(len(P) - 1, keep - 1, -1):
        leave[n] = A[n, :n].sum()  # 1 - A[n, n], without subtracting
        A[n, :n] /= leave[n]
        # A step from i to n becomes a step to wherever n leads.
        i = np.flatnonzero(A[:n, n])
        A[i, :n] += np.outer(A[i, n], A[n, :n])
    return A, leave


def stationary_law(P: Floats) -> Floats:
    """Return the solution of pi P = pi for an irreducible P."""
    A, leave = _checked(P, keep=1)
    pi = np.ones(len(P))
    for n in range(1, len(P)):
        # The flow into n equals the flow out of it, pi[n] * leave[n].
        pi[n] = pi[:n] @ A[:n, n]
        pi[:n] *= leave[n]
        pi[: n + 1] /= pi[: n + 1].sum()
    return pi


def absorption(Q: Floats, win: Floats, lose: Floats) -> Floats:
    """Return the chances of winning, from states among which Q moves."""
    P = np.eye(len(Q) + 2)
    P[2:] = np.column_stack([lose, win, Q])
    A, _ = _checked(P, keep=2)
    h = np.zeros(len(P))
    h[1] = 1
    for n in range(2, len(P)):
        h[n] = A[n, :n] @ h[:n]
    return np.minimum(h[2:], 1)


def _checked(P: Floats, keep: int) -> tuple[Floats, Floats]:
    with np.errstate(invalid="ignore"):
        A, leave = eliminate(P, keep)
    if not leave.all():
        raise ValueError(
            "P links some states by chances below 1e-308, too small to "
            "compute with: set its tiniest entries to 0"
        )
    return A, leave
