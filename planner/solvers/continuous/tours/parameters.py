"""Tuning numbers of the tour search."""

from typing import NamedTuple


class MoveParameters(NamedTuple):
    """The small moves, and ruin and recreate."""

    # How often each small move is drawn, relative to the others.
    postpone: int = 1
    two_opt: int = 5
    swap: int = 2
    or_opt: int = 6
    exchange_runs: int = 2
    longest_or_opt: int = 3  # targets
    fine_postpone: float = 0.9  # the chance that a fast target's visit stays in its interval
    postpone_octaves: int = 14  # its shift is from the interval's length down to so many halvings
    shift_kept: float = 0.5  # a later start may cost less than the shift, as targets move
    give_up_factor: float = 2.0  # timing stops once violations cost so many times what may be won

    most_removed: int = 15  # targets, by one ruin
    most_strings: int = 4
    longest_string: int = 7
    positions_per_draw: int = 4  # a next string starts at the nearest of up to so many draws
    focus_odds: int = 6  # one ruin in so many starts at a late visit, and one after the last wait
    late_lookback: int = 30  # positions before a late visit at which it may start instead
    least_wait: float = 1e-3  # of a leg's travel; a shorter one is no wait
    blink_rate: float = 0.03  # the chance that an insertion passes a position over
    detour_weight: float = 0.3  # a push that a wait absorbs still uses up room
    detour_trust: float = 0.7  # the share of a guessed detour that can rule a position out
    exact_positions: int = 4  # timed in full after a change, while more changes follow


class AnnealingParameters(NamedTuple):
    """One worker's search. A unit of work is one position timed."""

    long_tour: int = 64  # positions; on longer ones ruin and recreate does most of the good
    long_tour_ratio: int = 6  # its work there, against that of the small moves
    long_gap_legs: float = 4.0  # there, safe intervals further apart are separate windows
    rough_margin: float = 1 / 8  # of that gap: how much too costly a roughly timed tour may be
    round_work: int = 100_000  # about 10 ms
    slice_work: int = 12_000  # at one temperature
    positions_per_work: int = 8  # that are only scanned
    ruin_work: int = 10
    insertion_work: int = 8  # on top of its scan

    # Temperatures are shares of a leg's mean time.
    first_temperature: float = 0.1  # of the first trial, which mostly polishes
    hottest: float = 1.0  # at the start of a later trial
    hottest_targets: int = 40  # with more, it falls with the root of their number
    hot_spread: float = 0.15  # a trial's own is down to this share of that
    coldest: float = 0.02
    cooled_by: float = 0.97  # the share of the limit at which every trial has ended
    shortest_cooling: float = 0.01  # of the limit, for a trial that begins after that
    shortest_leg_time: float = 1e-6  # of the horizon, as the scale of temperatures
    trial_growth: float = 1.4  # each trial is longer than the last by this factor
    restart_rate: float = 0.5  # the chance that a trial starts from the best tour

    travel_penalty: float = 0.3  # where waits set the finish, less travel still makes room to gain
    most_travel_factor: float = 1.5  # a trial's own is from this multiple of it
    travel_spread: float = 0.2  # down to this share of that
    skip_penalty: float = 3.0  # horizons
    lateness_penalty: float = 3.0  # at first
    lateness_growth: float = 1.2  # after a slice that ends late
    lateness_decay: float = 0.9  # and after one that does not
    least_lateness_penalty: float = 0.5
    most_lateness_penalty: float = 2.0  # when hot
    cold_lateness_penalty: float = 20.0  # on top of that when cold

    # Each is how many legs a deadline that is earlier by a whole tour is worth to a greedy tour.
    urgencies: tuple[float, ...] = (1.0, 0.0, 0.5, 1.5, 2.0, 0.25, 0.75, 1.25, 3.0, 5.0)
    greedy_pairs: int = 2_000_000  # of targets; more urgencies are tried while this lasts
    stuck_growth: int = 6  # each finer sweep waits for so many times more rounds with no tour
    coarse_rounds: int = 12  # and for so many after a new order is suggested
    fewest_for_tsp: int = 12  # targets; annealing is as quick below this
    fewest_for_discs: int = 2  # and for the search through discs

    def first_trial_slices(self, targets: int) -> int:
        """Return the length of the first trial."""
        return 4 + targets // 4 + targets**2 // 400

    def most_trial_slices(self, targets: int) -> int:
        """Return the length of the longest trial."""
        return 4 + targets**2 // 8

    def patience(self, targets: int) -> int:
        """Return how many rounds without progress show that there is nothing left to try."""
        return 16 + targets**3 // 30

    def stuck_rounds(self, targets: int) -> int:
        """Return how many rounds with no tour call for a first sweep."""
        return 4 + targets**2 // 40

    def tsp_rounds(self, targets: int) -> int:
        """Return how long Lin-Kernighan, which knows no obstacles, may work among them."""
        return 4 + targets // 20


class EvaluationParameters(NamedTuple):
    """Evaluating tours among the obstacles, and learning the delays that they cause."""

    slice_work: int = 100_000  # of leg searches, between checkpoints
    known_legs: int = 1 << 15  # arrivals that are remembered; a power of 2
    known_waypoints: int = 1 << 14  # of their paths
    observations_kept: int = 200
    route_nudges: int = 6000  # for smoothing, shared among a route's legs
    least_nudges: int = 60  # for each waypoint
    most_nudges: int = 3000
    obstructed_share: float = 0.02  # of legs; if the corner search fails more, slow ones are swept
    swept_thrift: int = 4  # a tour that took sweeps gets so many times fewer
    smoothing_loss: float = 1e-7  # of the finish; a smoothed route may be later by so much
    delays_per_pair: int = 100  # of stops
    most_delays: int = 60_000
    slots_per_leg: float = 2.0  # a delay is kept for a slot of time
    shortest_leg: float = 1 / 500  # of the diagonal, when the slot's length is chosen
    static_slots: float = 12.0  # that a detour round static obstacles is kept for
    fade: float = 0.25  # of a delay, for each unit of time from when it was seen
    missed_slots: float = 0.25  # added to a delay that misses its safe interval
    caution: float = 1.5  # a long tour's allowance for each leg, against the mean delay
    allowance_slots: float = 3.0  # with an allowance, only longer delays are learnt
    allowance_stretch: float = 16.0  # and slots are this much longer

    def nudges(self, legs: int) -> int:
        """Return how many each waypoint of a route gets when it is smoothed."""
        return max(self.least_nudges, min(self.route_nudges // legs, self.most_nudges))


class SteeredParameters(NamedTuple):
    """Choosing and evaluating tours whose schedule is only an estimate."""

    spreads: tuple[float, ...] = (0.6, 0.5, 0.3, 0.15)  # of each pass's samples round the last's
    margins: tuple[float, ...] = (0.05, 0.025, 0.01)  # past the best finish, for another pass
    least_gain: float = 1e-3  # of the finish; a pass that gains less is the last
    most_failures: int = 6  # of legs in a first pass, each followed by reordering
    work_per_stop: int = 100_000  # after so much, its next failure ends it
    patience_legs: float = 3.0  # a leg is given up once it is so many legs' time behind schedule
    failure_slots: float = 8.0  # the delay that is expected of a leg that has failed
    long_gap_legs: float = 2.0  # while it is steered, a visit keeps to its side of a longer gap
    revision_work: int = 100  # of annealing the rest of a tour, for each of its positions
    position_work: int = 5  # that of timing one position, in the units of a leg search
    revisions: int = 4  # times that, while it is late
    revision_temperature: float = 0.1  # of a leg's mean time
    lateness_penalty: float = 10.0
    work_ratio: float = 6.0  # of evaluations, against that of the annealing
    estimate_margin: float = 0.03  # by which a tour's estimate may be later than the best tour's
    runner_up_margin: float = 0.03  # and by which one may finish later, to be refined all the same
    most_runners_up: int = 20
    forget_rate: float = 0.4  # the chance that a trial begins with no delays known
    repeat_rate: float = (
        0.25  # the chance that the best tour is steered again, with no other to try
    )
    # A leg that has not been steered is allowed up to so many usual delays; each trial draws anew.
    most_allowance: float = 1.5
    most_allowance_when_stuck: float = 3.0
    patience: int = 4  # times that of a search whose schedule is exact

    def legs_at_a_time(self, stops: int) -> int:
        """Return how many legs are steered before the rest of a tour is timed again."""
        return 6 + stops // 40


MOVES, ANNEALING, EVALUATION = MoveParameters(), AnnealingParameters(), EvaluationParameters()
STEERED = SteeredParameters()
