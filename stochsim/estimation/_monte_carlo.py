"""The plain Monte Carlo estimator."""

from concurrent.futures import Executor
from functools import partial

from stochsim._inputs import evaluate
from stochsim._rng import RngLike, UniformSource, uniforms
from stochsim.estimation._estimate import Estimate
from stochsim.estimation._executors import run_tasks
from stochsim.estimation._pieces import Checked, Model, Shapes, as_sizes
from stochsim.estimation._tally import Tally


def simulate(f: Checked, rng: UniformSource, pieces: Shapes) -> Tally:
    """Tally X = f(U), a piece at a time, here or in a worker."""
    tally = Tally()  # the number of runs so far, their mean and their spread
    for rows, dim in pieces:
        x = f(uniforms(rng, (rows, dim)))
        tally = tally.add(x)
    return tally


def monte_carlo(
    f: Model,
    dim: int,
    n: int,
    *,
    rng: RngLike = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Estimate:
    """Estimate the mean of ``f(U)``, for U uniform on the unit cube.

    The rows of ``rng.random((n, dim))`` go through `f` in pieces of a few
    megabytes, so memory does not grow with `n`, and Ctrl-C stops the run.

    Parameters
    ----------
    f : callable
        Maps uniforms of shape ``(k, dim)`` to ``k`` finite values, one
        for each row, whatever ``k`` is.
    dim : int
        The number of uniforms in one evaluation, at most 10**7.
    n : int
        The number of evaluations, from 2 to 10**12, with ``n * dim`` at
        most 10**13.
    rng : seed or generator, optional
        The source of uniforms; fresh entropy by default.
    executor : concurrent.futures.Executor, optional
        Workers for the pieces: a pool of threads or processes, or Dask's
        ``client.get_executor()``. The result has the same digits as the
        serial run, for any number of workers. An error in a worker is
        raised here, and the pieces still waiting are cancelled.
    progress : bool, optional
        Whether to show a progress bar.

    Returns
    -------
    Estimate
        The mean of the `n` values, with the warnings of `estimate`.

    Notes
    -----
    With a seed or a generator that can jump ahead (NumPy's PCG64 and
    PCG64DXSM, `LCG`, `MRG32k3a`), workers draw their own uniforms, and up
    to 256 tasks of 1 to 8 pieces are under way at a time. Any other
    generator is run here and its uniforms are sent out, 16 pieces at a
    time, which pays only if `f` is slow.

    A process pool can run only functions that its workers can import.
    For a lambda, or a function defined in a notebook, use Dask.

    Examples
    --------
    >>> from stochsim import monte_carlo
    >>> def in_disc(u):
    ...     return 4 * (u[:, 0] ** 2 + u[:, 1] ** 2 < 1)
    >>> monte_carlo(in_disc, 2, 10**5, rng=1)
    3.145 ± 0.010 (95% confidence, n = 100,000)
    >>> from concurrent.futures import ThreadPoolExecutor
    >>> with ThreadPoolExecutor(2) as pool:
    ...     monte_carlo(in_disc, 2, 10**5, rng=1, executor=pool)
    3.145 ± 0.010 (95% confidence, n = 100,000)
    """
    dim, n = as_sizes(dim, n, 2)
    work = partial(simulate, partial(evaluate, f, name="f"))
    return run_tasks(work, dim, n, rng, executor, progress).estimate()
