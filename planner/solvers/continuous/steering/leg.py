"""One leg: a lazy A* from the labels at the last stop to samples of the next, and of vias.

A link is timed, and then tested, only when it reaches the top of the queue. One that is blocked
adds vias round what blocks it, and is tried again later.
"""

import math

from planner.geometry.collision import NOTHING, blocking_piece
from planner.geometry.events import Event
from planner.geometry.tracks import position
from planner.geometry.world import World
from planner.kernels.arrays import Flags
from planner.kernels.heap import has_room, pop, push
from planner.kernels.jit import inline, inner, non_literal
from planner.kernels.rng import below
from planner.solvers.continuous.paths.leg import FOUND, IMPOSSIBLE, OUT_OF_BUDGET
from planner.solvers.continuous.problem import Problem, end_stop
from planner.solvers.continuous.steering.labels import settle
from planner.solvers.continuous.steering.moves import Trajectory, first_blocker
from planner.solvers.continuous.steering.parameters import STEERING
from planner.solvers.continuous.steering.tables import VIA, KnownRoutes, Search, scaled
from planner.solvers.continuous.steering.timing import first_arrival, point_visit, state_at
from planner.solvers.continuous.steering.vias import add_detour, add_guide_vias, add_known_way
from planner.solvers.continuous.steering.visits import add_visits, earliest_source, set_aim
from planner.solvers.continuous.vehicles.limited import rough_duration, steer
from planner.solvers.continuous.vehicles.limits import manoeuvre_time, starts_at_rest
from planner.solvers.continuous.vehicles.phases import NO_WAY, norm
from planner.solvers.continuous.vehicles.state import State, load


@inline
def search_leg(
    problem: Problem,
    world: World,
    is_static: Flags,
    known: KnownRoutes,
    search: Search,
    unwritten: Trajectory,
) -> int:
    """Add labels for the leg in hand, and return FOUND if any is at its stop."""
    leg, vehicle = search.leg, problem.agents[search.leg.agent]
    start, reach = search.labels[earliest_source(search)].departure, problem.stops[leg.stop].range
    met = point_visit(problem, leg, Event(start.time, start.x, start.y), leg.not_before, reach)
    if met.time >= leg.cutoff and not leg.visits:
        return IMPOSSIBLE
    leg.samples = leg.queued = leg.vias = 0
    hoped = met.time + STEERING.usual_loss * manoeuvre_time(vehicle)
    if leg.guidance:
        leg.last_rank = add_guide_vias(vehicle, search) + 1
    else:
        is_first = leg.stage.source == end_stop(problem, leg.agent)
        leg.last_rank = add_known_way(vehicle, known, search, is_first) + 1
        _meet_at_once(problem, world, search, unwritten)
    budget = scaled(leg, STEERING.leg_work + STEERING.guided_work * (leg.last_rank - 1))
    work_limit, draws, old_labels, old_samples = leg.work + budget, 0, leg.stage.first, 0
    while leg.work < work_limit and leg.labels < len(search.labels):
        if draws == 0 or leg.queued == 0 or search.queue[1].key > leg.cutoff:
            most = scaled(leg, STEERING.fresh_draws) if leg.visits == 0 else leg.first_visit > hoped
            if draws > most:
                break
            count = STEERING.visits * (1 + leg.effort + (leg.position < leg.boosted_until))
            add_visits(problem, known, search, count, draws > 0 and not leg.visits)
            _add_strays(problem, world, search, met, count * (draws > 0 and not leg.visits))
            draws += 1
        else:
            _try_link(problem, world, is_static, search, unwritten)

        # Link each new label to every sample, and each new sample to every label.
        for label in range(
            leg.stage.first if old_samples < leg.samples else old_labels, leg.labels
        ):
            if _is_on_the_way(search, label):
                for sample in range(old_samples if label < old_labels else 0, leg.samples):
                    if _may_link(search, label, sample):
                        _queue(problem, search, label, sample, 0.0, non_literal(-1))
        old_labels, old_samples = leg.labels, leg.samples
    return FOUND if leg.visits else OUT_OF_BUDGET


@inline
def _is_on_the_way(search: Search, label: int) -> bool:
    """Whether a label is one of the leg's sources, or one of its vias."""
    return (search.labels[label].stop == VIA) == (label >= search.leg.stage.last)


@inline
def _rank(search: Search, label: int) -> int:
    return search.labels[label].rank if label >= search.leg.stage.last else 0


@inline
def _may_link(search: Search, label: int, index: int) -> bool:
    sample, rank = search.samples[index], _rank(search, label)
    is_direct = rank == 0 and sample.stop != VIA
    if sample.is_replay:
        return sample.is_open and sample.rank == rank + 1
    return sample.is_open and (is_direct or 0 <= sample.rank - rank <= STEERING.ranks_linked)


@inner
def _queue(
    problem: Problem, search: Search, label: int, index: int, time: float, retries: int
) -> None:
    """Queue a link that arrives at `time`; with `retries` below 0, one that is yet to be timed."""
    leg, sample, start = search.leg, search.samples[index], search.labels[label].departure
    aim, vehicle = sample.aim, problem.agents[leg.agent]
    speed, there = vehicle.max_speed, 0.0
    leg.work += STEERING.link_work
    time = max(time, aim.not_before)
    if sample.stop == VIA:
        there = norm(aim.x - start.x, aim.y - start.y) / speed
        time, reach = max(time, start.time + there), problem.stops[leg.stop].range
        met = point_visit(problem, leg, Event(time, aim.x, aim.y), leg.not_before, reach)
        travel = there + norm(met.x - aim.x, met.y - aim.y) / speed
    else:
        origin = Event(start.time, start.x - aim.x, start.y - aim.y)
        met = point_visit(problem, leg, origin, max(time, leg.not_before), 0.0)
        time, travel = met.time, norm(met.x - origin.x, met.y - origin.y) / speed
    key = met.time + STEERING.tie_break * (search.labels[label].travel + travel)
    if retries < 0 and not aim.escorts:  # so that most links need never be timed
        x, y = (aim.x, aim.y) if sample.stop == VIA else (met.x + aim.x, met.y + aim.y)
        goal = State(time, x, y, aim.heading, aim.speed)
        lost = start.time + rough_duration(vehicle, load(start), goal) - time
        key += max(lost - (met.time - time - travel + there if sample.stop == VIA else 0.0), 0.0)
    if sample.is_replay and met.time < math.inf:
        key = start.time  # ahead of every other link, so that no cutoff drops it
    if key < leg.cutoff and has_room(search.queue, leg.queued):
        link = search.queue[0]
        link.key, link.time, link.label, link.sample = key, time, label, index
        link.is_timed, link.retries = retries >= 0, retries if retries >= 0 else -1 - retries
        leg.queued = push(search.queue, leg.queued)


@inline
def _try_link(
    problem: Problem, world: World, is_static: Flags, search: Search, unwritten: Trajectory
) -> None:
    """Take the top link one step further."""
    leg, vehicle, room = search.leg, problem.agents[search.leg.agent], search.room
    leg.queued, link = pop(search.queue, leg.queued), search.queue[0]
    label, index, time, retries = link.label, link.sample, link.time, link.retries
    sample, start = search.samples[index], load(search.labels[label].departure)
    if not sample.is_open:
        return
    if not link.is_timed or time < sample.aim.not_before:
        time = first_arrival(problem, room, leg, start, sample, max(time, sample.aim.not_before))
        if time < math.inf:
            _queue(problem, search, label, index, time, retries)
        return
    goal = state_at(problem.tracks, vehicle, sample, time)
    step = STEERING.retry_share * (time - start.time) + manoeuvre_time(vehicle) / 2
    piece, when = blocking_piece(world, (time, goal.x, goal.y, time, goal.x, goal.y), 0.0), time
    leg.work += STEERING.steering_work
    if piece == NOTHING:
        count = steer(vehicle, start, goal, sample.aim.variant, room)
        if count != NO_WAY:
            leg.soonest = min(leg.soonest, time) if sample.stop != VIA else leg.soonest
            piece, when = first_blocker(world, vehicle, leg, room.phases[:count], math.inf)
        if (count == NO_WAY or piece != NOTHING) and sample.is_replay:
            return
        if count == NO_WAY or piece != NOTHING:
            if piece >= 0:
                leg.met_obstacle = True
                leg.met_static |= is_static[world.pieces[piece].obstacle]
            _go_round(problem, world, search, label, index, (start, goal), (piece, when))
            may_clear = count == NO_WAY or (
                piece >= 0 and not is_static[world.pieces[piece].obstacle]
            )
            if may_clear and retries < STEERING.retries + 2 * leg.effort:
                _queue(problem, search, label, index, time + step * 1.5**retries, -2 - retries)
            return
        if settle(problem, world, search, label, sample, goal, retries > 0, unwritten):
            return
    # The place is covered, or nothing can follow. No other label would fare better as soon.
    sample.aim.not_before, sample.retries = time + step * 2**sample.retries, sample.retries + 1
    sample.is_open = not sample.is_replay and sample.retries <= (STEERING.retries if sample.stop != VIA else 1)
    _queue(problem, search, label, index, time, -1 - retries)


@inline
def _go_round(
    problem: Problem,
    world: World,
    search: Search,
    label: int,
    index: int,
    ends: tuple[State, State],
    blocker: tuple[int, float],
) -> None:
    """Add vias for a link that failed, unless it was a short cut past known ones."""
    leg, rank = search.leg, _rank(search, label)
    most = scaled(leg, STEERING.vias if leg.visits else STEERING.vias_when_stuck)
    is_short_cut = search.samples[index].rank > rank + 1
    may_gain = search.queue[0].key < leg.first_visit
    if leg.vias < most and may_gain and (not is_short_cut or below(search.rng, 8) == 0):
        for _ in range(2):
            add_detour(world, problem.agents[leg.agent], search, ends, blocker, rank)


@inline
def _add_strays(problem: Problem, world: World, search: Search, met: Event, count: int) -> None:
    """Add vias that lead from any label, for a leg that has run out of links."""
    leg, vehicle = search.leg, problem.agents[search.leg.agent]
    for _ in range(2 * count):
        label = leg.stage.first + below(search.rng, leg.labels - leg.stage.first)
        if _is_on_the_way(search, label):
            start = load(search.labels[label].departure)
            goal = State(max(met.time, start.time + problem.horizon * 1e-6), met.x, met.y, 0.0, 0.0)
            blocker = (non_literal(NOTHING), met.time)
            add_detour(world, vehicle, search, (start, goal), blocker, _rank(search, label))


@inline
def _meet_at_once(problem: Problem, world: World, search: Search, unwritten: Trajectory) -> None:
    """Let sources that are already at the stop meet it as they are."""
    leg, vehicle, stop = (
        search.leg,
        problem.agents[search.leg.agent],
        problem.stops[search.leg.stop],
    )
    must_stop = leg.stop == end_stop(problem, leg.agent) and starts_at_rest(vehicle)
    for index in range(leg.stage.first, leg.stage.last):
        state = load(search.labels[index].departure)
        x, y = position(problem.tracks, leg.stop, state.time)
        if search.labels[index].stop == VIA or leg.visits >= STEERING.visits:
            continue
        if norm(state.x - x, state.y - y) > stop.range + problem.slack or (
            must_stop and state.speed
        ):
            continue
        here = Event(state.time, state.x, state.y)
        if point_visit(problem, leg, here, leg.not_before, stop.range).time == state.time:
            sample = search.samples[leg.samples]
            set_aim(sample.aim, state.x - x, state.y - y, state.heading, state.speed)
            sample.stop, sample.rank, sample.retries = leg.stop, leg.last_rank, 0
            settle(problem, world, search, index, sample, state, bool(leg.samples < 0), unwritten)
