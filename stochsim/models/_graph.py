"""Longest paths in an acyclic graph, for many sets of lengths at once."""

import functools
import graphlib
from collections.abc import Hashable, Sequence
from typing import TypeAlias

import numpy as np

from stochsim._inputs import Floats

Arc: TypeAlias = tuple[Hashable, Hashable]


def sorted_nodes(arcs: Sequence[Arc]) -> tuple[Hashable, ...]:
    """Order the nodes so that every arc goes forward, or refuse a cycle."""
    sorter: graphlib.TopologicalSorter[Hashable] = graphlib.TopologicalSorter()
    for tail, head in arcs:
        sorter.add(head, tail)
    try:
        return tuple(sorter.static_order())
    except graphlib.CycleError as error:
        cycle = " -> ".join(map(str, error.args[1]))
        raise ValueError(
            f"arcs has the cycle {cycle}: remove or turn one of its arcs"
        ) from None


class Sweep:
    """A pass over the arcs, from the sources to the sinks.

    Arrays have a row for each arc or node, and a column for each run.
    """

    def __init__(self, links: list[tuple[int, int, int]]) -> None:
        self.links = links  # (arc, tail, head), each after those before it
        tails, heads = {a for _, a, _ in links}, {b for _, _, b in links}
        self.sources, self.sinks = sorted(tails - heads), sorted(heads - tails)

    def backward(self) -> "Sweep":
        return Sweep([(j, b, a) for j, a, b in reversed(self.links)])

    def _reach(self, y: Floats | list[Floats]) -> dict[int, Floats]:
        time = dict.fromkeys(self.sources, np.zeros(len(y[0])))
        for j, a, b in self.links:
            end = time[a] + y[j]
            time[b] = np.maximum(time[b], end, out=end) if b in time else end
        return time

    def times(self, y: Floats) -> Floats:
        """The length of the longest path from a source to each node."""
        time = self._reach(y)
        return np.array([time[node] for node in sorted(time)])

    def longest(self, y: Floats | list[Floats]) -> Floats:
        time = self._reach(y)
        return functools.reduce(np.maximum, [time[i] for i in self.sinks])

    def trace(self, y: Floats, time: Floats, weight: Floats) -> Floats:
        """Carry each node's weight back along its longest path.

        Returns the weight that crosses each arc; `weight` is used up.
        """
        crossing = np.empty_like(y)
        for j, a, b in reversed(self.links):
            crossing[j] = weight[b] * (time[a] + y[j] == time[b])
            weight[b] -= crossing[j]  # so that a tie counts once
            weight[a] += crossing[j]
        return crossing

    def critical(self, y: Floats) -> Floats:
        """1 for the arcs of a longest path, and 0 for the others."""
        time = self.times(y)
        last = np.take(self.sinks, time[self.sinks].argmax(axis=0))
        weight = np.zeros_like(time)
        weight[last, np.arange(len(last))] = 1
        return self.trace(y, time, weight)
