"""Tuning numbers of the bounds from limits. None bears on whether a bound holds."""

import math
from typing import NamedTuple


class Bisection(NamedTuple):
    """How finely the time of a visit is searched."""

    rounds: int
    buckets: int  # the most promising, which are cut in each round
    parts: int  # of each


class LimitParameters(NamedTuple):
    """What is examined, and how closely. Effort is in microseconds."""

    most_targets: int = 100  # that are examined one by one, for all agents together
    first_visit: Bisection = Bisection(rounds=5, buckets=4, parts=32)
    rough_trip: Bisection = Bisection(rounds=2, buckets=8, parts=32)
    close_trip: Bisection = Bisection(rounds=12, buckets=512, parts=4)
    close_trips: int = 2  # the longest of the rough ones
    round_effort: float = 400.0  # of a bisection
    bucket_effort: float = 0.7
    heading_step: float = math.radians(2)  # between the extreme headings that are tried

    longest_span: float = 0.95  # of a service, over which the target's motion is tested
    spans: int = 16  # each shorter than the last by a factor of sqrt(2)
    most_samples: int = 4000  # of each span, in one safe interval
    service_effort: float = 5000.0

    pocket_directions: int = 64
    pocket_depths: tuple[float, ...] = (1.0, 0.6, 0.3)  # turn radii
    overlay_effort: float = 150.0  # of cutting the free space, and 1 for each of its corners


LIMITS = LimitParameters()
