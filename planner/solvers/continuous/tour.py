"""All agents' stops in one list, timed cheaply: in open space, plus the delays seen so far.

The list begins with a break, and another ends each agent's share. A tour may be late: the agent
then pays for the lateness and goes on as if it had been just in time.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.geometry.intercept import Event
from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import inline, inner
from planner.solvers.continuous.delays import Delays, expected_delay
from planner.solvers.continuous.problem import (
    OPEN_END,
    SPEED,
    Problem,
    apart,
    departure,
    is_stranded,
    meet_inline,
    place_of,
    start_of,
    target_count,
)

BREAK = -1
# Columns of a place. The first three are the visit, the next three the departure; after a break,
# that is the next agent's start. AGENT and SOURCE, the stop last met, hold for that departure.
# The visit's span is from OPENS to DEADLINE. The last two look ahead: how late the visit could
# be, and how long the agent waits after it.
ARRIVES, LEAVES = 0, 3
AGENT, SOURCE, LATE, TRAVEL, WAIT, OPENS, DEADLINE, LATEST, WAITS = range(6, 15)
CHANGED = -1.0  # as the TRAVEL of a place that follows another stop than before
_MEAN_SHARE = 0.2  # agents that do not finish last must still matter to the search


class Tour(NamedTuple):
    """An order and its timing."""

    order: Ints
    since: Floats  # for each stop, a time before which it is not met
    places: Floats
    finishes: Floats  # for each agent


class Prices(NamedTuple):
    """What a tour pays, beside its finish time."""

    travel: float
    lateness: float
    leave_out: bool  # a target that cannot be met is skipped, and counts as a whole horizon late
    # Above 0, each target keeps to its window until it is moved. In a long tour any small change
    # would otherwise push some later visit into its next window, and so wreck the rest.
    long_gap: float = 0.0


def new_tour(problem: Problem) -> Tour:
    """Return a tour with room for every stop, that holds only the breaks."""
    size = len(problem.stops) + 1
    places = np.zeros((size, WAITS + 1))
    places[0, LEAVES + 1 : LEAVES + 3] = problem.agents[0, :2]
    places[0, SOURCE] = len(problem.stops) - len(problem.agents)
    return Tour(np.full(size, BREAK), np.zeros(size - 1), places, np.zeros(len(problem.agents)))


@inline
def event_at(tour: Tour, place: int, column: int) -> Event:
    """Return a place's visit (ARRIVES) or departure (LEAVES)."""
    places = tour.places
    return places[place, column], places[place, column + 1], places[place, column + 2]


@inline
def _set_event(tour: Tour, place: int, column: int, event: Event) -> None:
    places = tour.places
    places[place, column], places[place, column + 1], places[place, column + 2] = event


@inline
def reach(
    problem: Problem, agent: int, stop: int, start: Event, since: float, long_gap: float
) -> tuple[Event, int, float]:
    """Return the earliest visit, its span and 0; or the end of a span, that span and the lateness.

    Once `since` is set, the visit is late rather than beyond the next long gap between spans.
    """
    visit, span = meet_inline(problem, agent, stop, start, since)
    first, spans = problem.first[agent, stop], problem.spans
    if span < first:
        return start, span, problem.horizon
    missed = span
    for earlier in range(span - 1, first - 1 if since > 0 and long_gap else span, -1):
        if spans[earlier, 1] >= since and spans[earlier + 1, 0] - spans[earlier, 1] > long_gap:
            missed = earlier
    if missed == span and visit[0] < math.inf:
        return visit, span, 0.0
    last = place_of(problem, stop, spans[missed, 1])
    late = start[0] + apart(start, last) / problem.agents[agent, SPEED] - last[0]
    return last, missed, max(late, 1e-9 * problem.horizon)


@inline
def _window(
    problem: Problem, agent: int, stop: int, span: int, long_gap: float
) -> tuple[float, float]:
    """Return when a span begins and ends, joined with those that only short gaps part it from."""
    spans, low, high = problem.spans, span, span
    while low > problem.first[agent, stop] and spans[low, 0] - spans[low - 1, 1] < long_gap:
        low -= 1
    last = problem.first[agent, stop + 1] - 1
    while high < last and spans[high + 1, 0] - spans[high, 1] < long_gap:
        high += 1
    return spans[low, 0], spans[high, 1]


@inline
def is_open_end(problem: Problem, tour: Tour, place: int) -> bool:
    """Whether a place ends the route of an agent that may finish anywhere."""
    agent = int(tour.places[place - 1, AGENT])
    return tour.order[place] == BREAK and problem.agents[agent, OPEN_END] != 0  # type: ignore[no-any-return]


@inline
def time_place(problem: Problem, delays: Delays, tour: Tour, place: int, prices: Prices) -> None:
    """Time one place, from the one before it."""
    places, start = tour.places, event_at(tour, place - 1, LEAVES)
    agent, source = int(places[place - 1, AGENT]), int(places[place - 1, SOURCE])
    ends = tour.order[place] == BREAK
    stop = target_count(problem) + agent if ends else tour.order[place]
    visit, opens, deadline, late, delay = start, 0.0, problem.horizon, 0.0, 0.0
    if not is_open_end(problem, tour, place):
        delay = expected_delay(problem, delays, agent, source, stop, start[0])
        delayed = (start[0] + delay, start[1], start[2])
        visit, span, late = reach(problem, agent, stop, delayed, tour.since[stop], prices.long_gap)
        if span >= problem.first[agent, stop]:
            opens, deadline = _window(problem, agent, stop, span, prices.long_gap)
            opens = max(opens, tour.since[stop])
            if prices.long_gap and not ends:
                tour.since[stop] = max(opens, 1e-12 * problem.horizon) if deadline else 0.0
    leaves = departure(problem, stop, visit)
    if prices.leave_out and not ends and (late > 0 or is_stranded(problem, agent, stop, leaves)):
        visit, leaves, deadline, late = start, start, problem.horizon, problem.horizon
        stop, delay = source, 0.0
    travel = apart(start, visit) / problem.agents[agent, SPEED] + delay
    places[place, LATE], places[place, TRAVEL] = late, travel
    places[place, OPENS], places[place, DEADLINE] = opens, deadline
    places[place, WAIT] = max(visit[0] - start[0] - travel, 0.0)
    if ends:
        tour.finishes[agent] = visit[0]
        agent = min(agent + 1, len(problem.agents) - 1)
        stop, leaves = target_count(problem) + agent, start_of(problem, agent)
    places[place, AGENT], places[place, SOURCE] = agent, stop
    _set_event(tour, place, ARRIVES, visit)
    _set_event(tour, place, LEAVES, leaves)


@inline
def shift_place(tour: Tour, place: int) -> None:
    """Time one place roughly, as if its visit stayed where it is."""
    places = tour.places
    ready = places[place - 1, LEAVES] + places[place, TRAVEL]
    time = min(max(ready, places[place, OPENS]), places[place, DEADLINE])
    places[place, WAIT], places[place, LATE] = max(time - ready, 0.0), max(ready - time, 0.0)
    if tour.order[place] == BREAK:
        tour.finishes[int(places[place - 1, AGENT])] = time
    else:
        places[place, LEAVES] += time - places[place, ARRIVES]
    places[place, ARRIVES] = time


@inner
def time_places(
    problem: Problem, delays: Delays, tour: Tour, low: int, high: int, prices: Prices, exact: int
) -> None:
    """Time the places from `low` to before `high`: roughly, but for `exact` after each change."""
    left = exact
    for place in range(max(low, 1), high):
        left = exact if tour.places[place, TRAVEL] == CHANGED else left
        if left > 0 or prices.leave_out:
            time_place(problem, delays, tour, place, prices)
        else:
            shift_place(tour, place)
        left -= 1


@inline
def move_place(tour: Tour, source: int, to: int) -> None:
    """Move a place within a tour, with its timing."""
    tour.order[to] = tour.order[source]
    for column in range(LATEST):
        tour.places[to, column] = tour.places[source, column]


@inner
def look_ahead(tour: Tour, size: int) -> tuple[float, float]:
    """Fill the columns that look ahead, and return the total lateness and travel."""
    places, late, travel, latest, waits = tour.places, 0.0, 0.0, math.inf, 0.0
    for place in range(size - 1, 0, -1):
        if tour.order[place] == BREAK:
            latest, waits = math.inf, 0.0
        latest = min(
            latest - places[place, LEAVES] + places[place, ARRIVES], places[place, DEADLINE]
        )
        places[place, LATEST], places[place, WAITS] = max(latest, places[place, ARRIVES]), waits
        latest, waits = places[place, LATEST] - places[place, TRAVEL], waits + places[place, WAIT]
        late, travel = late + places[place, LATE], travel + places[place, TRAVEL]
    return late, travel


@inline
def last_finish(tour: Tour) -> float:
    """Return when the last agent finishes."""
    last = 0.0
    for finish in tour.finishes:
        last = max(last, finish)
    return last


@inline
def finish_cost(tour: Tour) -> float:
    """Return the finish time, as the search weighs it."""
    total = 0.0
    for finish in tour.finishes:
        total += finish
    return (1 - _MEAN_SHARE) * last_finish(tour) + _MEAN_SHARE * total / len(tour.finishes)


@inline
def push_cost(tour: Tour, agent: int, push: float, last: float) -> float:
    """Return what `finish_cost` gains if one agent finishes `push` later."""
    beyond = max(tour.finishes[agent] + push - last, 0.0)
    return (1 - _MEAN_SHARE) * beyond + _MEAN_SHARE * push / len(tour.finishes)  # type: ignore[no-any-return]


@inner
def copy_places(source: Tour, to: Tour, low: int, high: int) -> None:
    """Copy the finishes, and the places from `low` to before `high`."""
    for place in range(low, high):
        stop = to.order[place] = source.order[place]
        if stop != BREAK:
            to.since[stop] = source.since[stop]
        for column in range(WAITS + 1):
            to.places[place, column] = source.places[place, column]
    for agent in range(len(to.finishes)):
        to.finishes[agent] = source.finishes[agent]
