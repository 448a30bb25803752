"""Tuning numbers of the bounds. None bears on whether a bound holds. Effort is in microseconds."""

from typing import NamedTuple


class BoundParameters(NamedTuple):
    """What the exact searches take on."""

    round_effort: float = 30_000.0  # as long as a worker's round, so that neither waits
    least_refining_effort: float = 8_000.0  # spent on a search of only some of the targets
    slice_effort: float = 4_000.0  # of one call to a kernel
    refining_effort: float = 1e6  # for timing fast targets more closely, in each search
    most_effort: float = 1.5e6  # of one search
    most_labels: int = 300_000
    untabled_share: float = 0.2  # of both limits, for more targets than a table of deadlines holds

    few_targets: int = 12  # whose search takes about a round
    most_tabled: int = 20  # targets; the table of deadlines then takes 40 MiB
    most_in_full: int = 500  # targets; with narrow windows, the search of all of them ends
    least_buckets: int = 64  # of time, in that table
    most_buckets: int = 2048
    sets_per_bucket: int = 16
    sets_at_once: int = 1 << 14
    urgent_targets: int = 4  # without that table, a new label must be seen to reach so many

    retries: int = 2  # with an earlier deadline, after a search that grew too large
    detour_factor: float = 1.03  # what obstacles usually add to a tour
    stale_factor: float = 0.98  # a search restarts when the best plan beats its deadline by this
    first_cuts: int = 4  # slots in a fast target's safe interval
    finer_cuts: int = 6  # and in a slot that a relaxed tour uses

    most_barriers: int = 1000
    most_corners: int = 64  # convex ones, of a barrier
    most_points: int = 256  # of an obstacle that becomes one
    barrier_chords: int = 4  # to a quarter circle, where a radius rounds a corner
    fastest_barrier: float = 0.999  # of the agent's speed


class HeldKarpParameters(NamedTuple):
    """The subgradient ascent."""

    pairs_at_once: int = 1_000_000  # of targets, in one call to the kernel
    all_pairs: int = 400_000_000  # in all rounds
    fewest_rounds: int = 30
    most_rounds: int = 600
    first_step: float = 2.0
    last_step: float = 0.01
    momentum: float = 0.5
    most_gain: float = 1.4  # multipliers seldom lengthen the first tree more than this
    aim: float = 1.08  # times the longest tree so far


BOUNDS, HELD_KARP = BoundParameters(), HeldKarpParameters()
