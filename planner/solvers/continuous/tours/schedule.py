"""A giant tour and its schedule, timed cheaply: in open space, plus the delays seen so far.

All agents' targets are in one list. It begins with a route end, and another follows each agent's
share. A visit may be late: the agent then pays for the lateness, and goes on as if it had been
just in time (time warp).
"""

import math
from typing import NamedTuple

import numpy as np

from planner.geometry.events import Event
from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import inline, inner
from planner.kernels.records import Record, Table
from planner.model import tolerances
from planner.solvers.continuous.objective import Penalties, Totals, last_finish, skip_loss
from planner.solvers.continuous.problem import Problem, end_stop
from planner.solvers.continuous.tours.delays import Delays, expected_delay
from planner.solvers.continuous.vehicles.interface import arrive, initial_state, travel_time
from planner.solvers.continuous.vehicles.meeting import (
    departure,
    is_stranded,
    meet_inline,
    visit_at,
)
from planner.solvers.continuous.vehicles.state import State, StateRecord, load, shifted, store

ROUTE_END = -1
_LEAST_LATENESS = tolerances.TIME  # of the horizon, so that rounding hides no missed visit
_JUST_AFTER_ZERO = 1e-12  # of the horizon


class Timing(Record):
    """One position of a schedule."""

    arrival: StateRecord
    departure: StateRecord  # at a route end, the next agent's start
    agent: int  # who departs
    source: int  # the stop that it last met
    travel: float  # to get here
    wait: float
    lateness: float
    skipped: float  # the loss, if the target is left out
    opens: float  # the visit's window
    closes: float
    latest: float  # the visit's latest time that makes no later one late
    later_waits: float  # on the rest of the route
    stale: bool  # it follows another stop than when it was timed


class Tour(NamedTuple):
    """An order and its schedule."""

    order: Ints
    not_before: Floats  # for each stop
    schedule: Table[Timing]
    finishes: Floats  # for each agent


class Rules(NamedTuple):
    """How a tour is timed and charged."""

    penalties: Penalties
    may_skip: bool  # a target that cannot be met is left out, rather than met late
    # Above 0, each target keeps to its window until it is moved. In a long tour any small change
    # would otherwise push some later visit into its next window, and so wreck the rest.
    long_gap: float = 0.0


def new_tour(problem: Problem) -> Tour:
    """Return a tour with room for every stop, that holds only the route ends."""
    size, finishes = len(problem.stops) + 1, np.zeros(len(problem.agents))
    return Tour(np.full(size, ROUTE_END), np.zeros(size - 1), Timing.table(size), finishes)


@inline
def begin_route(problem: Problem, timing: Timing, agent: int) -> None:
    """Have an agent set out from a route end."""
    timing.agent, timing.source = agent, end_stop(problem, agent)
    store(timing.departure, initial_state(problem.agents[agent]))


@inline
def is_open_end(problem: Problem, tour: Tour, position: int) -> bool:
    """Whether a position ends the route of an agent that may finish anywhere."""
    agent = tour.schedule[position - 1].agent
    return tour.order[position] == ROUTE_END and problem.agents[agent].open_end  # type: ignore[no-any-return]


@inline
def visit_or_miss(
    problem: Problem, agent: int, stop: int, start: State, not_before: float, long_gap: float
) -> tuple[Event, int, float]:
    """Return the earliest visit, its interval and 0; or an interval's end, it and the lateness.

    Once `not_before` is above 0, the visit is late rather than beyond the next long gap.
    """
    visit, interval = meet_inline(problem, agent, stop, start, not_before)
    first, intervals = problem.first[agent, stop], problem.intervals
    if interval < first:
        return Event(start.time, start.x, start.y), interval, problem.horizon
    missed = interval
    for earlier in range(interval - 1, first - 1 if not_before > 0 and long_gap else interval, -1):
        end = intervals[earlier].end
        if end >= not_before and intervals[earlier + 1].begin - end > long_gap:
            missed = earlier
    if missed == interval and visit.time < math.inf:
        return visit, interval, 0.0
    last = visit_at(problem, problem.agents[agent], stop, start, intervals[missed].end)
    lateness = start.time + travel_time(problem.agents[agent], start, last.x, last.y) - last.time
    return last, missed, max(lateness, _LEAST_LATENESS * problem.horizon)


@inline
def _window(
    problem: Problem, agent: int, stop: int, interval: int, long_gap: float
) -> tuple[float, float]:
    """Return the ends of a safe interval, joined with those that only short gaps part it from."""
    intervals, low, high = problem.intervals, interval, interval
    first, last = problem.first[agent, stop], problem.first[agent, stop + 1] - 1
    while low > first and intervals[low].begin - intervals[low - 1].end < long_gap:
        low -= 1
    while high < last and intervals[high + 1].begin - intervals[high].end < long_gap:
        high += 1
    return intervals[low].begin, intervals[high].end


@inline
def time_position(
    problem: Problem, delays: Delays, tour: Tour, position: int, rules: Rules
) -> None:
    """Time one position, from the one before it."""
    before, timing = tour.schedule[position - 1], tour.schedule[position]
    agent, start, ends = before.agent, load(before.departure), tour.order[position] == ROUTE_END
    vehicle, stop = (
        problem.agents[agent],
        end_stop(problem, agent) if ends else tour.order[position],
    )
    visit, opens, closes, lateness, skipped, delay = start, 0.0, problem.horizon, 0.0, 0.0, 0.0
    if not (ends and vehicle.open_end):
        delay = expected_delay(problem, delays, agent, before.source, stop, start.time)
        delayed, not_before = shifted(start, delay, 0.0, 0.0), tour.not_before[stop]
        event, interval, lateness = visit_or_miss(
            problem, agent, stop, delayed, not_before, rules.long_gap
        )
        visit = arrive(vehicle, delayed, event)
        if interval >= problem.first[agent, stop]:
            opens, closes = _window(problem, agent, stop, interval, rules.long_gap)
            opens = max(opens, not_before)
            if rules.long_gap and not ends:
                soonest = max(opens, _JUST_AFTER_ZERO * problem.horizon)
                tour.not_before[stop] = soonest if closes else 0.0
    leaves = departure(problem, agent, stop, visit)
    if rules.may_skip and not ends and (lateness > 0 or is_stranded(problem, agent, stop, leaves)):
        skipped, lateness, delay, closes = skip_loss(problem, stop), 0.0, 0.0, problem.horizon
        visit, leaves, stop = start, start, before.source
    timing.travel = travel_time(vehicle, start, visit.x, visit.y) + delay
    timing.wait = max(visit.time - start.time - timing.travel, 0.0)
    timing.lateness, timing.skipped, timing.stale = lateness, skipped, False
    timing.opens, timing.closes = opens, closes
    store(timing.arrival, visit)
    if ends:
        tour.finishes[agent] = visit.time
        begin_route(problem, timing, min(agent + 1, len(problem.agents) - 1))
    else:
        timing.agent, timing.source = agent, stop
        store(timing.departure, leaves)


@inline
def _shift_position(tour: Tour, position: int) -> None:
    """Time one position roughly, as if its visit stayed in the same place."""
    before, timing = tour.schedule[position - 1], tour.schedule[position]
    ready = before.departure.time + timing.travel
    time = min(max(ready, timing.opens), timing.closes)
    timing.wait, timing.lateness = max(time - ready, 0.0), max(ready - time, 0.0)
    if tour.order[position] == ROUTE_END:
        tour.finishes[before.agent] = time
    else:
        timing.departure.time += time - timing.arrival.time
    timing.arrival.time = time


@inner
def time_positions(
    problem: Problem, delays: Delays, tour: Tour, low: int, high: int, rules: Rules, exact: int
) -> None:
    """Time from `low` to before `high`: roughly, but for `exact` positions after each change."""
    left = exact
    for position in range(max(low, 1), high):
        left = exact if tour.schedule[position].stale else left
        if left > 0 or rules.may_skip:
            time_position(problem, delays, tour, position, rules)
        else:
            _shift_position(tour, position)
        left -= 1


@inner
def look_ahead(tour: Tour, size: int) -> Totals:
    """Fill in `latest` and `later_waits` for a tour of `size` positions, and add it up."""
    skipped, lateness, travel, latest, waits = 0.0, 0.0, 0.0, math.inf, 0.0
    for position in range(size - 1, 0, -1):
        timing = tour.schedule[position]
        if tour.order[position] == ROUTE_END:
            latest, waits = math.inf, 0.0
        latest = min(latest - timing.departure.time + timing.arrival.time, timing.closes)
        timing.latest, timing.later_waits = max(latest, timing.arrival.time), waits
        latest, waits = timing.latest - timing.travel, waits + timing.wait
        skipped += timing.skipped
        lateness += timing.lateness
        travel += timing.travel
    return Totals(skipped, lateness, last_finish(tour.finishes), travel)


@inline
def move_position(tour: Tour, source: int, to: int) -> None:
    """Move a stop within a tour, with its timing."""
    tour.order[to], tour.schedule[to] = tour.order[source], tour.schedule[source]


@inner
def copy_positions(source: Tour, to: Tour, low: int, high: int) -> None:
    """Copy the finishes, and the positions from `low` to before `high`."""
    for position in range(low, high):
        stop = to.order[position] = source.order[position]
        if stop != ROUTE_END:
            to.not_before[stop] = source.not_before[stop]
        to.schedule[position] = source.schedule[position]
    for agent in range(len(to.finishes)):
        to.finishes[agent] = source.finishes[agent]
