"""The names by which `chains` still knows the proposals."""

from typing import Any

from stochsim.variates.laws import Density
from stochsim.variates.support import missed


def draw_points(law: Any, n: int, rng: Any) -> Any:
    return Density(law, "proposal").draw(n, rng)


def log_density_at(law: Any, points: Any, name: str) -> Any:
    return Density(law, name).log(points)


def mass_beyond(log_f: Any, law: Any, seen: Any) -> str | None:
    def each(x: Any) -> Any:
        return [log_f(point[None])[0] for point in x]

    return missed(each, Density(law, "proposal"))
