"""The small moves: postpone a visit, 2-opt, swap, Or-opt, and exchange two runs.

Each changes only the draft's `order` or `not_before`, between two positions, and says whether it
did. It declines if the links that it adds take longer than those that it removes plus `room`.
"""

import math
from itertools import accumulate

from planner.kernels.arrays import Ints
from planner.kernels.jit import inline, inner
from planner.kernels.rng import below, uniform
from planner.solvers.continuous.problem import AgentRecord, Problem
from planner.solvers.continuous.tours.parameters import MOVES
from planner.solvers.continuous.tours.schedule import ROUTE_END, Tour, is_open_end
from planner.solvers.continuous.vehicles.interface import travel_time
from planner.solvers.continuous.vehicles.state import State, load

# A draw picks the first move whose number is above it.
_POSTPONE, _TWO_OPT, _SWAP, _OR_OPT, _ALL_MOVES = accumulate(
    (MOVES.postpone, MOVES.two_opt, MOVES.swap, MOVES.or_opt, MOVES.exchange_runs)
)


@inline
def small_move(
    problem: Problem, tour: Tour, draft: Tour, room: float, rng: Ints
) -> tuple[bool, int, int]:
    """Try one move at random. Return whether it was made, and its first and last position."""
    inside, draw = len(tour.order) - 2, below(rng, _ALL_MOVES)
    low = 1 + below(rng, inside)
    if draw < _POSTPONE or inside == 1:
        return _postpone(problem, tour, draft, low, rng), low, low
    coins = below(rng, 4)  # two for the price of one draw
    very_near, backward = coins % 2, coins // 2
    high = low + 1 + int((inside - 1) * uniform(rng) ** 2 * uniform(rng) ** very_near)
    if high > inside:
        return False, low, high
    vehicle = problem.agents[tour.schedule[low].agent]
    room += tour.schedule[low - 1].later_waits
    room += _old_link(problem, tour, vehicle, low)
    room += _old_link(problem, tour, vehicle, high + 1)
    if draw < _SWAP:
        added = _link(problem, tour, vehicle, low - 1, high)
        made = added + _link(problem, tour, vehicle, low, high + 1) <= room
        if made and draw < _TWO_OPT:
            _reverse(draft.order, low, high)
        elif made:
            draft.order[low], draft.order[high] = draft.order[high], draft.order[low]
        return made, low, high
    length = below(rng, min(high - low, MOVES.longest_or_opt) if draw < _OR_OPT else high - low)
    cuts = (low, low + length if backward else high - 1 - length, high)
    return _exchange_runs(problem, tour, draft, vehicle, cuts, room, rng), low, high


@inline
def _link(problem: Problem, tour: Tour, vehicle: AgentRecord, before: int, after: int) -> float:
    """Estimate the travel between two positions, as if their visits stayed where they are."""
    if is_open_end(problem, tour, after):
        return 0.0
    start, goal = tour.schedule[before].departure, tour.schedule[after].arrival
    any_heading = State(start.time, start.x, start.y, math.nan, start.speed)  # the move changes it
    return travel_time(vehicle, any_heading, goal.x, goal.y)


@inline
def _old_link(problem: Problem, tour: Tour, vehicle: AgentRecord, position: int) -> float:
    """Return the travel to a position from the one before it."""
    if is_open_end(problem, tour, position):
        return 0.0
    goal = tour.schedule[position].arrival
    return travel_time(vehicle, load(tour.schedule[position - 1].departure), goal.x, goal.y)


@inner
def _reverse(order: Ints, low: int, high: int) -> None:
    for step in range((high - low + 1) // 2):
        order[low + step], order[high - step] = order[high - step], order[low + step]


@inner
def _postpone(problem: Problem, tour: Tour, draft: Tour, position: int, rng: Ints) -> bool:
    """The earliest visit may be a trap, and with a fast target it is seldom the best."""
    stop, timing = tour.order[position], tour.schedule[position]
    if stop == ROUTE_END:
        return False
    first, last = problem.first[timing.agent, stop], problem.first[timing.agent, stop + 1]
    fast = problem.stops[stop].top_speed > problem.agents[timing.agent].max_speed
    if first == last or not (fast or last - first > 1):
        return False
    interval = problem.intervals[first + below(rng, last - first)]
    time = interval.begin
    if fast and uniform(rng) < MOVES.fine_postpone:
        shift = (interval.end - time) * 0.5 ** (MOVES.postpone_octaves * uniform(rng))
        time = timing.arrival.time + shift * (2 * uniform(rng) - 1)
    draft.not_before[stop] = min(time, problem.intervals[last - 1].end)
    return draft.not_before[stop] != tour.not_before[stop]  # type: ignore[no-any-return]


@inline
def _exchange_runs(
    problem: Problem,
    tour: Tour,
    draft: Tour,
    vehicle: AgentRecord,
    cuts: tuple[int, int, int],
    room: float,
    rng: Ints,
) -> bool:
    """The run up to the middle cut changes places with the run after it. One may be reversed."""
    low, middle, high = cuts
    flip = below(rng, 4)  # 0 reverses the first run, 1 the second, and the others neither
    head, tail = (middle, low) if flip == 0 else (low, middle)
    other_head, other_tail = (high, middle + 1) if flip == 1 else (middle + 1, high)
    added = _link(problem, tour, vehicle, low - 1, other_head)
    added += _link(problem, tour, vehicle, other_tail, head)
    added += _link(problem, tour, vehicle, tail, high + 1)
    if added > room + _old_link(problem, tour, vehicle, middle + 1):
        return False
    if flip != 0:
        _reverse(draft.order, low, middle)
    if flip != 1:
        _reverse(draft.order, middle + 1, high)
    _reverse(draft.order, low, high)
    return True
