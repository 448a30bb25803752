"""Tuning numbers of GLNS."""

from typing import NamedTuple


class GlnsParameters(NamedTuple):
    """A move is one removal and insertion, and a trial is one cooling."""

    idle_trials: int = 4  # without a gain, before the search gives up
    moves_per_cluster: int = 80  # in one trial
    slice_work: int = 4000  # clusters times moves; some milliseconds
    hottest: float = 0.04  # temperatures are shares of the finish time, for a tour of ten clusters
    coldest: float = 0.003
    noises: tuple[float, ...] = (0.0, 0.25, 0.75, 1.5)  # on an insertion's cost
    reaction: float = 0.01  # how fast a heuristic's weight follows its success
    least_reward: float = 0.02  # for a move that gains nothing
    lateness_weight: float = 3.0
    travel_weight: float = 0.2  # finish times tie often on a grid; less travel leaves room to gain
    always_exact: int = 12  # clusters; a longer order gets its best points only if it is promising
    promising: float = 1.03  # times the finish to beat
    few_removed: int = 5  # clusters that a move may always remove
    removal_work: int = 20_000  # it removes more while their square times the tour's size is less


GLNS = GlnsParameters()
