"""The kernel that follows one route among the obstacles, and learns what they cost."""

import math
from typing import NamedTuple

from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import inline, inner, kernel
from planner.kernels.records import Record, Table
from planner.kernels.rng import float_bits, hash64
from planner.solvers.continuous.objective import skip_loss
from planner.solvers.continuous.paths.astar import find_path
from planner.solvers.continuous.paths.leg import (
    FOUND,
    IMPOSSIBLE,
    NONE,
    OUT_OF_BUDGET,
    Leg,
    LegSearch,
    Waypoint,
)
from planner.solvers.continuous.paths.parameters import PATHS
from planner.solvers.continuous.paths.roadmap import FreeSpace
from planner.solvers.continuous.paths.smoothing import smooth
from planner.solvers.continuous.paths.tighten import tighten
from planner.solvers.continuous.problem import AgentRecord, Problem, end_stop
from planner.solvers.continuous.tours.delays import (
    Delays,
    moving_key,
    pair_number,
    remember,
    static_key,
)
from planner.solvers.continuous.tours.parameters import EVALUATION
from planner.solvers.continuous.vehicles.interface import (
    initial_state,
    travel_time,
)
from planner.solvers.continuous.vehicles.meeting import departure, is_stranded, meet, visit_at
from planner.solvers.continuous.vehicles.state import State, StateRecord, load, store

PAUSED, NEEDS_FALLBACK = -1, -2  # in place of a leg's outcome


class PathOptions(NamedTuple):
    """How a route is evaluated."""

    effort: int = 0  # from 1 on, a leg that fails or is slow gets a sweep, each time a finer one
    may_skip: bool = False  # leave out a target that cannot be met, rather than fail
    trace: bool = False  # write the trajectory, and learn nothing
    nudges: int = 0  # for smoothing, for each waypoint


class Cursor(Record):
    """How far a route has been followed. Set `position` to 0 to begin another."""

    state: StateRecord
    position: int
    source: int  # the stop last met
    legs: int  # that were followed
    rows: int  # of the trajectory, since they were last taken out
    skipped: float
    travel: float
    delay: float  # that obstacles caused, counting at most a slot for each leg
    legs_given_up: int  # searches that ran out of budget, on all routes
    stored: int  # waypoints that have gone into the ring
    # The leg in hand, which Python may answer better while it is `awaited`.
    awaited: bool
    outcome: int
    waypoints: int
    is_taut: bool
    met_static: bool


class TrajectoryRow(Record):
    """The end of a straight move."""

    time: float
    x: float
    y: float
    stop: int  # that is met here, or NONE


class KnownLeg(Record):
    """An entry of a hash table that forgets when two collide."""

    key: int
    outcome: int
    arrival: StateRecord
    first: int  # of its waypoints in the ring, counted from the first ever
    count: int


class Limits(NamedTuple):
    """When the corner search hands a leg over."""

    budget: int
    slow_delay: float
    tightening: int  # the budget from each waypoint of a swept path


class Evaluation(NamedTuple):
    """Room for one route after another."""

    cursor: Cursor
    rows: Table[TrajectoryRow]
    path: Table[Waypoint]
    known: Table[KnownLeg]
    ring: Table[Waypoint]  # the latest paths, so that tracing need not search again


def new_evaluation() -> Evaluation:
    """Make room for evaluations."""
    return Evaluation(
        Cursor.single(),
        TrajectoryRow.scratch(2 * PATHS.most_rows),
        Waypoint.scratch(PATHS.most_rows),
        KnownLeg.table(EVALUATION.known_legs),
        Waypoint.scratch(EVALUATION.known_waypoints),
    )


@kernel
def evaluate_route(
    problem: Problem,
    space: FreeSpace,
    search: LegSearch,
    delays: Delays,
    evaluation: Evaluation,
    agent: int,
    stops: Ints,
    not_before: Floats,
    options: PathOptions,
    limits: Limits,
) -> int:
    """Go on through `stops`, the end last. Return FOUND, a failure, or why it waits."""
    cursor, path, vehicle = evaluation.cursor, evaluation.path, problem.agents[agent]
    end, work_limit = end_stop(problem, agent), search.counters.work + EVALUATION.slice_work
    if cursor.position == 0 and not cursor.awaited:
        store(cursor.state, initial_state(vehicle))
        cursor.source, cursor.legs, cursor.rows = end, 0, 0
        cursor.skipped = cursor.travel = cursor.delay = 0.0
    while cursor.position < len(stops) - vehicle.open_end:
        if search.counters.work > work_limit or cursor.rows > PATHS.most_rows:
            return PAUSED
        stop = stops[cursor.position]
        leg = _next_leg(problem, agent, stop, load(cursor.state), not_before[stop])
        pair = pair_number(problem, agent, cursor.source, stop)
        seed, count = _leg_key(leg, pair, options.effort), 0
        key = seed ^ hash64(options.nudges)
        known = evaluation.known[key & (len(evaluation.known) - 1)]
        outcome, visit = known.outcome, load(known.arrival)
        search.counters.work += 2
        if known.key == key and options.trace and _recall(evaluation, known):
            count = known.count
        elif known.key != key or options.trace:
            world, roadmap = space.world, space.roadmap
            if not cursor.awaited:
                cursor.outcome, cursor.waypoints = find_path(
                    problem, world, roadmap, search, leg, limits.budget, options.effort > 1, path
                )
                cursor.is_taut, cursor.met_static = True, _met_static(space, search)
                if _needs_fallback(problem, search, evaluation, leg, options, limits):
                    cursor.awaited = True
                    return NEEDS_FALLBACK
            else:
                cursor.awaited, work_limit = False, -1  # that was slow, so pause after this leg
            outcome, count, search.rng[0] = cursor.outcome, cursor.waypoints, seed
            if not cursor.is_taut:
                count = tighten(
                    problem, world, roadmap, search, leg, path, count, limits.tightening
                )
            if outcome == FOUND and options.nudges and (count > 1 or search.counters.blockers):
                count = smooth(problem, world, search, leg, path, count, options.nudges)
            visit = load(path[count - 1].state) if outcome == FOUND else leg.start
            cursor.legs_given_up += outcome == OUT_OF_BUDGET
            if not options.trace:
                known.key, known.outcome = key, outcome
                store(known.arrival, visit)
                _store(evaluation, known, count)
                if outcome == FOUND and delays.scales.static_slot and cursor.met_static:
                    key = static_key(problem, delays, pair, cursor.source, stop, leg.start.time)
                    remember(delays, key, _detour(vehicle, leg.start, path, count), leg.start.time)
        if len(delays.entries) and not options.trace:
            delay = leg_delay(problem, delays, leg, visit.time if outcome == FOUND else math.inf)
            remember(delays, moving_key(delays, pair, leg.start.time), delay, leg.start.time)
            cursor.delay += min(delay, delays.scales.slot) if outcome == FOUND else 0.0

        if outcome != FOUND and (stop == end or not options.may_skip):
            return outcome
        cursor.position += 1
        leaves = departure(problem, agent, stop, visit)
        if outcome != FOUND or (options.may_skip and is_stranded(problem, agent, stop, leaves)):
            cursor.skipped += skip_loss(problem, stop)
            continue
        if options.trace:
            _write_rows(evaluation, leg, count)
        cursor.travel += travel_time(vehicle, leg.start, visit.x, visit.y)
        cursor.source, cursor.legs = stop, cursor.legs + 1
        store(cursor.state, leaves)
    return FOUND


@inline
def _next_leg(problem: Problem, agent: int, stop: int, start: State, not_before: float) -> Leg:
    """Drop a `not_before` that has no effect, so that the leg is known again without it."""
    first, last = problem.first[agent, stop], problem.first[agent, stop + 1]
    opens = problem.intervals[first].begin if first < last else 0.0
    is_idle = not_before <= max(start.time, opens)
    return Leg(agent, stop, start, 0.0 if is_idle else not_before, math.inf)


@inline
def _store(evaluation: Evaluation, known: KnownLeg, count: int) -> None:
    cursor, ring = evaluation.cursor, evaluation.ring
    known.first, known.count = cursor.stored, count
    for row in range(count):
        ring[(cursor.stored + row) % len(ring)] = evaluation.path[row]
    cursor.stored += count


@inline
def _recall(evaluation: Evaluation, known: KnownLeg) -> bool:
    """Fetch a known leg's path, unless later ones have overwritten it."""
    ring = evaluation.ring
    if evaluation.cursor.stored - known.first > len(ring):
        return False
    for row in range(known.count):
        evaluation.path[row] = ring[(known.first + row) % len(ring)]
    return True


@inline
def _needs_fallback(
    problem: Problem,
    search: LegSearch,
    evaluation: Evaluation,
    leg: Leg,
    options: PathOptions,
    limits: Limits,
) -> bool:
    cursor = evaluation.cursor
    if cursor.outcome == IMPOSSIBLE:
        return False
    if cursor.outcome != FOUND:
        return cursor.outcome == OUT_OF_BUDGET or options.effort > 0
    if options.effort == 0 or search.counters.blockers == 0:
        return False
    soonest = meet(problem, leg.agent, leg.stop, leg.start, leg.not_before)[0].time
    delay = evaluation.path[cursor.waypoints - 1].state.time - soonest
    return delay > (0.0 if cursor.met_static else limits.slow_delay)


@inline
def _leg_key(leg: Leg, pair: int, effort: int) -> int:
    start = leg.start  # its place follows from the pair and the time
    key = hash64(pair + effort + 1)  # 0 hashes to itself, and would match an empty entry
    key ^= float_bits(start.time) ^ hash64(
        float_bits(start.heading) ^ hash64(float_bits(start.speed))
    )
    return hash64(hash64(key) ^ float_bits(leg.not_before))


@inner
def leg_delay(problem: Problem, delays: Delays, leg: Leg, arrival: float) -> float:
    """Return how much later the agent would have to leave, to arrive as late in open space."""
    visit, interval = meet(problem, leg.agent, leg.stop, leg.start, leg.not_before)
    if arrival <= visit.time:
        return 0.0
    last = problem.first[leg.agent, leg.stop + 1] - 1
    while interval < last and problem.intervals[interval + 1].begin < arrival:
        interval += 1
    closes = problem.intervals[interval].end
    vehicle = problem.agents[leg.agent]
    end = visit_at(problem, vehicle, leg.stop, leg.start, min(arrival, closes))
    dash = travel_time(vehicle, leg.start, end.x, end.y)
    missed = EVALUATION.missed_slots * delays.scales.slot if arrival > closes else 0.0
    return max(end.time - leg.start.time - dash, 0.0) + missed


@inline
def _met_static(space: FreeSpace, search: LegSearch) -> bool:
    """Whether a static obstacle blocked the last search, or nothing did."""
    found = search.counters.blockers == 0
    for index in range(search.counters.blockers):
        found |= space.is_static[search.blockers[index]]
    return found


@inline
def _detour(vehicle: AgentRecord, start: State, path: Table[Waypoint], count: int) -> float:
    """Return how much longer a path takes than the direct way, without its waits."""
    travel, before = 0.0, start
    for row in range(count):
        state = load(path[row].state)
        travel, before = travel + travel_time(vehicle, before, state.x, state.y), state
    return max(travel - travel_time(vehicle, start, before.x, before.y), 0.0)


@inline
def _write_rows(evaluation: Evaluation, leg: Leg, count: int) -> None:
    cursor = evaluation.cursor
    for waypoint in range(count):
        state, row = evaluation.path[waypoint].state, evaluation.rows[cursor.rows]
        row.time, row.x, row.y = state.time, state.x, state.y
        row.stop = leg.stop if waypoint == count - 1 else NONE
        cursor.rows += 1
