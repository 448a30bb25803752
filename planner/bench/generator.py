"""Random scenarios by the paper's recipe, each built round a tour that proves it feasible."""

import math
from collections.abc import Iterator
from itertools import takewhile

import numpy as np
from numpy.random import Generator

from planner.bench.vehicle_witness import inward_heading, vehicle_tours
from planner.bench.witness import CLEARANCE, nearest_first
from planner.errors import InputError
from planner.model.limits import too_many
from planner.model.motion import Floats, Motion
from planner.model.plan import Plan, Route
from planner.model.scenario import Agent, Obstacle, Scenario, Target
from planner.vehicles import VEHICLES, Vehicle
from planner.verify import verify
from planner.verify.contacts import ObstacleField

AGENT_SPEED = 4.0
DRIFT_SPEEDS = (0.25, 0.5)
OBSTACLE_SIDES = (2.0, 3.0)
TARGET_LEG = 20
OBSTACLE_LEG = 100
SMALLEST_SIZE, LARGEST_SIZE = 10, 1_000_000
MOST_POSITIONS = 20_000_000  # the witness search holds one for each mover and second
LONGEST_HORIZON = 100_000
MOST_CROWDING = 2  # obstacles a unit of area, which cover it a dozen times over
ATTEMPTS = 20
OBSTACLE_DRAWS = 100  # for each one that must miss a vehicle's tour
TURNING_MARGIN = 0.15  # of the side, or of 40 if that is less
SPARE_SHARE = 0.02  # of the targets, for each attempt so far
DECIMALS = 3


def generate_scenario(
    targets: int,
    obstacles: int,
    window: float,
    seed: int = 0,
    size: float | None = None,
    horizon: float | None = None,
    agents: int = 1,
    radius: float = 0.0,
    *,
    vehicle: str | None = None,
    range: float = 0.0,
) -> Scenario:
    """Make a random scenario that has a plan. The same arguments give the same scenario.

    Args:
        targets: How many targets, each on a spline.
        obstacles: How many sliding squares.
        window: The total length of a target's two windows.
        seed: Which of the random scenarios to make.
        size: The workspace's side. Default: 40, or 40 sqrt(n/40) for n > 40 targets.
        horizon: Default: 100, or 100 ceil(n/40) for n > 40 targets.
        agents: How many agents. Their starts are spread evenly round the border.
        radius: Each agent's radius.
        vehicle: A key of `VEHICLES`. Its workspace has a margin in which to turn. Default: a point.
        range: Each target's range.

    Raises:
        InputError: An argument is out of range, or leaves no room for a tour.
    """
    return generate_with_witness(
        targets,
        obstacles,
        window,
        seed,
        size,
        horizon,
        agents,
        radius,
        vehicle=vehicle,
        range=range,
    )[0]


def generate_with_witness(
    targets: int,
    obstacles: int,
    window: float,
    seed: int = 0,
    size: float | None = None,
    horizon: float | None = None,
    agents: int = 1,
    radius: float = 0.0,
    *,
    vehicle: str | None = None,
    range: float = 0.0,
) -> tuple[Scenario, Plan]:
    """Return what `generate_scenario` does, and the plan that its windows were put round."""
    for kind, count in {"targets": targets, "obstacles": obstacles, "agents": agents}.items():
        if fault := too_many(kind, count):
            raise InputError(f"{kind}: {fault}.")
    scale = max(40, targets) / 40
    size = 40 * math.sqrt(scale) if size is None else size
    horizon = 100 * math.ceil(scale) if horizon is None else horizon
    _check_arguments(targets, obstacles, window, seed, size, horizon)
    _check_vehicle_and_range(vehicle, range)
    labels = [f"{agents} agents"] if agents > 1 else []
    labels += [f"{targets} targets, {obstacles} obstacles, {window:g} s of windows"]
    labels += [f"range {range:g}"] if range else []
    empty = Scenario(
        name=", ".join([*labels, f"seed {seed}"]),
        workspace=(0, 0, size, size),
        horizon=horizon,
        agents=_fleet(agents, radius, size),
    )
    empty = _for_vehicle(empty, VEHICLES[vehicle], size) if vehicle else empty
    rng = np.random.default_rng(seed)
    for scenario, routes in _drafts(rng, empty, targets, obstacles, size):
        scenario, witness = _finished(rng, scenario, routes, window, range)
        if not verify(scenario, witness):
            return scenario, witness
    raise InputError(
        f"No tour of {targets} targets among {obstacles} obstacles fitted a side of {size:g} and "
        f"a horizon of {horizon:g} in {ATTEMPTS} tries. Lengthen the horizon, change the size, "
        f"or ask for {'a smaller radius or ' if radius else ''}fewer targets or obstacles."
    )


def _for_vehicle(empty: Scenario, vehicle: Vehicle, size: float) -> Scenario:
    # A larger field has more targets, which are no further apart. So the vehicle stays the same.
    side = min(size, 40)
    agents = [vehicle.fit(agent, side * math.sqrt(2)) for agent in empty.agents]
    if vehicle.turn_radius:
        agents = [agent.replace(heading=inward_heading(empty, agent)) for agent in agents]
    margin = round(TURNING_MARGIN * side, DECIMALS)
    workspace = (-margin, -margin, size + margin, size + margin)
    return empty.replace(name=f"{vehicle.title}, {empty.name}", workspace=workspace, agents=agents)


def _drafts(
    rng: Generator, empty: Scenario, targets: int, obstacles: int, size: float
) -> Iterator[tuple[Scenario, list[Route]]]:
    """Yield scenes that have no windows yet, each with a tour."""
    names, horizon = [f"o{n + 1}" for n in range(obstacles)], empty.horizon
    for attempt in range(1, ATTEMPTS + 1):
        # The last few stragglers cost a nearest-first tour the most, so spares are drawn.
        drawn = targets + int(targets * attempt * SPARE_SHARE)
        scene = empty.replace(
            targets=[_target(rng, f"t{n + 1}", size, horizon) for n in range(drawn)]
        )
        if empty.agents[0].is_point:
            squares = [_obstacle_clear_of(empty.agents, rng, name, size, horizon) for name in names]
            scene = scene.replace(obstacles=squares)
            if routes := nearest_first(scene, targets):
                yield scene, routes
        elif routes := vehicle_tours(scene, targets):
            drawing = (_obstacle_beside(routes, empty, rng, name, size) for name in names)
            if len(beside := list(takewhile(bool, drawing))) == obstacles:
                yield scene.replace(obstacles=beside), routes


def _finished(
    rng: Generator, scenario: Scenario, routes: list[Route], window: float, target_range: float
) -> tuple[Scenario, Plan]:
    """Keep the targets that the tour meets, and put their windows round it."""
    met = {visit.target: visit.time for route in routes for visit in route.visits}
    kept = [target for target in scenario.targets if target.id in met]
    names = {target.id: f"t{n + 1}" for n, target in enumerate(kept)}
    targets = [
        target.replace(
            id=names[target.id],
            windows=_windows_round(rng, met[target.id], window / 2, scenario.horizon),
            range=target_range,
        )
        for target in kept
    ]
    routes = [
        route.replace(visits=[v.replace(target=names[v.target]) for v in route.visits])
        for route in routes
    ]
    witness = Plan(routes=tuple(routes), finish_time=max(r.finish_time for r in routes))
    return scenario.replace(targets=targets), witness


def _check_vehicle_and_range(vehicle: str | None, target_range: float) -> None:
    if vehicle is not None and vehicle not in VEHICLES:
        raise InputError(f"vehicle is {vehicle!r}; choose from {', '.join(VEHICLES)}.")
    if not 0 <= target_range <= LARGEST_SIZE:
        raise InputError(f"range is {target_range:g}; give one from 0 to {LARGEST_SIZE}.")


def _check_arguments(
    targets: int, obstacles: int, window: float, seed: int, size: float, horizon: float
) -> None:
    rules = [
        (targets >= 1, f"targets is {targets}; give 1 or more."),
        (obstacles >= 0, f"obstacles is {obstacles}; give 0 or more."),
        (seed >= 0, f"seed is {seed}; give 0 or more."),
        (
            SMALLEST_SIZE <= size <= LARGEST_SIZE,
            f"size is {size:g}; give a side from {SMALLEST_SIZE} to {LARGEST_SIZE}.",
        ),
        (
            horizon >= targets + 1,
            f"horizon is {horizon:g}; the tour takes a second or more for each target and for "
            f"the way home, so give at least {targets + 1}.",
        ),
        (
            0 <= window < horizon,
            f"window is {window:g}; two separate windows must fit in the horizon, so give a total "
            f"from 0 to below {horizon:g}.",
        ),
        (
            not (max(targets, 0) + max(obstacles, 0)) * horizon > MOST_POSITIONS,
            f"(targets + obstacles) x horizon is above {MOST_POSITIONS:,}; lower one of them.",
        ),
        (
            not horizon > LONGEST_HORIZON,
            f"horizon is {horizon:g}; give at most {LONGEST_HORIZON:,}.",
        ),
        (
            not (size >= SMALLEST_SIZE and obstacles > MOST_CROWDING * size * size),
            f"{obstacles} obstacles would bury a side of {size:g}; give fewer, or a larger size.",
        ),
    ]
    if problems := [message for holds, message in rules if not holds]:
        raise InputError("\n".join(problems))


def _fleet(count: int, radius: float, size: float) -> tuple[Agent, ...]:
    """Return agents spread evenly round the border, from the corner that the paper starts in."""
    if count < 1:
        raise InputError(f"agents is {count}; give 1 or more.")
    # Two starts either side of a corner are half a step apart on each axis, at the least.
    largest = min(size / 4, 0.9 * size / count)
    if not 0 <= radius <= largest:
        raise InputError(
            f"radius is {radius:g}; give one from 0 to {largest:g}, or a larger size, so that "
            "every agent has room."
        )
    sides = np.arange(count) * 4 / count
    xs = np.interp(sides, range(5), (size, 0, 0, size, size)).tolist()
    ys = np.interp(sides, range(5), (size, size, 0, 0, size)).tolist()
    names = [f"agent{n + 1}" for n in range(count)] if count > 1 else ["agent"]
    return tuple(
        Agent(id=name, start=(x, y), max_speed=AGENT_SPEED, radius=radius)
        for name, x, y in zip(names, xs, ys, strict=True)
    )


def _target(rng: Generator, name: str, size: float, horizon: float) -> Target:
    # A spline swings wide of its rows, so they keep further from the border until it fits.
    for margin in (0.5, 1.0, 2.0, 3.0):
        rows = _wander(rng, margin, size - margin, TARGET_LEG, horizon)
        swept = Motion(rows, spline=True).polyline(0, horizon, tolerance=0.05)[:, 1:]
        if swept.min() >= 0.05 and swept.max() <= size - 0.05:
            break
    return Target(id=name, curve="spline", path=rows.tolist())


def _obstacle_clear_of(
    fleet: tuple[Agent, ...], rng: Generator, name: str, size: float, horizon: float
) -> Obstacle:
    """Draw squares until one starts clear of the agents. The paper's lone point takes the first."""
    starts, radius = np.array([agent.start for agent in fleet]), fleet[0].radius
    for _ in range(ATTEMPTS if radius or len(fleet) > 1 else 1):
        obstacle = _obstacle(rng, name, size, horizon)
        gap = np.abs(starts - obstacle.motion.at(0.0)).max(axis=1).min()
        if gap > obstacle.shape.bounds[2] + radius + CLEARANCE:
            break
    return obstacle


def _obstacle_beside(
    routes: list[Route], scene: Scenario, rng: Generator, name: str, size: float
) -> Obstacle | None:
    """Draw squares until one misses every route, or give up."""
    for _ in range(OBSTACLE_DRAWS):
        obstacle = _obstacle(rng, name, size, scene.horizon)
        field = ObstacleField([obstacle], scene.length_tolerance, scene.time_tolerance)
        if not any(field.contacts(r.motion, scene.agents[0].radius + CLEARANCE) for r in routes):
            return obstacle
    return None


def _obstacle(rng: Generator, name: str, size: float, horizon: float) -> Obstacle:
    half = round(rng.uniform(*OBSTACLE_SIDES) / 2, DECIMALS)
    margin = half + 10**-DECIMALS
    return Obstacle(
        id=name,
        polygon=((-half, -half), (half, -half), (half, half), (-half, half)),
        path=_wander(rng, margin, size - margin, OBSTACLE_LEG, horizon).tolist(),
    )


def _wander(rng: Generator, low: float, high: float, leg: int, horizon: float) -> Floats:
    """Return `[t, x, y]` rows of straight legs that keep both axes between `low` and `high`."""
    # Many starts are drawn, because few of them have room for a long first leg.
    start, end, time = _leg(rng, rng.uniform(low, high, (256, 2)), low, high, min(leg, horizon))
    rows = [(0.0, *start), (time, *end)]
    while time < horizon:
        _, end, duration = _leg(rng, np.tile(end, (32, 1)), low, high, min(leg, horizon - time))
        time += duration
        rows.append((time, *end))
    table = np.array(rows)
    table[:, 1:] = table[:, 1:].round(DECIMALS)
    return table


def _leg(
    rng: Generator, starts: Floats, low: float, high: float, duration: float
) -> tuple[Floats, Floats, float]:
    """Return the start, end and duration of a leg, cut to fewer whole seconds if none fits."""
    while True:
        heading = rng.uniform(0, math.tau, len(starts))
        length = rng.uniform(*DRIFT_SPEEDS, len(starts)) * duration
        ends = starts + np.column_stack([length * np.cos(heading), length * np.sin(heading)])
        fits = ((ends >= low) & (ends <= high)).all(axis=1)
        if fits.any():
            return starts[fits.argmax()], ends[fits.argmax()], duration
        duration = math.ceil(duration / 2) if duration > 1 else duration


def _windows_round(
    rng: Generator, visit: float, length: float, horizon: float
) -> list[tuple[float, float]]:
    """Return two separate windows of `length`, one of which holds `visit`."""
    apart = length + min(1.0, (horizon - 2 * length) / 4)  # the least time between their starts
    latest = horizon - length
    as_first = (max(visit - length, 0), min(visit, latest - apart))
    as_second = (max(visit - length, apart), min(visit, latest))
    first_fits, second_fits = as_first[0] <= as_first[1], as_second[0] <= as_second[1]
    if first_fits and (not second_fits or rng.random() < 0.5):
        first = _pick(rng, *as_first)
        second = _pick(rng, first + apart, latest)
    else:
        second = _pick(rng, *as_second)
        first = _pick(rng, 0, second - apart)
    return [(first, first + length), (second, second + length)]


def _pick(rng: Generator, low: float, high: float) -> float:
    """Return a random whole number in the range, or its middle if it holds none."""
    if math.ceil(low) > high:
        return (low + high) / 2
    return float(rng.integers(math.ceil(low), math.floor(high), endpoint=True))
