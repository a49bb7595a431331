"""Work that leaves a notebook as it was: testing its text, and timing."""

import contextlib
import functools
import os
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from stochsim.estimation import Estimate
from stochsim.generators import LCG, MiddleSquare, MRG32k3a

STRICT_VARIABLE = "STOCHSIM_STRICT"  # set wherever a false claim must fail
OTHER_VALUES = "The text was written for other values"
TEXT_DIFFERS = f"{OTHER_VALUES}: some of its numbers no longer apply."
RESULT_IS_OFF = f"{OTHER_VALUES}: with these, a result is unreliable."
_ADVICE = (
    "The notebook no longer bears out its text. If you changed a value on "
    "purpose, mend the text and this claim, or delete the cell."
)
_TIMED_SECONDS = 0.2  # long enough for any clock, a browser's included


@contextlib.contextmanager
def _rewinding(names: dict[str, Any]) -> Iterator[None]:
    """Put each generator that has a name back where it was, afterwards."""
    with contextlib.ExitStack() as undo:
        for value in list(names.values()):
            if isinstance(value, np.random.Generator):
                bits = value.bit_generator
                undo.callback(setattr, bits, "state", bits.state)
            elif isinstance(value, LCG | MiddleSquare | MRG32k3a):
                undo.callback(vars(value).update, dict(vars(value)))
        yield


@contextlib.contextmanager
def _judged(names: dict[str, Any], line: str) -> Iterator[None]:
    before, is_strict = dict(names), bool(os.environ.get(STRICT_VARIABLE))
    try:
        with _rewinding(names), warnings.catch_warnings():
            if not is_strict:
                warnings.simplefilter("ignore")
            yield
    except Exception as error:  # other values can break a claim in any way
        if is_strict:
            if _ADVICE not in getattr(error, "__notes__", ()):
                error.add_note(_ADVICE)
            raise
        print(line)
    finally:
        for name in names.keys() - before.keys():
            del names[name]
        names.update(before)


def claims(*, always: bool = False) -> contextlib.AbstractContextManager[None]:
    """Hold, in a ``with`` block, assertions of what a chapter's text says.

    If one is false, the build, ``stochsim refresh`` and the tests fail. A
    live notebook only prints a line, and goes on. Either way the block sets
    no name for later cells, and rewinds the generators that have names.

    Parameters
    ----------
    always : bool, optional
        These claims should survive a change of the chapter's constants, as
        that an estimate agrees with its exact value.

    Examples
    --------
    >>> WALL = 6
    >>> with claims():
    ...     assert WALL == 4
    The text was written for other values: some of its numbers no longer apply.
    """
    names = sys._getframe(1).f_globals
    return _judged(names, RESULT_IS_OFF if always else TEXT_DIFFERS)


def agrees(
    result: Estimate, exact: float, slack: float = 0, *, errors: float = 4
) -> bool:
    """Tell whether an estimate is as near to a value as chance allows.

    Parameters
    ----------
    result : Estimate
        Or any object with a ``mean`` and a ``standard_error``.
    exact : float
        The value that it estimates.
    slack : float, optional
        How far `exact` itself may be off, if it is rounded.
    errors : float, optional
        How many standard errors to allow. A normal estimate strays beyond
        four once in 16,000 runs.

    Examples
    --------
    >>> from stochsim import estimate
    >>> coins = estimate([0, 1] * 500)
    >>> agrees(coins, 0.52), agrees(coins, 0.6)
    (True, False)
    """
    allowed = errors * result.standard_error + slack
    return bool(abs(result.mean - exact) < allowed)


def seconds(
    job: Callable[..., object], /, *args: Any, **options: Any
) -> float:
    """Return the processor's time for one call of ``job(*args, **options)``.

    It calls the job again and again for a fifth of a second, and takes the
    mean. The number of calls varies, so the generators that have names in the
    notebook are rewound, and later results do not depend on the clock.

    Examples
    --------
    >>> seconds(sum, range(10)) < seconds(sum, range(100_000))
    True
    """
    call = functools.partial(job, *args, **options)
    with _rewinding(sys._getframe(1).f_globals):
        start, calls = time.process_time(), 0
        while (spent := time.process_time() - start) < _TIMED_SECONDS:
            call()
            calls += 1
    return spent / calls
