"""The small moves: reverse a run, shift a run, swap two targets, or put off a visit.

Each changes the draft and returns the first and last place that it touched. It returns 0 for
the last, and changes nothing, if it would add more than `room` to the distance between visits.
"""

from planner.kernels.arrays import Ints
from planner.kernels.jit import inline, inner
from planner.kernels.rng import below, uniform
from planner.solvers.continuous.problem import SPEED, TOP_SPEED, Problem, apart
from planner.solvers.continuous.tour import (
    AGENT,
    ARRIVES,
    BREAK,
    LEAVES,
    WAITS,
    Tour,
    event_at,
    is_open_end,
)


@inline
def _link(problem: Problem, tour: Tour, before: int, after: int) -> float:
    if is_open_end(problem, tour, after):
        return 0.0
    return apart(event_at(tour, before, LEAVES), event_at(tour, after, ARRIVES))


@inner
def _reverse(order: Ints, low: int, high: int) -> None:
    for step in range((high - low + 1) // 2):
        order[low + step], order[high - step] = order[high - step], order[low + step]


@inner
def _put_off(problem: Problem, tour: Tour, draft: Tour, place: int, chance: Ints) -> bool:
    """The earliest visit may be a trap, and with a fast target it is seldom the best."""
    stop, agent = tour.order[place], int(tour.places[place, AGENT])
    first, last = problem.first[agent, stop], problem.first[agent, stop + 1]
    fast = problem.stops[stop, TOP_SPEED] > problem.agents[agent, SPEED]
    if first == last or not (fast or last - first > 1):
        return False
    span = first + below(chance, last - first)
    since = problem.spans[span, 0]
    if fast and uniform(chance) < 0.9:
        shift = (problem.spans[span, 1] - since) * 0.5 ** (14 * uniform(chance))
        since = tour.places[place, ARRIVES] + shift * (2 * uniform(chance) - 1)
    draft.since[stop] = min(since, problem.spans[last - 1, 1])
    return draft.since[stop] != tour.since[stop]  # type: ignore[no-any-return]


@inline
def small_move(
    problem: Problem, tour: Tour, draft: Tour, room: float, chance: Ints
) -> tuple[int, int]:
    """Make one move at random. `room` is a time."""
    inside, kind = len(tour.order) - 2, below(chance, 16)
    low = 1 + below(chance, inside)
    if kind == 0 or inside == 1:
        changed = tour.order[low] != BREAK and _put_off(problem, tour, draft, low, chance)
        return low, low if changed else 0
    high = low + 1 + int((inside - 1) * uniform(chance) ** 2 * uniform(chance) ** (kind & 1))
    if high > inside:
        return low, 0
    speed = problem.agents[int(tour.places[low, AGENT]), SPEED]
    room = (room + tour.places[low - 1, WAITS]) * speed
    room += _link(problem, tour, low - 1, low) + _link(problem, tour, high, high + 1)
    if kind < 8:
        if _link(problem, tour, low - 1, high) + _link(problem, tour, low, high + 1) > room:
            return low, 0
        if kind < 6:
            _reverse(draft.order, low, high)
        else:
            draft.order[low], draft.order[high] = draft.order[high], draft.order[low]
        return low, high
    # The run up to `middle` changes places with the run after it. Mostly, one of them is short.
    length = below(chance, min(high - low, 3) if kind < 14 else high - low)
    middle = low + length if kind & 2 else high - 1 - length
    room += _link(problem, tour, middle, middle + 1)
    flip = below(chance, 4)
    head, tail = (middle, low) if flip == 0 else (low, middle)
    other_head, other_tail = (high, middle + 1) if flip == 1 else (middle + 1, high)
    added = _link(problem, tour, low - 1, other_head) + _link(problem, tour, other_tail, head)
    if added + _link(problem, tour, tail, high + 1) > room:
        return low, 0
    if flip != 0:
        _reverse(draft.order, low, middle)
    if flip != 1:
        _reverse(draft.order, middle + 1, high)
    _reverse(draft.order, low, high)
    return low, high
