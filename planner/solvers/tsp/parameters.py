"""Tuning numbers of the searches over fixed targets."""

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


class MinMaxParameters(NamedTuple):
    """The fleet's search. A unit of work is one place weighed for an insertion."""

    neighbours: int = 14  # of a target, beside which it may be inserted
    depots_tried: int = 6  # agents whose first and last legs an insertion also weighs
    most_strings: int = 4  # that one ruin removes
    longest_string: int = 6  # targets
    blink_odds: int = 50  # an insertion passes over one neighbour in so many
    removal_work: int = 8

    two_opt_share: float = 0.35  # of the work goes to 2-opt and 2-opt*
    two_opt_neighbours: int = 8  # beside which those may cut
    two_opt_work: int = 10
    batch_work: int = 20_000  # at one temperature and level, plus one for each node
    nodes_per_work: int = 2  # that are numbered or copied
    step_work: int = 400_000  # about 10 ms
    pairs_per_step: int = 500_000  # while neighbours are listed

    time_weight: float = 0.02  # of every route's time, so that early finishers are short too
    tie_break: float = 1e-6  # the weight of the total time between equal makespans
    tolerance: float = 1e-11  # of the makespan; a smaller gain is rounding

    # Temperatures are shares of a leg's mean time. A trial draws from each range, on a log scale.
    least_travel: float = 0.01  # of the total time is taken to be travel, for that mean
    exploring: tuple[float, float] = (1.5, 5.0)  # hot enough to share the targets out anew
    refining: tuple[float, float] = (0.3, 1.0)  # from the best routes
    coldest: float = 0.07  # before the quench
    polishing: float = 0.005  # so cold that even the early finishers only get shorter
    quench: float = 0.08  # the last share of a trial, in which the temperature falls to nothing
    softness: tuple[float, float] = (8.0, 60.0)  # the width, in temperatures
    widest: tuple[float, float] = (0.01, 0.1)  # and at most, in makespans
    refine_rate: float = 0.3  # of the trials
    trial_growth: float = 1.1  # each trial is longer than the last by this factor
    last_trial_at: float = 0.75  # of the budget, at the latest; it refines for all that is left
    cooled_by: float = 0.96  # of the budget

    def first_steps(self, targets: int) -> int:
        """Return the length of the first trial, and of one that polishes."""
        return 1 + targets // 300

    def trial_steps(self, targets: int, trials: int) -> int:
        """Return the length of a later trial, after so many."""
        first, most = 1 + max(targets / 40, targets**2 / 16_000), 1 + targets**2 / 2000
        return round(min(first * self.trial_growth ** min(trials, 100), most))

    def patience(self, targets: int) -> int:
        """Return how many trials without a better makespan show that the search has stalled."""
        return 8 + targets


MIN_MAX = MinMaxParameters()
