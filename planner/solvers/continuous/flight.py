"""Flying one agent's stops in order among the obstacles, and learning what they cost."""

import math
from typing import NamedTuple

import numpy as np

from planner.geometry.collision import NOTHING
from planner.geometry.intercept import Event
from planner.geometry.world import World
from planner.kernels.arrays import Flags, Floats, Ints
from planner.kernels.jit import inner, kernel
from planner.kernels.rng import hash64
from planner.solvers.continuous.anchors import Anchors
from planner.solvers.continuous.delays import (
    LONG_SLOT,
    SLOT,
    Delays,
    brief_key,
    lasting_key,
    leg_key,
    remember,
)
from planner.solvers.continuous.detours import (
    BLOCKERS,
    PARENT,
    WORK,
    Leg,
    Search,
    event_of,
    find_way,
    set_event,
)
from planner.solvers.continuous.polish import polish
from planner.solvers.continuous.problem import (
    OPEN_END,
    SPEED,
    Problem,
    apart,
    departure,
    is_stranded,
    meet,
    place_of,
    target_count,
)

DONE, FAILED, PAUSED = range(3)
# What `Flight.status` holds after the event that the agent has got to.
PLACE, SOURCE, ROWS, LEFT_OUT, TRAVEL, DELAY = range(3, 9)
TURN = -1  # in place of a stop
MOST_TURNS = 4000  # in one leg
_WORK_PER_SLICE = 100_000


class Airspace(NamedTuple):
    """What one agent flies through."""

    world: World
    anchors: Anchors
    fixed: Flags  # for each obstacle, whether it is always in the same place


class Manner(NamedTuple):
    """How to fly."""

    waypoints: int = 0  # random ones for each blocked leg
    leave_out: bool = False  # skip a target that cannot be met, rather than fail
    draw: bool = False  # write the rows
    polish: int = 0  # tries for each turn


class Flight(NamedTuple):
    """A flight under way, and the arrivals of legs that were flown before."""

    status: Floats  # one row
    rows: Floats  # t, x, y, and the stop or TURN
    turns: Floats  # two tables
    known_keys: Ints
    known_times: Floats


def new_flight() -> Flight:
    """Make room for flights."""
    known = np.zeros(1 << 15, np.int64), np.zeros(1 << 15)
    room = np.empty((2 * MOST_TURNS, 4)), np.empty((2, MOST_TURNS, PARENT))
    return Flight(np.zeros((1, DELAY + 1)), *room, *known)


@inner
def _trace(search: Search, node: int, turns: Floats) -> int:
    """Copy the way to a node, without its start, and return its length; 0 if there is none."""
    count, at = 0, node
    while at > 0:
        count, at = count + 1, int(search.nodes[at, PARENT])
    if count > len(turns):
        return 0
    for row in range(count - 1, -1, -1):
        for column in range(PARENT):
            turns[row, column] = search.nodes[node, column]
        node = int(search.nodes[node, PARENT])
    return count


@inner
def _delay(problem: Problem, delays: Delays, leg: Leg, arrival: float) -> float:
    """Return how much later the agent would have to leave, to arrive as late in open space."""
    visit, span = meet(problem, leg.agent, leg.stop, leg.start, leg.since)
    if arrival <= visit[0]:
        return 0.0
    while (
        span + 1 < problem.first[leg.agent, leg.stop + 1] and problem.spans[span + 1, 0] < arrival
    ):
        span += 1
    missed = arrival > problem.spans[span, 1]
    end = place_of(problem, leg.stop, min(arrival, problem.spans[span, 1]))
    spare = end[0] - leg.start[0] - apart(leg.start, end) / problem.agents[leg.agent, SPEED]
    return max(spare, 0.0) + (delays.scales[SLOT] / 4 if missed else 0.0)  # type: ignore[no-any-return]


@inner
def _lasting_delay(
    problem: Problem, airspace: Airspace, search: Search, leg: Leg, turns: Floats, count: int
) -> float:
    """Return the extra time that the way just found takes, or -1 if only moving things blocked."""
    fixed = search.counts[BLOCKERS] == 0
    for index in range(search.counts[BLOCKERS]):
        fixed |= airspace.fixed[search.blockers[index]]
    length, before = 0.0, leg.start
    for row in range(count):
        length, before = length + apart(before, event_of(turns, row)), event_of(turns, row)
    extra = (length - apart(leg.start, before)) / problem.agents[leg.agent, SPEED]
    return max(extra, 0.0) if fixed and count else -1.0


@kernel
def fly(
    problem: Problem,
    airspace: Airspace,
    search: Search,
    delays: Delays,
    flight: Flight,
    agent: int,
    stops: Ints,
    since: Floats,
    manner: Manner,
) -> int:
    """Go on from `flight.status` through `stops`, the agent's end last. `since` is by stop."""
    status, turns, work_limit = flight.status[0], flight.turns[0], search.counts[WORK]
    work_limit += _WORK_PER_SLICE
    while status[PLACE] < len(stops):
        if search.counts[WORK] > work_limit or status[ROWS] > MOST_TURNS:
            return PAUSED
        source, stop = int(status[SOURCE]), stops[int(status[PLACE])]
        is_end = stop >= target_count(problem)
        if is_end and problem.agents[agent, OPEN_END]:
            break
        leg = Leg(agent, stop, event_of(flight.status, 0), since[stop])
        # A key of 0 would match an empty slot, and 0 scrambles to itself.
        pair, time = leg_key(problem, agent, source, stop), leg.start[0]
        key: int = hash64(pair + manner.waypoints + 1) ^ np.float64(time).view(np.int64)  # type: ignore[assignment]
        key = hash64(hash64(key) ^ np.float64(leg.since).view(np.int64))  # type: ignore[arg-type]
        slot, count = key & (len(flight.known_keys) - 1), 0
        arrival = flight.known_times[slot]
        search.counts[WORK] += 2
        if manner.draw or flight.known_keys[slot] != key:
            search.generator[0] = key  # so that the same leg is always flown the same way
            node = find_way(
                problem, airspace.world, airspace.anchors, search, leg, manner.waypoints
            )
            count = 0 if node == NOTHING else _trace(search, node, turns)
            if manner.polish and count and search.counts[BLOCKERS]:
                tries = manner.polish * min(count, 10)
                world, generator = airspace.world, search.generator
                count = polish(problem, world, leg, flight.turns, count, tries, generator)
                search.counts[WORK] += 4 * tries
            arrival = turns[count - 1, 0] if count else math.inf
            if not manner.draw:
                flight.known_keys[slot], flight.known_times[slot] = key, arrival
                lasting = _lasting_delay(problem, airspace, search, leg, turns, count)
                if delays.scales[LONG_SLOT] and lasting >= 0:
                    key = lasting_key(problem, delays, pair, source, stop, time)
                    remember(delays, key, lasting, time)
        if len(delays.keys) and not manner.draw:
            delay = _delay(problem, delays, leg, arrival)
            remember(delays, brief_key(delays, pair, time), delay, time)
            status[DELAY] += min(delay, delays.scales[SLOT]) if arrival < math.inf else 0.0
        if arrival == math.inf and (is_end or not manner.leave_out):
            return FAILED
        status[PLACE] += 1
        visit: Event = place_of(problem, stop, min(arrival, problem.horizon))
        leaves = departure(problem, stop, visit)
        if arrival == math.inf or (manner.leave_out and is_stranded(problem, agent, stop, leaves)):
            status[LEFT_OUT] += 1
            continue
        for row in range(count if manner.draw else 0):
            set_event(flight.rows, int(status[ROWS]), event_of(turns, row))
            flight.rows[int(status[ROWS]), 3] = stop if row == count - 1 else TURN
            status[ROWS] += 1
        status[TRAVEL] += apart(leg.start, visit) / problem.agents[agent, SPEED]
        status[SOURCE] = stop
        set_event(flight.status, 0, leaves)
    return DONE
