"""Tuning numbers of the search through discs."""

from typing import NamedTuple


class MoveParameters(NamedTuple):
    """One move of the annealing. A unit of work is one leg looked at, or one row copied."""

    most_strings: int = 3  # that one ruin removes
    longest_string: int = 6  # waypoints
    disc_seed_rate: float = 0.5  # of the ruins are round any disc, and the rest round a waypoint
    reorder_rate: float = 0.4  # of the ruins first reorder stretches, and then remove less
    two_opt_rate: float = 0.5  # of those reverse one stretch, and the rest swap two
    longest_after_reorder: int = 2
    blink_rate: float = 0.05  # of the legs are passed over by an insertion
    refits: int = 3  # each may uncover discs, which are then inserted
    first_hope: float = 1.5  # mean legs; a move that is further off than this gets no refit
    hope: float = 0.05  # and than this, no further one
    polish_refits: int = 8  # a polish refits the whole tour, at the end of a trial

    taut_iterations: int = 16  # of the primal-dual method, in one refit
    polish_iterations: int = 200
    shortest_leg: float = 0.3  # of its ends' mean range; a shorter one takes no smaller steps

    insertion_samples: int = 5  # poses weighed on each leg
    samples: int = 4  # poses of each waypoint in one pass of dynamic programming
    passes: int = 4  # in one refit
    polish_passes: int = 12
    shrink: float = 0.45  # of the samples' spread, from pass to pass
    tangent_rate: float = 0.75  # of the samples graze their disc
    outside_penalty: float = 100.0  # for each length by which a leg leaves the workspace

    move_work: int = 200  # whatever its size
    touch_work: int = 12  # a straight detour
    taut_work: int = 3  # one waypoint in one iteration
    dubins_work: int = 70  # one path


MOVES = MoveParameters()


class TrialParameters(NamedTuple):
    """A trial cools once. Temperatures are shares of a leg's mean length."""

    step_work: int = 2_000_000  # about 10 ms
    disc_work: int = 60_000  # the most for each disc, in one step
    tolerance: float = 1e-11  # of the workspace's size, by which a leg may miss a disc
    real_gain: float = 1e-4  # of the length; a smaller one does not put off stalling

    opening: tuple[float, float] = (0.1, 0.2)  # the first trial, which is quick
    exploring: tuple[float, float] = (0.6, 2.0)  # a trial draws from this, on a log scale
    refining: tuple[float, float] = (0.3, 1.0)  # from the best tour
    turning: float = 0.6  # times those with a turn radius, where more of the moves are poor
    cooling: float = 0.08  # the last temperature, as a share of the first
    pull: tuple[float, float] = (0.5, 1.0)  # of the way from a centre to its visit, for a new order
    most_inserted: int = 150  # waypoints; a longer tour always starts from Lin-Kernighan's order
    refine_rate: float = 0.3  # of the trials
    opening_steps: int = 16  # at most
    trial_growth: float = 1.5  # each trial is longer than the last by this factor
    last_trial_at: float = 0.8  # of the budget, at the latest; it refines for all that is left
    cooled_by: float = 0.96  # of the budget

    def ordering_steps(self, discs: int) -> int:
        """Return how long Lin-Kernighan orders the centres for a new tour."""
        return 1 + discs // 150

    def trial_steps(self, waypoints: int, turns: bool, trials: int) -> int:
        """Return the length of a trial, after so many."""
        size = waypoints * (3 if turns else 1)  # Dubins legs are slower to weigh
        steps = (1 + size / 8) * self.trial_growth ** min(trials, 100)
        return round(min(steps, 1 + size**2 / 40 if trials else self.opening_steps))

    def patience(self, discs: int) -> int:
        """Return how many trials without a real gain show that the search has stalled."""
        return 4 + 2 * discs


TRIALS = TrialParameters()
