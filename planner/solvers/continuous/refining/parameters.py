"""The tuning numbers of the refinement.

Times and lengths are in the units of a `Frame`, in which a mean leg is 1 long and takes 1 to fly.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class RefiningParameters:
    """How finely a route is cut, how boldly it is moved, and when to stop."""

    step_work: int = 60_000  # rows of a program that one step may go through, at 0.2 us each

    # The mesh. Each pass cuts the best route so far anew, with this many times the knots.
    finenesses: tuple[float, ...] = (1.0, 2.0)
    knot_turn: float = 0.8  # radians from one knot to the next
    knot_speed_change: float = 0.6  # of the pace
    knot_length: float = 0.7
    knots_by_visit: float = 0.8  # for each factor e in the time from a visit, in turning times
    fewest_spans: int = 3  # of a leg or a service
    short_span: float = 0.03  # shorter ones are damped as if they were this long
    shortest_span: float = 1e-4

    # What is kept in hand, so that rounding breaks no rule.
    speed_margin: float = 2e-5  # of the top speed
    limit_margin: float = 2e-4  # of the acceleration and the turn radius
    clearance: float = 4.0  # length tolerances
    row_fill: float = 0.9  # of the turn or the change of velocity that one row may stand for
    tube: float = 0.4  # of the service tolerance: how far knots may stray from a moving target
    sag: float = 0.25  # of the service tolerance: how far the legs between them may stray further

    # The convex program of one move.
    penalty: float = 30.0  # the cost of breaking a rule by 1
    effort: float = 2e-3  # the weight of what keeps legs short and smooth if they have time
    damping: float = 0.3  # at first
    least_damping: float = 0.03
    easing: float = 0.67  # the factor on the damping after a stride
    stiffening: float = 30.0  # and after a round that fails
    most_damping: float = 100.0  # if moves fail even so, the pass ends
    anchoring: float = 0.1  # the damping of the whole route's shift, as a share of a span's
    reach: float = 0.4  # how far off obstacles are seen, and so how far a move may go
    stride_barriers: tuple[float, float] = (1e-2, 1e-5)  # the first and the last
    most_iterations: int = 40

    # A round is some strides towards an earlier finish, then moves that only restore the rules.
    strides: tuple[int, int] = (2, 6)  # at most, in the first round and in the later ones
    most_settlings: int = 8
    most_setbacks: int = 1  # settlings that do not halve the worst violation
    settling_damping: float = 10.0
    settling_reaches: tuple[float, float] = (0.01, 0.1)
    settling_barrier: float = 0.03  # at first, as a share of the worst violation
    last_barrier: float = 1e-11
    settled: float = 1e-8  # the worst violation that may be left
    nearly_settled: float = 1e-3  # if margins leave no room, the verifier judges what is left
    leeway: float = 0.2  # of the route's duration: how far an escort may shift in a pass
    most_rounds: int = 12  # of a pass
    least_gain: float = 1e-4  # of the route's duration: a stride that gains less ends the pass
