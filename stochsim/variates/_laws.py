"""One set of names for SciPy's frozen laws, its newer ones and ours."""

from typing import Any

import numpy as np

_NEWER_NAMES = {
    "ppf": "icdf",
    "isf": "iccdf",
    "sf": "ccdf",
    "logsf": "logccdf",
}


class _Renamed:
    """A law of SciPy's newer kind, answering to the frozen kind's names."""

    def __init__(self, law: Any) -> None:
        self.law = law

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self.law, _NEWER_NAMES.get(name, name))


def as_law(law: Any, name: str = "law") -> Any:
    """Return a one-dimensional law that has ``cdf``, ``sf`` and ``ppf``."""
    if isinstance(law, type):
        raise TypeError(f"{name} is a class: make one, {law.__name__}(...)")
    if hasattr(law, "icdf") and not hasattr(law, "ppf"):
        law = _Renamed(law)
    if not hasattr(law, "ppf"):
        raise TypeError(
            f"{name} must be a law such as scipy.stats.norm(0, 1), not {law!r}"
        )
    ends = np.asarray(law.support()) if hasattr(law, "support") else None
    if ends is not None and ends.dtype.kind == "f" and np.isnan(ends).any():
        raise ValueError(f"{name} has invalid or NaN parameters: check them")
    return law


def is_discrete(law: Any) -> bool:
    """Tell whether a law from `as_law` has masses and no density."""
    if isinstance(law, _Renamed):
        # The newer kind has both pdf and pmf; a density's pmf is 0.
        return hasattr(law, "pmf") and bool(np.all(law.pmf(law.ppf(0.5)) > 0))
    return hasattr(law, "pmf")
