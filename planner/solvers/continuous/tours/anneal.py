"""Simulated annealing over tours, by small moves and by ruin and recreate."""

import math
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import inline, inner, kernel, non_literal
from planner.kernels.rng import new_generator, uniform
from planner.solvers.continuous.objective import (
    Totals,
    compiled_rank,
    finish_cost,
    penalty,
    search_cost,
)
from planner.solvers.continuous.problem import Problem
from planner.solvers.continuous.tours.delays import Delays
from planner.solvers.continuous.tours.moves import small_move
from planner.solvers.continuous.tours.parameters import ANNEALING, MOVES
from planner.solvers.continuous.tours.ruin_recreate import insert, ruin
from planner.solvers.continuous.tours.schedule import (
    ROUTE_END,
    Rules,
    Tour,
    begin_route,
    copy_positions,
    look_ahead,
    new_tour,
    time_position,
    time_positions,
)
from planner.solvers.continuous.vehicles.state import is_same


class Annealing(NamedTuple):
    """One search. Between moves the draft is a copy of the tour."""

    tour: Tour
    draft: Tour
    best_order: Ints  # of the last call of `anneal`
    best_not_before: Floats
    removed: Ints
    rng: Ints


def new_annealing(problem: Problem, seeds: tuple[int, ...]) -> Annealing:
    """Return a search whose tour holds no target yet."""
    tour, removed = new_tour(problem), np.zeros(MOVES.most_removed, np.int64)
    best = tour.order.copy(), tour.not_before.copy()
    return Annealing(tour, new_tour(problem), *best, removed, new_generator(*seeds))


@kernel
def extend(
    problem: Problem, delays: Delays, state: Annealing, size: int, stops: Ints, rules: Rules
) -> None:
    """Time a tour that has `size` positions so far, and insert `stops` into it."""
    tour, low = state.tour, non_literal(0)
    begin_route(problem, tour.schedule[0], low)
    for index in range(len(stops)):
        time_positions(problem, delays, tour, low, size + index, rules, size + index)
        low = insert(problem, delays, tour, size + index, stops[index], rules, state.rng)
    time_positions(problem, delays, tour, low, size + len(stops), rules, size + len(stops))


@kernel
def anneal(
    problem: Problem, delays: Delays, state: Annealing, rules: Rules, temperature: float, work: int
) -> tuple[Totals, Totals]:
    """Work on a tour that `extend` has made whole. Return the best one's totals and the last's."""
    tour, size = state.tour, len(state.tour.order)
    time_positions(problem, delays, tour, non_literal(0), size, rules, size)
    copy_positions(tour, state.draft, non_literal(0), size)
    best = totals = Totals(math.inf, math.inf, math.inf, math.inf)
    changed, large_work, small_work = True, 0, 0
    while True:
        if changed:
            totals = look_ahead(tour, size)
            small_work += size // ANNEALING.positions_per_work
            if compiled_rank(totals) < compiled_rank(best):
                best = totals
                _keep_as_best(state)
        if large_work + small_work >= work or size <= 2:
            return best, totals
        rise = -temperature * math.log(1 - uniform(state.rng))
        if large_work < small_work * (
            ANNEALING.long_tour_ratio if size > ANNEALING.long_tour else 1
        ):
            allowed = search_cost(tour.finishes, totals, rules.penalties) + rise
            changed, spent = _try_ruin_recreate(problem, delays, state, rules, allowed)
            large_work += spent
        else:
            changed, spent = _try_small_move(problem, delays, state, rules, rise, totals)
            small_work += spent


@inline
def _keep_as_best(state: Annealing) -> None:
    for position in range(len(state.best_order)):
        stop = state.best_order[position] = state.tour.order[position]
        if stop != ROUTE_END:
            state.best_not_before[stop] = state.tour.not_before[stop]


@inner
def _try_ruin_recreate(
    problem: Problem, delays: Delays, state: Annealing, rules: Rules, allowed: float
) -> tuple[bool, int]:
    """Keep the new tour if it costs less than `allowed`. Return whether it was, and the work."""
    tour, draft, size = state.tour, state.draft, len(state.tour.order)
    count, low = ruin(draft, state.removed, state.rng)
    time_positions(problem, delays, draft, low, size - count, rules, MOVES.exact_positions)
    for index in range(count):
        stop = state.removed[index]
        low = min(low, insert(problem, delays, draft, size - count + index, stop, rules, state.rng))
    each = ANNEALING.insertion_work + size // ANNEALING.positions_per_work
    accepted, work = True, ANNEALING.ruin_work + count * each
    if size > ANNEALING.long_tour:  # the rough timing rules out most tours cheaply
        cost = search_cost(draft.finishes, look_ahead(draft, size), rules.penalties)
        accepted = cost < allowed + rules.long_gap * ANNEALING.rough_margin
    if accepted:
        time_positions(problem, delays, draft, low, size, rules, size)
        work += size - low
        accepted = search_cost(draft.finishes, look_ahead(draft, size), rules.penalties) < allowed
    if accepted:
        copy_positions(draft, tour, low, size)
    else:
        copy_positions(tour, draft, low, size)
    return accepted, work


@inline
def _try_small_move(
    problem: Problem, delays: Delays, state: Annealing, rules: Rules, rise: float, totals: Totals
) -> tuple[bool, int]:
    """Keep a move if it adds less than `rise` to the cost. Return whether it did, and the work."""
    tour, draft, penalties = state.tour, state.draft, rules.penalties
    hope = rise + penalty(penalties, totals.skipped, totals.lateness, 0.0)  # it might cure them all
    room = hope * len(tour.finishes) / MOVES.shift_kept
    made, low, high = small_move(problem, tour, draft, room, state.rng)
    if not made:
        return False, 1
    extra, violations, position, alone = 0.0, 0.0, low, len(tour.finishes) == 1
    while position < len(tour.order):
        time_position(problem, delays, draft, position, rules)
        old, new = tour.schedule[position], draft.schedule[position]
        violations += penalty(penalties, new.skipped, new.lateness, 0.0)
        extra += penalty(
            penalties,
            new.skipped - old.skipped,
            new.lateness - old.lateness,
            new.travel - old.travel,
        )
        shift, position = new.departure.time - old.departure.time, position + 1
        rejoined = position > high + 1 and new.agent == old.agent
        if rejoined and not rules.may_skip and is_same(new.departure, old.departure):
            break
        pushed = MOVES.shift_kept * shift - old.later_waits
        if violations > MOVES.give_up_factor * hope or (
            rejoined and alone and pushed > 0 and extra + pushed > hope
        ):
            extra = math.inf
            break
    end = max(position, high + 1)
    accepted = extra + finish_cost(draft.finishes) - finish_cost(tour.finishes) < rise
    if accepted and low == high:
        # A visit that is postponed for no gain would only be in the way later.
        stop = tour.order[low]
        sooner = draft.not_before[stop] < tour.not_before[stop]
        accepted = sooner or draft.finishes[0] != tour.finishes[0] or extra != 0 or not alone
    if accepted:
        copy_positions(draft, tour, low, end)
    else:
        copy_positions(tour, draft, low, end)
    return accepted, 2 + position - low
