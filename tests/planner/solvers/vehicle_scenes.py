"""Scenes that are built round a valid plan for a vehicle, so that they have one."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from shapely.affinity import rotate, translate

from planner import Agent, Plan, Route, Scenario, Visit, verify
from planner.model.motion import Motion

VEHICLES = {
    "point": (),
    "multirotor": ("max_acceleration",),
    "boat": ("max_acceleration", "turn_radius"),
    "ground_robot": ("turn_radius",),
    "fixed_wing": ("turn_radius", "min_speed"),
    "heavy_wing": ("max_acceleration", "turn_radius", "min_speed"),
}
CELLS = 40  # of a piece, in its speed profile
SIDEWAYS = 0.95  # the share of the acceleration that a turn may take


class Limits(NamedTuple):
    speed: float
    acceleration: float  # infinite if it has no limit
    radius: float
    least_speed: float


class Piece(NamedTuple):
    length: float
    curvature: float
    speed: float  # at most
    pause: float = 0.0  # before it
    spin: float = 0.0  # on the spot, in that pause


def scene_round_a_plan(
    seed, vehicle, *, agents=1, targets=4, obstacles=6, pieces=6, ranges=True, slack=0.0
):
    """Return a scenario and a valid plan. `vehicle` is a key of VEHICLES, or "mixed".

    The counts are upper limits, those of targets and pieces for each agent. With no `slack` the
    plan drives at its limits and grazes walls, windows and ranges. With 0.2, say, it has a fifth
    of each limit to spare, and room round it, so that a search can be expected to find a plan.
    """
    for attempt in range(50):
        random = np.random.default_rng([seed, attempt, [*VEHICLES, "mixed"].index(vehicle)])
        fleet, routes, stops = [], [], []
        for index in range(agents):
            kind = random.choice(list(VEHICLES)) if vehicle == "mixed" else vehicle
            agent, rows = _drive(random, f"a{index}", VEHICLES[kind], pieces, slack)
            visits = []
            for time, service in _visit_times(random, agent, rows[-1, 0], targets):
                visits.append(Visit(target=f"t{len(stops)}", time=time))
                stops.append(_target(random, visits[-1], service, Motion(rows), ranges, slack))
            fleet.append(agent)
            routes.append(Route(agent=agent.id, trajectory=rows.tolist(), visits=visits))
        plan = Plan(routes=routes, finish_time=max(route.finish_time for route in routes))
        places = np.vstack([route.motion.points for route in routes])
        low, high = random.choice([1e-3, 1, 10], (2, 2)) + 10 * slack
        scenario = Scenario(
            workspace=(*(places.min(axis=0) - low), *(places.max(axis=0) + high)),
            horizon=plan.finish_time * (random.choice([1, 1.5, 4]) + 2 * slack),
            agents=fleet,
            targets=[stops[index] for index in random.permutation(len(stops))],
        )
        if not any(fault.other_agent for fault in verify(scenario, plan)):
            count = random.integers(obstacles + 1)
            found = [_obstacle(random, f"o{n}", scenario, plan, slack) for n in range(count)]
            return scenario.replace(obstacles=[each for each in found if each]), plan
    raise AssertionError("the agents never kept apart")


def _drive(random, name, keys, most_pieces, slack):
    """Return an agent, and the rows of a drive within its limits."""
    speed, radius = random.uniform(1, 3), random.uniform(0.5, 4)
    least = speed * random.choice([0.4, 0.7, 1]) * ("min_speed" in keys)
    acceleration = speed**2 / random.uniform(0.5, 8) if "max_acceleration" in keys else math.inf
    used = Limits(speed, acceleration, radius, least)
    end, heading = random.choice(["open", "fixed", "start"]), random.uniform(-math.pi, math.pi)
    pieces = [_piece(random, used, keys) for _ in range(random.integers(1, most_pieces + 1))]
    pieces[0] = pieces[0]._replace(pause=0.0, spin=0.0)
    if end == "start":  # a drive that turns by a half circle closes when it is done twice
        half, curvature = pieces[: len(pieces) // 2 + 1], _tightest(used)
        rest = (math.pi - sum(p.length * p.curvature + p.spin for p in half)) % math.tau
        pieces = 2 * [*half, Piece(max(rest, 1e-9) / curvature, curvature, speed)]
    rows = _rows(pieces, used, random.uniform(-10, 10, 2), heading, stops=end != "open")
    arrives = heading + sum(piece.length * piece.curvature for piece in pieces)
    fields = {
        "max_acceleration": acceleration * (1 + slack),
        "turn_radius": radius / (1 + slack),
        "min_speed": least / (1 + slack),
    }
    fields = {key: fields[key] for key in keys}
    for key, angle in ("heading", heading), ("end_heading", arrives):
        if "turn_radius" in keys and random.random() < 0.6:
            fields[key] = math.degrees(angle)
    ends = {"open": None, "fixed": tuple(rows[-1, 1:]), "start": "start"}
    fields |= {"start": tuple(rows[0, 1:]), "end": ends[end], "radius": random.choice([0, 0.3])}
    return Agent(id=name, max_speed=speed * (1 + slack), **fields), rows


def _tightest(limits):
    if not limits.least_speed:
        return 1 / limits.radius
    return min(1 / limits.radius, SIDEWAYS * limits.acceleration / limits.least_speed**2)


def _piece(random, limits, keys):
    curvature = _tightest(limits) * random.choice([-1, 0, 1, random.uniform(-1, 1)])
    speed = max(limits.speed * random.choice([1, 1, 1, 0.4]), limits.least_speed)
    pause = random.uniform(0.1, 3) if not limits.least_speed and random.random() < 0.2 else 0.0
    spin = random.uniform(-3, 3) if pause and "turn_radius" not in keys else 0.0
    return Piece(random.uniform(0.5, 10), curvature, speed, pause, spin)


def _speeds(pieces, limits, stops):
    """Return the greatest speeds at the beginning and at the end of each cell."""
    lengths, curvatures, caps = np.repeat(np.array(pieces)[:, :3], CELLS, axis=0).T
    if limits.acceleration == math.inf:
        return caps, caps
    squares = np.minimum(caps**2, SIDEWAYS * limits.acceleration / (np.abs(curvatures) + 1e-12))
    gains = 2 * lengths / CELLS * np.sqrt(limits.acceleration**2 - (squares * curvatures) ** 2)
    nodes = np.minimum(np.append(squares, math.inf), np.append(math.inf, squares))
    if not limits.least_speed:
        nodes[[0, *(CELLS * n for n, piece in enumerate(pieces) if piece.pause)]] = 0
        nodes[-1] *= not stops
    for cell in range(len(gains)):
        nodes[cell + 1] = min(nodes[cell + 1], nodes[cell] + gains[cell])
    for cell in reversed(range(len(gains))):
        nodes[cell] = min(nodes[cell], nodes[cell + 1] + gains[cell])
    return np.sqrt(nodes[:-1]), np.sqrt(nodes[1:])


def _rows(pieces, limits, start, heading, stops):
    """Drive the pieces as quickly as the limits allow, and return rows at even times."""
    lengths, curvatures, _, pauses, spins = np.array(pieces).T
    (first, last), cells = _speeds(pieces, limits, stops), np.repeat(lengths / CELLS, CELLS)
    durations = 2 * cells / (first + last)
    ends = np.cumsum(durations) + np.repeat(np.cumsum(pauses), CELLS)
    step = 0.09 * limits.radius / limits.speed
    if limits.acceleration < math.inf:
        step = min(step, limits.speed / limits.acceleration / 20)
    times = np.linspace(0, ends[-1], math.ceil(ends[-1] / step) + 1)
    cell = np.searchsorted(ends[:-1], times)
    since = (times - (ends - durations)[cell]).clip(0)
    along = (
        cell % CELLS * cells[cell]
        + since * first[cell]
        + since**2 * ((last - first) / durations)[cell] / 2
    )
    headings = heading + np.cumsum(spins + lengths * curvatures) - lengths * curvatures
    steps = _chords(headings, curvatures, lengths)
    piece = cell // CELLS
    places = complex(*start) + (np.cumsum(steps) - steps)[piece]
    places += _chords(headings[piece], curvatures[piece], along)
    return np.column_stack([times, places.real, places.imag])


def _chords(headings, curvatures, lengths):
    half = curvatures * lengths / 2
    return lengths * np.sinc(half / math.pi) * np.exp(1j * (headings + half))


def _visit_times(random, agent, finish, most):
    """Yield when each visit begins, and its service."""
    marks = np.sort(random.uniform(0, finish, random.integers(1, most + 1))).tolist()
    for time, following in zip(marks, [*marks[1:], finish], strict=True):
        service = random.choice([0, 0, random.random()]) * (following - time)
        is_last = following == finish and agent.destination is None
        yield (finish - service if is_last else time), float(service)


def _target(random, visit, service, drive, ranges, slack):
    """Return a target that is at rest, slow or fast, and that the drive meets."""
    time, here = visit.time, drive.at(visit.time)
    has_range = ranges and random.random() < 0.6
    velocity = random.normal(size=2) * random.choice([0, 0.4, 3])
    offset = random.normal(size=2) * random.choice([0.3, 2]) * has_range
    if has_range and random.random() < 0.5:  # it is met as soon as it comes within range
        offset = _ahead(drive, time) * random.uniform(0.3, 4)
    path = [(time + s, *(here + offset + s * velocity)) for s in (-8, 0, 8)]
    fields = {"id": visit.target, "path": path, "service": service}
    if service and not has_range:  # it goes where the agent does
        during = drive.polyline(time, time + service, 0).tolist()
        fields["path"] = [path[0], *during, (time + service + 8, *path[-1][1:])]
    elif velocity.any() and random.random() < 0.3:
        fields |= {"curve": "spline", "path": [*path, (time + 12, *here)]}
    if has_range:
        times = np.union1d(np.linspace(time, time + service, 2000), drive.times)
        times = times[(times >= time) & (times <= time + service)]
        gaps = Motion(fields["path"], spline="curve" in fields).at(times) - drive.at(times)
        fields["range"] = np.hypot(*gaps.T).max() * (random.choice([1 + 1e-6, 1.3]) + slack)
    before, after = random.choice([0, 0.5, 5, 500], 2) + 10 * slack
    return fields | {"windows": [(max(time - before, 0), time + after)]}


def _ahead(drive, time):
    step = drive.at(time) - drive.at(time - 1e-3)
    return step / (np.hypot(*step) or 1)


def _obstacle(random, name, scenario, plan, slack):
    """Return a wall or a blob that comes close to some route, or None if it would be in the way."""
    time, route = random.uniform(0, plan.finish_time), plan.routes[0]
    centre = route.motion.at(random.choice([0, time, plan.finish_time])) + random.normal(size=2) * 3
    if random.random() < 0.3:  # it may hide a target, which a range allows
        centre = scenario.targets[random.integers(len(scenario.targets))].motion.at(time)
    half = (random.uniform(2, 8), 0.2) if random.random() < 0.5 else random.uniform(0.2, 2, 2)
    shape = rotate(shapely.box(*(centre - half), *(centre + half)), random.uniform(0, 180))
    velocity = random.normal(size=2) * random.choice([0, 0, 0.3, 2])
    gaps = []
    for agent, route in zip(scenario.agents, plan.routes, strict=True):
        seen = route.motion.points - np.outer(route.motion.times - time, velocity)
        line = shapely.shortest_line(shape, shapely.LineString(seen))
        gaps.append((line.length - agent.radius - 1e-3 - 3 * slack, line))
    gap, line = min(gaps, key=lambda each: each[0])
    if gap < 0:
        return None
    towards = np.diff(line.coords, axis=0)[0] / line.length
    shape = translate(shape, *(gap * random.choice([0, 1, 1]) * towards))
    fields = {"id": name, "polygon": shape.exterior.coords[:-1]}
    if velocity.any():
        fields["path"] = [(t, *((t - time) * velocity)) for t in (0, scenario.horizon)]
    if random.random() < 0.15:
        fields["active"] = (time - random.uniform(0, 5), time + random.uniform(0, 5))
    return fields
