"""Tuning numbers of the Lin-Kernighan search."""

from typing import NamedTuple


class TspParameters(NamedTuple):
    """A unit of work is one move weighed."""

    neighbours: int = 6  # that a node may be joined to
    chain_length: int = 8  # moves
    kick_walk: int = 25  # steps between neighbours from one cut of a kick to the next
    idle_kicks_per_node: int = 3  # before a fresh start
    idle_starts: int = 12  # before the search has stalled
    tolerance: float = 1e-11  # of the points' extent
    step_work: int = 400_000  # about 10 ms
    node_work: int = 5000  # the most for each node, in one step
    swaps_per_work: int = 8
    pairs_per_step: int = 2_000_000  # while neighbours are listed


TSP = TspParameters()
