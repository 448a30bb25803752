"""Links from labels to samples: queueing one, and testing the one at the top of the queue.

A link is timed, and then tested, only when it gets there. One that is blocked adds a via round what
blocks it, and may be tried again later. Links that are much like several blocked ones are dropped.
"""

import math

from planner.geometry.collision import NOTHING, blocking_piece
from planner.geometry.events import Event
from planner.geometry.vectors import norm
from planner.geometry.world import World
from planner.kernels.arrays import Flags
from planner.kernels.heap import has_room, pop, push
from planner.kernels.jit import inline, inner
from planner.kernels.rng import below
from planner.solvers.continuous.problem import Problem
from planner.solvers.continuous.steering.labels import settle
from planner.solvers.continuous.steering.moves import Trajectory, first_blocker
from planner.solvers.continuous.steering.parameters import STEERING
from planner.solvers.continuous.steering.tables import VIA, Label, Leg, Sample, Search, scaled
from planner.solvers.continuous.steering.timing import (
    first_arrival,
    is_already_there,
    point_visit,
    state_at,
)
from planner.solvers.continuous.steering.vias import add_detour
from planner.solvers.continuous.vehicles.limited import rough_duration, steer
from planner.solvers.continuous.vehicles.limits import Limits, manoeuvre_time
from planner.solvers.continuous.vehicles.phases import NO_WAY
from planner.solvers.continuous.vehicles.state import State, load


@inline
def rank_of(search: Search, label: int) -> int:
    """Return a label's rank on the leg in hand."""
    return search.labels[label].rank if label >= search.leg.stage.last else 0


@inline
def may_link(search: Search, label: int, index: int) -> bool:
    """Whether to try a link: any to the stop, and along a known way those that skip little."""
    sample, rank = search.samples[index], rank_of(search, label)
    if sample.is_replay:
        return sample.is_open and sample.rank == rank + 1
    is_direct = rank == 0 and sample.stop != VIA
    return sample.is_open and (is_direct or 0 <= sample.rank - rank <= STEERING.ranks_linked)


@inline
def add_link(problem: Problem, search: Search, label: int, index: int) -> None:
    """Queue a link that is yet to be timed."""
    link = search.queue[0]
    link.label, link.sample, link.time, link.retries, link.is_timed = label, index, 0.0, 0, False
    _queue(problem, search)


@inner
def _queue(problem: Problem, search: Search) -> None:
    """Give the link in the queue's row 0 its key, and queue it if it may be of use."""
    leg, link, vehicle = search.leg, search.queue[0], problem.agents[search.leg.agent]
    sample, label, speed = search.samples[link.sample], search.labels[link.label], vehicle.max_speed
    aim, start = sample.aim, load(label.departure)
    leg.work += STEERING.link_work
    if _is_hopeless(leg, label, sample, link.label < leg.stage.last) and not link.retries:
        return
    time, x, y, onward = max(link.time, aim.not_before), aim.x, aim.y, 0.0
    if sample.stop == VIA:
        time = max(time, start.time + norm(x - start.x, y - start.y) / speed)
        reach = problem.stops[leg.stop].range
        met = point_visit(problem, leg, Event(time, x, y), leg.not_before, reach)
        onward = max(norm(met.x - x, met.y - y) - reach, 0.0) / speed
    else:
        origin = Event(start.time, start.x - x, start.y - y)
        met = point_visit(problem, leg, origin, max(time, leg.not_before), 0.0)
        time, x, y = met.time, met.x + x, met.y + y
    key = met.time
    if not (link.is_timed or aim.escorts) and key < leg.cutoff:  # so that few need be timed
        goal = State(time, x, y, aim.heading, aim.speed)
        key = max(key, start.time + rough_duration(vehicle, start, goal) + onward)
    key += STEERING.tie_break * (label.travel + norm(x - start.x, y - start.y) / speed + onward)
    if sample.is_replay and key < math.inf:
        key = start.time  # ahead of every other link, so that no cutoff drops it
    if key < leg.cutoff and has_room(search.queue, leg.queued):
        link.key, link.time = key, time
        leg.queued = push(search.queue, leg.queued)


@inline
def _is_hopeless(leg: Leg, label: Label, sample: Sample, is_source: bool) -> bool:
    misses = label.misses_to_vias // 2 if sample.stop == VIA else label.misses_to_visits
    misses = max(misses, sample.misses_from_sources * is_source)
    return not sample.is_replay and misses >= scaled(leg, STEERING.misses)


@inner
def try_top_link(
    problem: Problem, world: World, is_static: Flags, search: Search, unwritten: Trajectory
) -> None:
    """Take the link with the least key one step further."""
    leg, vehicle, room = search.leg, problem.agents[search.leg.agent], search.room
    leg.queued, link = pop(search.queue, leg.queued), search.queue[0]
    label, sample = search.labels[link.label], search.samples[link.sample]
    start, is_source = load(label.departure), link.label < leg.stage.last
    if not sample.is_open or (_is_hopeless(leg, label, sample, is_source) and not link.retries):
        return
    is_fresh = sample.stop != VIA and not (link.is_timed or link.retries)
    is_there = is_fresh and is_already_there(problem, world, leg, start, sample, link.time)
    if is_there and settle(
        problem, world, search, link.label, sample, start, link.retries, unwritten
    ):
        return
    if not link.is_timed or link.time < sample.aim.not_before:
        since = max(link.time, sample.aim.not_before)
        link.time, link.is_timed = first_arrival(problem, room, leg, start, sample, since), True
    else:
        goal = state_at(problem.tracks, vehicle, sample, link.time)
        step = STEERING.retry_share * (goal.time - start.time) + manoeuvre_time(vehicle) / 2
        there, link.is_timed = (goal.time, goal.x, goal.y, goal.time, goal.x, goal.y), False
        leg.work += STEERING.steering_work
        if blocking_piece(world, there, 0.0) != NOTHING:
            _postpone(sample, goal.time, step)
        elif not _is_clear(world, is_static, vehicle, search, start, goal, step):
            link.time, link.retries = link.time + step * 1.5**link.retries, link.retries + 1
        elif not settle(problem, world, search, link.label, sample, goal, link.retries, unwritten):
            _postpone(sample, goal.time, step)
    if (
        sample.is_open
        and link.time < math.inf
        and link.retries <= STEERING.retries + 2 * leg.effort
    ):
        _queue(problem, search)


@inline
def _postpone(sample: Sample, time: float, step: float) -> None:
    """Put off a sample that no label would reach as soon with any gain, or give it up."""
    sample.aim.not_before, sample.misses = time + step * 2**sample.retries, 0
    sample.retries, sample.misses_from_sources = sample.retries + 1, 0
    most = 0 if sample.is_replay else 1 if sample.stop == VIA else STEERING.retries
    sample.is_open = sample.retries <= most


@inline
def _is_clear(
    world: World,
    is_static: Flags,
    vehicle: Limits,
    search: Search,
    start: State,
    goal: State,
    step: float,
) -> bool:
    """Test the link in hand, and follow a failure up. Its time is then inf, unless it may clear."""
    leg, link = search.leg, search.queue[0]
    sample = search.samples[link.sample]
    count, piece, when = steer(vehicle, start, goal, sample.aim.variant, search.room), NOTHING, 0.0
    if count != NO_WAY:
        piece, when = first_blocker(world, vehicle, leg, search.room.phases[:count], math.inf)
        leg.soonest = leg.soonest if sample.stop == VIA else min(leg.soonest, goal.time)
        if piece == NOTHING:
            return True
    stays = piece < 0 or is_static[world.pieces[piece].obstacle]
    leg.met_obstacle |= piece >= 0
    leg.met_static |= piece >= 0 and stays
    if sample.is_replay:
        link.time = math.inf
        return False

    is_first = _count_miss(vehicle, search, goal.time, when if count != NO_WAY else math.nan, step)
    if not (is_first or link.retries) or (stays and count != NO_WAY):
        link.time = math.inf
    rank = rank_of(search, link.label)
    is_short_cut = sample.rank > rank + 1 and below(search.rng, 8) > 0
    most = scaled(leg, STEERING.vias) + STEERING.vias_per_label * (leg.labels - leg.stage.last)
    if leg.vias < most and link.key < leg.first_visit and not is_short_cut:
        add_detour(world, vehicle, search, (start, goal), (piece, when), rank)
    return False


@inline
def _count_miss(vehicle: Limits, search: Search, arrival: float, when: float, step: float) -> bool:
    """Put a failed link down to the end near which it is blocked. Say if it is that one's first."""
    leg, link = search.leg, search.queue[0]
    label, sample = search.labels[link.label], search.samples[link.sample]
    leaves = label.departure.time
    near = min(STEERING.near_end * manoeuvre_time(vehicle), (arrival - leaves) / 2)
    if when > arrival - near:
        sample.misses += 1
        if sample.misses > scaled(leg, STEERING.misses):
            _postpone(sample, arrival, step)
    if link.label < leg.stage.last and not when < leaves + near:
        sample.misses_from_sources += 1
        return sample.misses_from_sources == 1
    if sample.stop == VIA:
        label.misses_to_vias += 1
        return False
    label.misses_to_visits += 1
    return label.misses_to_visits == 1
