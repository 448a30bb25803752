"""The large move: take some targets out of a tour, and put each back where it costs least."""

import math

import numpy as np

from planner.kernels.arrays import Ints
from planner.kernels.jit import inner
from planner.kernels.rng import below, uniform
from planner.solvers.continuous.delays import Delays, expected_delay
from planner.solvers.continuous.problem import SPEED, Problem, apart, departure, place_of
from planner.solvers.continuous.tour import (
    AGENT,
    ARRIVES,
    BREAK,
    CHANGED,
    LATE,
    LATEST,
    LEAVES,
    SOURCE,
    TRAVEL,
    WAIT,
    WAITS,
    Prices,
    Tour,
    event_at,
    is_open_end,
    last_finish,
    look_ahead,
    move_place,
    push_cost,
    reach,
    time_places,
)

MOST_REMOVED = 15
EXACT_PLACES = 4  # after a change, while more changes follow
_REMOVED = -2
_BLINK = 0.03  # the chance of passing a place over
_DETOUR_SHARE = 0.3  # a push that a wait absorbs still uses up room


@inner
def _sore_place(tour: Tour, generator: Ints) -> int:
    """Choose any place; or now and then a late one, or one after the last wait."""
    inside, kind = len(tour.order) - 2, below(generator, 6)
    chosen = 1 + below(generator, inside)
    for step in range(inside if kind == 0 else 0):
        place = 1 + (chosen + step) % inside
        if tour.places[place, LATE] > 0:
            return max(place - below(generator, 2) * below(generator, 30), 1)
    for place in range(inside, 0 if kind <= 1 else inside, -1):
        if tour.places[place, WAIT] > 1e-3 * tour.places[place, TRAVEL]:
            return place + below(generator, 2) * below(generator, inside + 1 - place)
    return chosen


@inner
def take_out(tour: Tour, removed: Ints, generator: Ints) -> tuple[int, int]:
    """Remove a few runs of targets that lie near each other. Return how many, and the first gap."""
    order, size, count = tour.order, len(tour.order), 0
    seed = centre = _sore_place(tour, generator)
    longest, draws = 1 + below(generator, 7), 1 + below(generator, 2 + size // 4)
    for _ in range(1 + below(generator, 4)):
        length = 1 + below(generator, longest)
        begin = max(centre - below(generator, length), 1)
        for place in range(begin, min(begin + length, size - 1)):
            if order[place] >= 0 and count < MOST_REMOVED:
                removed[count], order[place] = order[place], _REMOVED
                count += 1
        nearest = math.inf
        for _ in range(draws):
            place = 1 + below(generator, size - 2)
            distance = apart(event_at(tour, seed, ARRIVES), event_at(tour, place, ARRIVES))
            if order[place] >= 0 and distance < nearest:
                centre, nearest = place, distance
    kept, first_gap = 0, size - 1
    for place in range(size):
        if order[place] == _REMOVED:
            first_gap, tour.places[place + 1, TRAVEL] = min(first_gap, place), CHANGED
        else:
            move_place(tour, place, kept)
            kept += 1
    for index in range(1, count):
        other = below(generator, index + 1)
        removed[index], removed[other] = removed[other], removed[index]
    return count, first_gap


@inner
def _best_place(
    problem: Problem, delays: Delays, tour: Tour, size: int, stop: int, prices: Prices, chance: Ints
) -> int:
    """Return the place before which a stop fits best, taking the later visits to stay put."""
    places, last = tour.places, last_finish(tour)
    best_place, best = size - 1, math.inf
    share, offset = (prices.travel + _DETOUR_SHARE) / len(tour.finishes), below(chance, size - 1)
    far_from = far_until = 0.0  # between these times the agent is too far away
    for step in range(size - 1):
        place = 1 + (step + offset if step + offset < size - 1 else step + offset - size + 1)
        if far_from <= places[place - 1, LEAVES] and places[place, ARRIVES] < far_until:
            continue
        agent, start = int(places[place - 1, AGENT]), event_at(tour, place - 1, LEAVES)
        pace, after = 1 / problem.agents[agent, SPEED], event_at(tour, place, ARRIVES)
        onward = 0.0 if is_open_end(problem, tour, place) else pace
        near = place_of(problem, stop, (start[0] + after[0]) / 2)
        detour = apart(start, near) * pace + apart(near, after) * onward - places[place, TRAVEL]
        excess, far_from = 0.7 * detour - best / share, after[0]
        far_until = after[0] + excess / 2 if tour.order[place] != BREAK else 0.0
        if excess > 0 or uniform(chance) < _BLINK:
            continue
        delay = expected_delay(
            problem, delays, agent, int(places[place - 1, SOURCE]), stop, start[0]
        )
        delayed = (start[0] + delay, start[1], start[2])
        visit, _, late = reach(problem, agent, stop, delayed, 0.0, 0.0)
        leaves = departure(problem, stop, visit)
        travel = apart(leaves, after) * onward
        if tour.order[place] != BREAK:
            travel += expected_delay(problem, delays, agent, stop, tour.order[place], leaves[0])
        detour = apart(start, visit) * pace + delay + travel - places[place, TRAVEL]
        push = max(leaves[0] + travel - after[0] - places[place, WAITS], 0.0)
        late += max(leaves[0] + travel - places[place, LATEST], 0.0)
        cost = push_cost(tour, agent, push, last) + share * detour + prices.lateness * late
        if cost < best:
            best_place, best = place, cost
    return best_place


@inner
def put_in(
    problem: Problem, delays: Delays, tour: Tour, size: int, stop: int, prices: Prices, chance: Ints
) -> int:
    """Insert a stop into a timed tour of `size` places, and return where. Far places are rough."""
    look_ahead(tour, size)
    chosen = _best_place(problem, delays, tour, size, stop, prices, chance)
    for place in range(size, chosen, -1):
        move_place(tour, place - 1, place)
    tour.order[chosen], tour.since[stop] = stop, 0.0
    time_places(problem, delays, tour, chosen, size + 1, prices, np.int64(EXACT_PLACES))  # type: ignore[arg-type]
    return chosen
