"""Simulated annealing over tours, with large and small moves."""

import math
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import inline, inner, kernel
from planner.kernels.rng import new_generator, uniform
from planner.solvers.continuous.delays import Delays
from planner.solvers.continuous.moves import small_move
from planner.solvers.continuous.problem import Problem
from planner.solvers.continuous.rebuild import EXACT_PLACES, MOST_REMOVED, put_in, take_out
from planner.solvers.continuous.tour import (
    AGENT,
    BREAK,
    LATE,
    LEAVES,
    TRAVEL,
    WAITS,
    Prices,
    Tour,
    copy_places,
    finish_cost,
    last_finish,
    look_ahead,
    new_tour,
    time_place,
    time_places,
)

TIE_BREAK = 1e-6  # the weight of travel between tours that finish together
LONG_TOUR = 64  # places; on longer ones the large moves do most of the good
_SHIFT_KEPT = 0.5  # a later start may cost less than the shift, as targets move


class Annealing(NamedTuple):
    """One search. Between moves the draft is a copy of the tour."""

    tour: Tour
    draft: Tour
    best_order: Ints  # of the last slice
    best_since: Floats
    removed: Ints
    chance: Ints


def new_annealing(problem: Problem, seeds: tuple[int, ...]) -> Annealing:
    """Return a search whose tour holds no target yet."""
    tour, removed = new_tour(problem), np.zeros(MOST_REMOVED, np.int64)
    best = tour.order.copy(), tour.since.copy()
    return Annealing(tour, new_tour(problem), *best, removed, new_generator(*seeds))


@kernel
def extend(
    problem: Problem, delays: Delays, state: Annealing, size: int, stops: Ints, prices: Prices
) -> None:
    """Insert `stops` into a tour that has `size` places so far."""
    low = size - size
    for index in range(len(stops)):
        time_places(problem, delays, state.tour, low, size + index, prices, size + index)
        low = put_in(problem, delays, state.tour, size + index, stops[index], prices, state.chance)
    time_places(problem, delays, state.tour, low, size + len(stops), prices, size + len(stops))


@inner
def _try_large(
    problem: Problem, delays: Delays, state: Annealing, prices: Prices, allowed: float
) -> tuple[bool, int]:
    """Make a large move if the tour then costs less than `allowed`. Also return the work."""
    tour, draft, size = state.tour, state.draft, len(state.tour.order)
    count, low = take_out(draft, state.removed, state.chance)
    time_places(problem, delays, draft, low, size - count, prices, np.int64(EXACT_PLACES))  # type: ignore[arg-type]
    for index in range(count):
        stop = state.removed[index]
        low = min(
            low, put_in(problem, delays, draft, size - count + index, stop, prices, state.chance)
        )
    accepted, work = True, count * (8 + size // 8)
    for exact in range(2):  # the rough timing rules out most tours cheaply
        if exact and accepted:
            time_places(problem, delays, draft, low, size, prices, size)
            work += size - low
        if accepted and (exact or size > LONG_TOUR):
            late, travel = look_ahead(draft, size)
            cost = finish_cost(draft) + prices.travel * travel + prices.lateness * late
            accepted = cost < allowed + (0.0 if exact else prices.long_gap / 8)
    if accepted:
        copy_places(draft, tour, low, size)
    else:
        copy_places(tour, draft, low, size)
    return accepted, work + 10


@inline
def _try_small(
    problem: Problem, delays: Delays, state: Annealing, prices: Prices, rise: float, late: float
) -> tuple[bool, int]:
    """Make a small move if it costs less than `rise`, given that the tour is `late` by so much."""
    tour, draft = state.tour, state.draft
    hope = rise + prices.lateness * late  # the move might cure all of the lateness
    low, high = small_move(
        problem, tour, draft, hope * len(tour.finishes) / _SHIFT_KEPT, state.chance
    )
    if high == 0:
        return False, 1
    old, new, alone = tour.places, draft.places, len(tour.finishes) == 1
    extra, new_late, place = 0.0, 0.0, low
    while place < len(tour.order):
        time_place(problem, delays, draft, place, prices)
        new_late += prices.lateness * new[place, LATE]
        extra += prices.lateness * (new[place, LATE] - old[place, LATE])
        extra += prices.travel * (new[place, TRAVEL] - old[place, TRAVEL])
        shift, place = new[place, LEAVES] - old[place, LEAVES], place + 1
        rejoined = place > high + 1 and new[place - 1, AGENT] == old[place - 1, AGENT]
        if rejoined and shift == 0 and not prices.leave_out:
            break
        pushed = _SHIFT_KEPT * shift - old[place - 1, WAITS]
        if new_late > 2 * hope or (rejoined and alone and pushed > 0 and extra + pushed > hope):
            extra = math.inf
            break
    end = max(place, high + 1)
    accepted = extra + finish_cost(draft) - finish_cost(tour) < rise
    if accepted and low == high:
        # A visit that is put off for no gain would only be in the way later.
        stop = tour.order[low]
        sooner = draft.since[stop] < tour.since[stop]
        accepted = sooner or draft.finishes[0] != tour.finishes[0] or extra != 0 or not alone
    if accepted:
        copy_places(draft, tour, low, end)
    else:
        copy_places(tour, draft, low, end)
    return accepted, 2 + place - low


@inline
def _keep(state: Annealing) -> None:
    for place in range(len(state.best_order)):
        stop = state.best_order[place] = state.tour.order[place]
        if stop != BREAK:
            state.best_since[stop] = state.tour.since[stop]


@kernel
def anneal(
    problem: Problem, delays: Delays, state: Annealing, prices: Prices, heat: float, work: int
) -> tuple[float, float, float]:
    """Time about `work` places. Return the best lateness and score, and the last lateness."""
    tour, size = state.tour, len(state.tour.order)
    time_places(problem, delays, tour, size - size, size, prices, size)
    copy_places(tour, state.draft, size - size, size)
    best, changed, large, small, late, travel = (math.inf, math.inf), True, 0, 0, 0.0, 0.0
    while True:
        if changed:
            late, travel = look_ahead(tour, size)
            score = (late, last_finish(tour) + TIE_BREAK * travel)
            small += size >> 3
            if score < best:
                best = score
                _keep(state)
        if large + small >= work or size <= 2:
            return best[0], best[1], late
        rise = -heat * math.log(1 - uniform(state.chance))
        if large < small * (6 if size > LONG_TOUR else 1):
            cost = finish_cost(tour) + prices.travel * travel + prices.lateness * late
            changed, spent = _try_large(problem, delays, state, prices, cost + rise)
            large += spent
        else:
            changed, spent = _try_small(problem, delays, state, prices, rise, late)
            small += spent
