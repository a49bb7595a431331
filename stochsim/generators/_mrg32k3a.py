"""L'Ecuyer's MRG32k3a, with streams and substreams."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from stochsim._inputs import Floats, as_integer, as_shape
from stochsim.generators._base import Generator
from stochsim.generators._blocks import BATCH, BLOCK, FEW
from stochsim.generators._mrg_arithmetic import (
    M1,
    M2,
    NORM,
    PERIOD,
    as_columns,
    fill,
    jumped,
    spaced,
)

#: Six times 12345: the state from which SSJ and RngStreams start.
STANDARD_SEED = (12345,) * 6

STREAM = 2**127
SUBSTREAM = 2**76


class _Recurrence(Generator):
    """The whole generator; `MRG32k3a` adds seeds, streams and speed."""

    _state: tuple[int, ...]

    def _step(self) -> float:
        x3, x2, x1, y3, y2, y1 = self._state  # x3 is three steps old
        x = (1403580 * x2 - 810728 * x3) % M1
        y = (527612 * y1 - 1370589 * y3) % M2
        self._state = (x2, x1, x, y2, y1, y)
        return ((x - y) % M1 or M1) * NORM  # z / (M1 + 1), with M1 for 0


class MRG32k3a(_Recurrence):
    """L'Ecuyer's combined multiple recursive generator, in streams.

    Its period, near 2**191, is cut into streams of 2**127 uniforms, and
    each of those into substreams of 2**76. From the same state it gives the
    numbers of R's "L'Ecuyer-CMRG" and of SSJ, bit for bit. A uniform is
    never 0 or 1.

    Parameters
    ----------
    seed : int, sequence of six ints or SeedSequence, default STANDARD_SEED
        Where stream 0 starts. Six integers are the state itself: three
        below 4294967087, not all 0, then three below 4294944443, not all 0.
        One integer, 0 or more, is spread over a state by NumPy's
        ``SeedSequence``; so 12345 is not the standard seed.
    stream : int, default 0
        Which stream to take, of nearly 2**64.
    substream : int, default 0
        Which of its 2**51 substreams to start in.

    Examples
    --------
    >>> from stochsim import MRG32k3a
    >>> MRG32k3a().random()
    0.12701112204657714
    >>> arrivals, services = MRG32k3a(stream=1), MRG32k3a(stream=2)
    >>> arrivals.random()
    0.7595818622487196
    """

    def __init__(
        self,
        seed: int | Sequence[int] | np.random.SeedSequence = STANDARD_SEED,
        *,
        stream: int = 0,
        substream: int = 0,
    ) -> None:
        stream = as_integer(stream, "stream", 0, PERIOD // STREAM - 1)
        substream = as_integer(
            substream, "substream", 0, STREAM // SUBSTREAM - 1
        )
        self._stream_start = jumped(_as_state(seed), stream * STREAM)
        self._enter(jumped(self._stream_start, substream * SUBSTREAM))

    def __repr__(self) -> str:
        return f"<MRG32k3a in state {self._state}>"

    @property
    def state(self) -> tuple[int, ...]:
        """The last three x, then the last three y, each oldest first."""
        return self._state

    def jump(self, k: int) -> None:
        """Skip k uniforms, in a time proportional to log k.

        As with drawing them, the current stream and substream stay what
        they were, however long the jump: the resets lead back to them.

        Parameters
        ----------
        k : int
            The number of steps, 0 or more.

        Examples
        --------
        >>> from stochsim import MRG32k3a
        >>> rng = MRG32k3a()
        >>> rng.jump(2**127)
        >>> rng.state == MRG32k3a(stream=1).state
        True
        """
        self._state = jumped(self._state, as_integer(k, "k", 0))

    def next_substream(self) -> None:
        """Go to the start of the next substream.

        Examples
        --------
        >>> from stochsim import MRG32k3a
        >>> rng = MRG32k3a()
        >>> used = rng.random(7)
        >>> rng.next_substream()
        >>> rng.state == MRG32k3a(substream=1).state
        True
        """
        self._enter(jumped(self._substream_start, SUBSTREAM))

    def reset_substream(self) -> None:
        """Go back to the start of the current substream.

        Examples
        --------
        >>> from stochsim import MRG32k3a
        >>> rng = MRG32k3a(substream=3)
        >>> first = rng.random()
        >>> rng.reset_substream()
        >>> rng.random() == first
        True
        """
        self._enter(self._substream_start)

    def reset_stream(self) -> None:
        """Go back to the start of the stream, which is its substream 0.

        Examples
        --------
        >>> from stochsim import MRG32k3a
        >>> rng = MRG32k3a(stream=5, substream=3)
        >>> rng.reset_stream()
        >>> rng.state == MRG32k3a(stream=5).state
        True
        """
        self._enter(self._stream_start)

    def random_substreams(self, count: int, length: int) -> Floats:
        """Return the first uniforms of successive substreams, one to a row.

        If the current substream is number j, row i is the start of number
        j + i. Row 0 therefore repeats whatever was already drawn from
        substream j: call ``next_substream`` first if that is not wanted.

        Afterwards the generator stands at the start of substream j + count,
        now the current one, so a second call gives the rows that follow.

        Parameters
        ----------
        count : int
            The number of substreams; with 0, the generator does not move.
        length : int
            How many uniforms to take from each; at most 10**9 in all.

        Returns
        -------
        numpy.ndarray
            Of shape ``(count, length)``.

        Examples
        --------
        >>> from stochsim import MRG32k3a
        >>> rng = MRG32k3a()
        >>> rng.random_substreams(2, 365)[:, 0]
        array([0.12701112, 0.07939899])
        >>> rng.state == MRG32k3a(substream=2).state
        True
        """
        count = as_integer(count, "count", 0)
        length = as_integer(length, "length", 0)
        as_shape((count, length), "(count, length)")
        u = _rows(self._substream_start, count, length)
        if count:
            self._enter(jumped(self._substream_start, count * SUBSTREAM))
        return u

    def _enter(self, start: tuple[int, ...]) -> None:
        self._state = self._substream_start = start

    def _draw(self, n: int) -> Floats:
        if n < FEW:
            return super()._draw(n)
        u = _rows(self._state, 1, n)[0]
        self._state = jumped(self._state, n)
        return u


def _rows(state: tuple[int, ...], count: int, length: int) -> Floats:
    """Return count rows of uniforms that start a substream's length apart."""
    if count * length == 0:
        return np.empty((count, length))
    # Cut a row into equal blocks; the last may run a little past its end.
    blocks = -(-length // BLOCK)
    width = -(-length // blocks)
    u = np.empty((count, blocks * width))
    for i in range(0, count, BATCH):
        batch = u[i : i + BATCH]
        first = as_columns(jumped(state, i * SUBSTREAM))
        starts = spaced(spaced(first, len(batch), SUBSTREAM), blocks, width)
        fill(batch.reshape(-1, width), starts)
    return u[:, :length]


def _as_state(seed: Any) -> tuple[int, ...]:
    """Return the six integers that a seed stands for."""
    if not isinstance(seed, np.random.SeedSequence) and not np.ndim(seed):
        seed = np.random.SeedSequence(as_integer(seed, "seed", 0))
    moduli = (M1,) * 3 + (M2,) * 3
    if isinstance(seed, np.random.SeedSequence):
        words = seed.generate_state(6, np.uint64).tolist()
        return tuple(
            1 + word % (m - 1) for word, m in zip(words, moduli, strict=True)
        )
    if len(seed) != 6:
        raise ValueError(
            f"seed must be one integer or six, not {len(seed)} of them"
        )
    state = tuple(
        as_integer(value, f"seed[{i}]", 0, moduli[i] - 1)
        for i, value in enumerate(seed)
    )
    if not (any(state[:3]) and any(state[3:])):
        raise ValueError(
            f"seed {state} has a triple of zeros, which would stay zero for "
            "ever: change one of them, or give a single integer"
        )
    return state
