"""Ruin and recreate: remove strings of targets, and insert each again where it costs least."""

import math

from planner.kernels.arrays import Ints
from planner.kernels.jit import inner
from planner.kernels.rng import below, uniform
from planner.solvers.continuous.objective import last_finish, penalty, push_cost
from planner.solvers.continuous.problem import Problem
from planner.solvers.continuous.tours.delays import Delays, expected_delay
from planner.solvers.continuous.tours.parameters import MOVES
from planner.solvers.continuous.tours.schedule import (
    ROUTE_END,
    Rules,
    Tour,
    is_open_end,
    look_ahead,
    move_position,
    time_positions,
    visit_or_miss,
)
from planner.solvers.continuous.vehicles.interface import arrive, travel_time
from planner.solvers.continuous.vehicles.meeting import departure, visit_at
from planner.solvers.continuous.vehicles.state import load, shifted

_REMOVED = -2  # in place of a stop


@inner
def _seed_position(tour: Tour, rng: Ints) -> int:
    """Choose any position; or now and then a missed visit, or one after the last wait."""
    inside, focus = len(tour.order) - 2, below(rng, MOVES.focus_odds)
    chosen = 1 + below(rng, inside)
    for step in range(inside if focus == 0 else 0):
        position = 1 + (chosen + step) % inside
        if tour.schedule[position].lateness > 0 or tour.schedule[position].skipped > 0:
            return max(position - below(rng, 2) * below(rng, MOVES.late_lookback), 1)
    for position in range(inside, 0 if focus <= 1 else inside, -1):
        if tour.schedule[position].wait > MOVES.least_wait * tour.schedule[position].travel:
            return position + below(rng, 2) * below(rng, inside + 1 - position)
    return chosen


@inner
def ruin(tour: Tour, removed: Ints, rng: Ints) -> tuple[int, int]:
    """Remove a few strings that lie near each other. Return how many targets, and the first gap."""
    order, size, count = tour.order, len(tour.order), 0
    centre = _seed_position(tour, rng)
    seed = tour.schedule[centre].arrival
    longest, draws = (
        1 + below(rng, MOVES.longest_string),
        1 + below(rng, 2 + size // MOVES.positions_per_draw),
    )
    for _ in range(1 + below(rng, MOVES.most_strings)):
        length = 1 + below(rng, longest)
        begin = max(centre - below(rng, length), 1)
        for position in range(begin, min(begin + length, size - 1)):
            if order[position] >= 0 and count < len(removed):
                removed[count], order[position] = order[position], _REMOVED
                count += 1
        nearest = math.inf
        for _ in range(draws):
            position = 1 + below(rng, size - 2)
            other = tour.schedule[position].arrival
            squared = (seed.x - other.x) ** 2 + (seed.y - other.y) ** 2
            if order[position] >= 0 and squared < nearest:
                centre, nearest = position, squared
    kept, first_gap = 0, size - 1
    for position in range(size):
        if order[position] == _REMOVED:
            first_gap, tour.schedule[position + 1].stale = min(first_gap, position), True
        else:
            if kept < position:
                move_position(tour, position, kept)
            kept += 1
    for index in range(1, count):
        swapped = below(rng, index + 1)
        removed[index], removed[swapped] = removed[swapped], removed[index]
    return count, first_gap


@inner
def _cheapest_position(
    problem: Problem, delays: Delays, tour: Tour, size: int, stop: int, rules: Rules, rng: Ints
) -> int:
    """Return the position before which a stop fits best, taking the later visits to stay put."""
    last, chosen, best = last_finish(tour.finishes), size - 1, math.inf
    weight = (rules.penalties.travel + MOVES.detour_weight) / len(tour.finishes)
    offset = below(rng, size - 1)
    far_from = far_until = 0.0  # between these times the agent is too far away
    for step in range(size - 1):
        position = 1 + (step + offset if step + offset < size - 1 else step + offset - size + 1)
        before, after = tour.schedule[position - 1], tour.schedule[position]
        if far_from <= before.departure.time and after.arrival.time < far_until:
            continue
        agent, start, goal = before.agent, load(before.departure), after.arrival
        vehicle, goes_on = problem.agents[agent], not is_open_end(problem, tour, position)

        guess = visit_at(problem, vehicle, stop, start, (start.time + goal.time) / 2)
        onward = travel_time(vehicle, arrive(vehicle, start, guess), goal.x, goal.y) * goes_on
        detour = travel_time(vehicle, start, guess.x, guess.y) + onward - after.travel
        excess, far_from = MOVES.detour_trust * detour - best / weight, goal.time
        far_until = goal.time + excess / 2 if tour.order[position] != ROUTE_END else 0.0
        if excess > 0 or uniform(rng) < MOVES.blink_rate:
            continue

        delay = expected_delay(problem, delays, agent, before.source, stop, start.time)
        delayed = shifted(start, delay, 0.0, 0.0)
        visit, _, lateness = visit_or_miss(problem, agent, stop, delayed, 0.0, 0.0)
        leaves = departure(problem, agent, stop, arrive(vehicle, delayed, visit))
        onward = travel_time(vehicle, leaves, goal.x, goal.y) * goes_on
        if tour.order[position] != ROUTE_END:
            onward += expected_delay(
                problem, delays, agent, stop, tour.order[position], leaves.time
            )
        detour = travel_time(vehicle, start, visit.x, visit.y) + delay + onward - after.travel
        push = max(leaves.time + onward - goal.time - after.later_waits, 0.0)
        lateness += max(leaves.time + onward - after.latest, 0.0)
        cost = push_cost(tour.finishes, agent, push, last) + weight * detour
        cost += penalty(rules.penalties, 0.0, lateness, 0.0)
        if cost < best:
            chosen, best = position, cost
    return chosen


@inner
def insert(
    problem: Problem, delays: Delays, tour: Tour, size: int, stop: int, rules: Rules, rng: Ints
) -> int:
    """Insert a stop into a timed tour of `size` positions, and return where. Far ones are rough."""
    look_ahead(tour, size)
    chosen = _cheapest_position(problem, delays, tour, size, stop, rules, rng)
    for position in range(size, chosen, -1):
        move_position(tour, position - 1, position)
    tour.order[chosen], tour.not_before[stop] = stop, 0.0
    time_positions(problem, delays, tour, chosen, size + 1, rules, MOVES.exact_positions)
    return chosen
