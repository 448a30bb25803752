"""Tuning numbers of mending."""

from typing import NamedTuple


class MendingParameters(NamedTuple):
    """When a plan is mended, and how much of it is planned again."""

    fewest_targets: int = 25  # with fewer, a whole new plan is as quick, and better
    most_stretches: int = 8
    spans: tuple[int, ...] = (2, 6, 16)  # visits on each side of a fault, for one try after another
    most_visits: int = 64  # in a stretch
    visits_per_slice: int = 3  # of annealing, before a try is given up
    margin: float = 0.15  # of a stretch's extent: how far outside it obstacles still count
    instants: int = 16  # at which a window is looked at for the closest approach
    windows_tried: int = 3


MENDING = MendingParameters()
