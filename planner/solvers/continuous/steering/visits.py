"""Sampling the states in which a leg's stop may be met, and those in which a route may start."""

import math
from typing import NamedTuple

from planner.geometry.events import Event
from planner.geometry.tracks import position, segment_at, velocity_on
from planner.geometry.vectors import norm
from planner.kernels.arrays import Ints
from planner.kernels.jit import inline, inner, non_literal
from planner.kernels.rng import below, uniform
from planner.solvers.continuous.paths.leg import NONE
from planner.solvers.continuous.problem import Problem, end_stop
from planner.solvers.continuous.steering.parameters import STEERING
from planner.solvers.continuous.steering.service import lap_time, last_heading
from planner.solvers.continuous.steering.tables import (
    VIA,
    Aim,
    KnownRoutes,
    Label,
    Leg,
    Sample,
    Search,
    any_scale,
    noise,
)
from planner.solvers.continuous.steering.timing import point_visit
from planner.solvers.continuous.vehicles.limited import intercept_range
from planner.solvers.continuous.vehicles.limits import (
    Limits,
    has_inertia,
    manoeuvre_time,
    starts_at_rest,
)
from planner.solvers.continuous.vehicles.phases import velocity
from planner.solvers.continuous.vehicles.state import State, load
from planner.solvers.continuous.vehicles.turning import radius_at, tightest_turn_speed

_INSIDE = 1 - 1e-9  # of a range


class Corner(NamedTuple):
    """A turn between two straight lines, and how a vehicle might take it."""

    heading: float
    speed: float
    top_speed: float  # that the lines leave room for


@inner
def corner_between(vehicle: Limits, in_x: float, in_y: float, out_x: float, out_y: float) -> Corner:
    """Return the corner between two steps. One of no length counts as straight on."""
    before, after = norm(in_x, in_y), norm(out_x, out_y)
    heading = math.atan2(in_y, in_x) if before > 0 else math.atan2(out_y, out_x)
    turn = math.atan2(in_x * out_y - in_y * out_x, in_x * out_x + in_y * out_y)
    # Where one line is too short to turn on, most of the turn must be made on the other.
    room, turn_length = min(before, after), vehicle.max_speed * manoeuvre_time(vehicle)
    if room > 0:
        heading += turn * (before / (before + after) - 0.5) * min(2 * turn_length / room, 1.0)
    if not has_inertia(vehicle):
        return Corner(heading + turn / 2, vehicle.max_speed, vehicle.max_speed)
    limit = vehicle.max_acceleration
    top = min(math.sqrt(limit * (before + after)), vehicle.max_speed)
    # A parabola that turns so far within the shorter line has this speed at its apex.
    room, slope = room if room > 0 else math.inf, abs(math.sin(turn / 2))
    speed = min(top, math.sqrt(0.7 * limit * room / max(slope, 1e-9))) * math.cos(turn / 2)
    speed = max(speed, min(tightest_turn_speed(vehicle), top))
    return Corner(heading + turn / 2, speed, top)


@inline
def set_aim(aim: Aim, x: float, y: float, heading: float, speed: float) -> None:
    """Write an aim that is to be reached as soon as may be."""
    aim.x, aim.y, aim.heading, aim.speed = x, y, heading, speed
    aim.not_before, aim.variant, aim.escorts = 0.0, 0, False


@inner
def shake(aim: Aim, size: float, length: float, speed: float, rng: Ints) -> None:
    """Move an aim at random. With a `size` of 1, that is by about a radian and these scales."""
    aim.x, aim.y = aim.x + size * length * noise(rng), aim.y + size * length * noise(rng)
    aim.heading += size * noise(rng)
    aim.speed += size * speed * noise(rng) / 2
    aim.variant = below(rng, 4)


@inner
def keep_sample(vehicle: Limits, search: Search, stop: int, rank: int, service: float) -> None:
    """Count the sample after the last, whose aim is written, unless it repeats one before it."""
    leg, sample = search.leg, search.samples[search.leg.samples]
    aim, sample.stop, sample.rank, sample.retries, sample.is_open = sample.aim, stop, rank, 0, True
    sample.is_replay, sample.misses, sample.misses_from_sources = False, 0, 0
    aim.speed = min(max(aim.speed, vehicle.min_speed), vehicle.max_speed)
    speed_matters = has_inertia(vehicle) or service > 0
    if not speed_matters:
        aim.speed = vehicle.max_speed
    if vehicle.turn_radius == 0 and not (aim.speed > 0 and speed_matters):
        aim.heading = 0.0
    aim.variant *= vehicle.min_speed > 0
    is_new = leg.samples + 1 < len(search.samples)
    for index in range(max(leg.samples - 16, 0), leg.samples):
        is_new &= not _is_same(sample, search.samples[index])
    leg.samples += is_new


@inline
def _is_same(one: Sample, other: Sample) -> bool:
    a, b = one.aim, other.aim
    is_alike = a.x == b.x and a.y == b.y and a.not_before == b.not_before and one.stop == other.stop
    moves_alike = (a.escorts and b.escorts) or (a.heading == b.heading and a.speed == b.speed)
    return is_alike and moves_alike and a.escorts == b.escorts and a.variant == b.variant


@inline
def visits_for(vehicle: Limits) -> int:
    """Return how many samples a visit gets. Most are needed if both heading and speed matter."""
    has_both = has_inertia(vehicle) and vehicle.turn_radius > 0
    return STEERING.visits + STEERING.more_visits * has_both


@inline
def random_source(search: Search) -> Label:
    """Return a label that the leg may start from, or one on the way to those."""
    leg = search.leg
    return search.labels[leg.stage.first + below(search.rng, leg.stage.last - leg.stage.first)]


@inline
def earliest_source(search: Search) -> int:
    """Return the label that leaves the last stop first."""
    leg, chosen, best = search.leg, NONE, math.inf
    for index in range(leg.stage.first, leg.stage.last):
        label = search.labels[index]
        if label.stop != VIA and label.departure.time < best:
            chosen, best = index, label.departure.time
    return chosen


@inner
def add_visits(
    problem: Problem, known: KnownRoutes, search: Search, count: int, wide: bool
) -> None:
    """Sample the leg's stop: round its known aim, round a guess, and `wide` anywhere at all."""
    leg, rng, vehicle = search.leg, search.rng, problem.agents[search.leg.agent]
    stop, place = problem.stops[leg.stop], known.places[leg.stop]
    start = load(search.labels[earliest_source(search)].departure)
    origin = Event(start.time, start.x, start.y)
    met = point_visit(problem, leg, origin, leg.not_before, stop.range)
    x, y, corner = _guess(problem, known, leg, start, met)
    turn_length = vehicle.max_speed * manoeuvre_time(vehicle)
    is_close = norm(met.x - start.x, met.y - start.y) < stop.range + 2 * turn_length
    may_pass_by = stop.top_speed > (start.speed if stop.range else vehicle.max_speed)
    for index in range(count):
        sample, draw = search.samples[leg.samples], uniform(rng)
        set_aim(sample.aim, x, y, corner.heading, corner.speed)
        if (wide or may_pass_by) and index > 1 and draw < 0.4:
            _in_good_time(problem, leg, sample.aim, load(random_source(search).departure), met, rng)
        elif wide or (index > 1 and draw > 0.9):
            _anywhere(problem, leg, sample.aim, corner, met.time if wide else math.inf, rng)
        elif index > 1 and draw < (0.4 if is_close else 0.15):
            _onward(problem, leg, sample.aim, load(random_source(search).departure), met, corner)
        elif place != NONE and (index == 0 or (index > 1 and uniform(rng) < 0.55)):
            sample.aim = known.labels[place].aim
            size = leg.spread * any_scale(rng, 0.1) if index else 0.0
            shake(sample.aim, size, stop.range, corner.top_speed, rng)
            sample.aim.not_before *= index > 0 and uniform(rng) < 0.5
            sample.aim.variant = sample.aim.variant if index else known.labels[place].aim.variant
        elif index > (place != NONE):
            shake(sample.aim, 0.7 * any_scale(rng, 0.15), stop.range, 0.0, rng)
            slow = min(tightest_turn_speed(vehicle), corner.speed)
            sample.aim.speed = slow + (corner.speed - slow) * max(1.6 * uniform(rng) - 0.4, 0.0)
        if (
            stop.service > 0
            and (place == NONE or wide or uniform(rng) < 0.5)
            and (index or place == NONE)
        ):
            _for_service(problem, leg, sample.aim, met.time, rng)
        _fit(problem, leg, sample.aim)
        keep_sample(vehicle, search, leg.stop, leg.last_rank, stop.service)


@inline
def _guess(
    problem: Problem, known: KnownRoutes, leg: Leg, start: State, met: Event
) -> tuple[float, float, Corner]:
    """Return the offset at which the way to the following stop is about shortest, and its turn."""
    vehicle, reach = problem.agents[leg.agent], problem.stops[leg.stop].range
    ax, ay = start.x - met.x, start.y - met.y  # from the stop
    bx, by = ax, ay
    if leg.following != NONE:
        leaves = met.time + problem.stops[leg.stop].service
        bx, by = position(problem.tracks, leg.following, leaves)
        meets = leaves + norm(bx - met.x, by - met.y) / vehicle.max_speed
        bx, by = position(problem.tracks, leg.following, meets)
        bx, by, place = bx - met.x, by - met.y, known.places[leg.following]
        if place != NONE:
            bx, by = bx + known.labels[place].aim.x, by + known.labels[place].aim.y
    # Where the bisector of the two directions crosses the line between the stops.
    a, b = norm(ax, ay), norm(bx, by)
    share = a / (a + b) if a > 0 else 0.0
    x, y = ax + share * (bx - ax), ay + share * (by - ay)
    if norm(x, y) > reach:
        x, y = x * reach / norm(x, y), y * reach / norm(x, y)
    goes_on = leg.following != NONE
    return x, y, corner_between(vehicle, x - ax, y - ay, (bx - x) * goes_on, (by - y) * goes_on)


@inline
def _onward(problem: Problem, leg: Leg, aim: Aim, start: State, met: Event, corner: Corner) -> None:
    """Aim where one arc leads. Close visits leave a vehicle little other choice."""
    vehicle, reach = problem.agents[leg.agent], problem.stops[leg.stop].range
    distance = norm(met.x - start.x, met.y - start.y)
    aim.speed = max(start.speed, corner.speed * (distance > radius_at(vehicle, corner.speed)))
    pace = max((start.speed + aim.speed) / 2, vehicle.max_speed / 4)
    x, y = position(problem.tracks, leg.stop, max(met.time, start.time + distance / pace))
    ux, uy, dx, dy = math.cos(start.heading), math.sin(start.heading), x - start.x, y - start.y
    aside = min(max(dx * uy - dy * ux, -reach), reach)
    aim.x, aim.y = -aside * uy, aside * ux
    turn = math.atan2(dy * ux - dx * uy + aside, dx * ux + dy * uy)
    # Further off, it turns early and goes straight.
    bend = min(2 * radius_at(vehicle, start.speed) / (distance + problem.slack), 1.0)
    aim.heading = (
        start.heading + turn + bend * max(min(turn, math.pi - turn, 1.5), -math.pi - turn, -1.5)
    )


@inline
def _in_good_time(
    problem: Problem, leg: Leg, aim: Aim, start: State, met: Event, rng: Ints
) -> None:
    """Aim for a set time, as a steady thrust would arrive. A fast stop may pass by only once."""
    vehicle, reach = problem.agents[leg.agent], problem.stops[leg.stop].range
    time = max(met.time, start.time) + 2 * manoeuvre_time(vehicle) * any_scale(rng, 0.02)
    if reach > 0 and uniform(rng) < 0.5:  # or for when the range would get to it, were it slower
        origin, crawl = (
            Event(start.time, start.x, start.y),
            vehicle.max_speed * any_scale(rng, 1e-4),
        )
        comes = intercept_range(problem.tracks, leg.stop, origin, crawl, met.time, time, reach).time
        time = min(comes + (comes - start.time) * any_scale(rng, 1e-3) / 4, time)
    (x, y), (vx, vy) = position(problem.tracks, leg.stop, time), velocity(start)
    duration = time - start.time + 1e-9 * problem.horizon
    pace = min(start.speed + vehicle.max_acceleration * duration / 3, vehicle.max_speed)
    ahead = pace * duration * max(1.2 * uniform(rng) - 0.2, 0.0)
    off_x = start.x + ahead * math.cos(start.heading) - x
    off_y = start.y + ahead * math.sin(start.heading) - y
    share = min(reach / (norm(off_x, off_y) + problem.slack), 1.0)
    dx, dy = x + share * off_x - start.x, y + share * off_y - start.y
    weight = uniform(rng)  # from the mean velocity on the way, to that of a parabola's end
    vx, vy = (1 + weight) * dx / duration - weight * vx, (1 + weight) * dy / duration - weight * vy
    heading = math.atan2(vy, vx) if share < 1 else start.heading
    set_aim(aim, share * off_x, share * off_y, heading, norm(vx, vy) if share < 1 or ahead else 0.0)
    aim.not_before, aim.variant = time, below(rng, 4)


@inline
def _anywhere(
    problem: Problem, leg: Leg, aim: Aim, corner: Corner, since: float, rng: Ints
) -> None:
    reach, angle = problem.stops[leg.stop].range, math.tau * uniform(rng)
    reach *= 1.2 * math.sqrt(uniform(rng))  # so that some are on its edge
    speed = corner.top_speed * max(1.2 * uniform(rng) - 0.2, 0.0)
    set_aim(aim, reach * math.cos(angle), reach * math.sin(angle), math.tau * uniform(rng), speed)
    aim.variant = below(rng, 4)
    closes = problem.intervals[problem.first[leg.agent, leg.stop + 1] - 1].end
    if since < closes and uniform(rng) < 0.4:
        aim.not_before = since + (closes - since) * any_scale(rng, 0.01)


@inline
def _for_service(problem: Problem, leg: Leg, aim: Aim, time: float, rng: Ints) -> None:
    """Make an aim one from which to escort the stop, circle it, or coast through its range."""
    vehicle, stop = problem.agents[leg.agent], problem.stops[leg.stop]
    vx, vy = velocity_on(problem.tracks.segments[segment_at(problem.tracks, leg.stop, time)], time)
    radius, draw, is_still = radius_at(vehicle, vehicle.min_speed), uniform(rng), vx == vy == 0
    if stop.range > 0 and draw < 0.3:
        aim.x, aim.y = -stop.range * math.cos(aim.heading), -stop.range * math.sin(aim.heading)
        crossing = 2 * stop.range / stop.service * (1 - any_scale(rng, 1e-3))
        vx, vy = vx + crossing * math.cos(aim.heading), vy + crossing * math.sin(aim.heading)
        aim.heading, aim.speed, aim.escorts = math.atan2(vy, vx), norm(vx, vy), False
        return
    aim.escorts, aim.speed = not is_still or uniform(rng) < 0.3, vehicle.min_speed
    if norm(vx, vy) < vehicle.min_speed:
        heading = math.atan2(vy, vx) if aim.escorts and not is_still else aim.heading
        aside = radius if uniform(rng) < 0.5 else -radius
        room = max(stop.range - radius, 0.0) * uniform(rng) * (uniform(rng) < 0.5)
        shrink = room / max(norm(aim.x, aim.y), room, problem.slack)
        lead = lap_time(vehicle, vehicle.min_speed, norm(vx, vy)) / 2  # the stop overtakes each lap
        aim.x = shrink * aim.x - aside * math.sin(heading) + lead * vx
        aim.y = shrink * aim.y + aside * math.cos(heading) + lead * vy
    elif draw > 0.7:
        aim.x, aim.y = aim.x * uniform(rng), aim.y * uniform(rng)


@inline
def _fit(problem: Problem, leg: Leg, aim: Aim) -> None:
    """Bring an aim within the stop's range, and give it what the end of a route must have."""
    vehicle, stop = problem.agents[leg.agent], problem.stops[leg.stop]
    distance = norm(aim.x, aim.y)
    if distance > _INSIDE * stop.range:
        aim.x, aim.y = (
            aim.x * _INSIDE * stop.range / distance,
            aim.y * _INSIDE * stop.range / distance,
        )
    if not math.isnan(last_heading(vehicle, leg)) and (stop.service == 0 or not aim.escorts):
        aim.heading = vehicle.end_heading
    if leg.stop == end_stop(problem, leg.agent) and starts_at_rest(vehicle):
        aim.speed = 0.0
    aim.escorts &= stop.service > 0


@inner
def add_starts(problem: Problem, known: KnownRoutes, search: Search, count: int) -> None:
    """Sample the headings and speeds at which an agent may set out for the leg's stop."""
    leg, rng, vehicle = search.leg, search.rng, problem.agents[search.leg.agent]
    met = point_visit(problem, leg, Event(vehicle.sets_out, vehicle.x, vehicle.y), 0.0, 0.0)
    bearing = math.atan2(met.y - vehicle.y, met.x - vehicle.x)
    place = known.places[len(problem.stops) + leg.agent]
    for index in range(count):
        sample = search.samples[leg.samples]
        set_aim(sample.aim, vehicle.x, vehicle.y, bearing, vehicle.max_speed)
        size = 2 * any_scale(rng, 0.02) if index > 1 else 0.0
        if place != NONE and index % 2 == 0:
            aim, size = known.labels[place].aim, size * leg.spread
            sample.aim.heading, sample.aim.speed = aim.heading, aim.speed
        shake(sample.aim, size, 0.0, vehicle.max_speed, rng)
        sample.aim.heading = sample.aim.heading if math.isnan(vehicle.heading) else vehicle.heading
        sample.aim.speed, sample.aim.variant = sample.aim.speed * (not starts_at_rest(vehicle)), 0
        keep_sample(vehicle, search, non_literal(VIA), leg.last_rank, 0.0)
