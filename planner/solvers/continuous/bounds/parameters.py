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


class CloseEnoughParameters(NamedTuple):
    """The branch and bound over orders of discs."""

    trial_effort: float = 2e5  # after which it goes on at once only if its bound is the best
    most_effort: float = 4e6
    batch: int = 96  # nodes that are tuned side by side
    steps: int = 80  # of that tuning
    gain: float = 1.0  # of a direction in one step, for each length of its leg
    shortest_leg: float = 0.3  # of the mean; a shorter one counts as this long for that gain
    least_miss: float = 1e-5  # of the bound; a route that comes so near to a disc touches it
    most_repeats: int = 6  # of the tuning, for a route that touches every disc


class ObstructedParameters(NamedTuple):
    """The bound in which obstacles count, and its guide."""

    # Each stage has a level of raster, and a leg shares a sweep that began so many steps sooner.
    stages: tuple[tuple[int, float], ...] = ((0, 4), (0, 1), (1, 0.5), (2, 0.5), (3, 0.5))
    most_paired: int = 16  # fixed stops, all of whose pairs are timed at the outset
    sweep_bytes: int = 40_000_000  # of those that can be resumed
    words_per_effort: float = 1200
    corners_per_effort: float = 150
    call_effort: float = 100  # of Python, round one call to a kernel
    raster_effort: float = 10_000
    round_effort: float = 1000  # of listing a tour's legs, and tabulating the findings
    guide_effort: float = 5e6  # in all
    guide_share: float = 0.5  # of a round
    guide_steps: float = 1.0  # what a leg took is expected of one that starts so many steps sooner
    guide_gain: float = 2e-3  # of the finish; less is left to finer rasters
    guide_repeats: int = 5  # of one order, after which it gives up
    observations_kept: int = 200  # that are yet to be taken in


BOUNDS, HELD_KARP, OBSTRUCTED = BoundParameters(), HeldKarpParameters(), ObstructedParameters()
CLOSE_ENOUGH = CloseEnoughParameters()
