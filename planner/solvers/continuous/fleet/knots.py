"""Trajectories as knots that an optimiser may move, in space and in time."""

import math
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from planner.geometry.safe_intervals import service_rows
from planner.kernels.arrays import Floats
from planner.model.plan import Route
from planner.solvers.routes import make_route
from planner.solvers.scene import Scene

FREE = -1
_STRAY_PROBES = 9  # places at which a service is compared with its chord


class Knot(NamedTuple):
    """A row of a trajectory."""

    time: float
    x: float
    y: float
    target: int = FREE  # the one whose visit begins here


Trajectory = list[Knot]  # no knots lie within a service, and the one after its visit ends it


def knots_of(scene: Scene, route: Route) -> Trajectory:
    """Return the knots of a route."""
    targets = scene.scenario.targets
    number = {target.id: index for index, target in enumerate(targets)}
    rows, knots = [Knot(*row) for row in route.trajectory], [Knot(*route.trajectory[0])]
    for visit in route.visits:
        knots += [row for row in rows if knots[-1].time < row.time < visit.time]
        knots += visit_knots(scene, number[visit.target], visit.time)
    if scene.agent.destination and (route.visits or route.finish_time):
        knots += [*(row for row in rows[:-1] if row.time > knots[-1].time), rows[-1]]
    return knots


def visit_knots(scene: Scene, index: int, time: float) -> Trajectory:
    """Return the knot at which a visit begins, and that at which its service ends, if any."""
    target = scene.scenario.targets[index]
    (x0, y0), (x1, y1) = target.motion.at([time, time + target.service]).tolist()
    knots = [Knot(time, x0, y0, index), Knot(time + target.service, x1, y1)]
    return knots if target.service else knots[:1]


def route_of(scene: Scene, knots: Trajectory) -> Route:
    """Return the route through some knots."""
    scenario = scene.scenario
    rows: list[Sequence[float]] = []
    for knot in knots:
        rows.append(knot[:3])
        if service(scene, knot):
            target = scenario.targets[knot.target]
            rows += service_rows(scenario, scene.world, target, knot.time).tolist()
    meetings = [(scenario.targets[k.target], k.time) for k in knots if k.target != FREE]
    return make_route(scenario, scene.agent, meetings, rows)


def table(knots: Trajectory) -> Floats:
    """Return the knots as the rows of an array."""
    return np.fromiter(chain.from_iterable(knots), float).reshape(len(knots), -1)


def between(a: Knot, b: Knot, share: float) -> Knot:
    """Return a free knot at some share of a leg."""
    return Knot(
        a.time + share * (b.time - a.time), a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)
    )


def service(scene: Scene, knot: Knot) -> float:
    """Return the length of the service that begins at a knot, or 0."""
    return 0.0 if knot.target == FREE else scene.scenario.targets[knot.target].service


def stray(scene: Scene, knot: Knot) -> float:
    """Return how far the service that begins at a knot strays from a steady move."""
    if not (duration := service(scene, knot)):
        return 0.0
    motion = scene.scenario.targets[knot.target].motion
    times = knot.time + np.linspace(0, duration, _STRAY_PROBES)
    return float(_deviations(np.column_stack([times, motion.at(times)])).max())


def thinned(scene: Scene, knots: Trajectory, tolerance: float) -> Trajectory:
    """Drop free knots while the rest stay within `tolerance`, as Douglas and Peucker do."""
    kept = {0, len(knots) - 1}
    for index, knot in enumerate(knots):
        if knot.target != FREE:
            kept |= {index, index + bool(service(scene, knot))}
    rows, spans = table(knots)[:, :3], list(pairwise(sorted(kept)))
    for low, high in spans:
        if high > low + 1 and (off := _deviations(rows[low : high + 1])).max() > tolerance:
            middle = low + min(max(int(off.argmax()), 1), high - low - 1)
            kept.add(middle)
            spans += [(low, middle), (middle, high)]
    return [knots[index] for index in sorted(kept)]


def divided(scene: Scene, knots: Trajectory, durations: Sequence[float]) -> Trajectory:
    """Cut each leg, except a service, into equal parts that last at most its given duration."""
    result = knots[:1]
    for (a, b), most in zip(pairwise(knots), durations, strict=False):
        parts = 1 if service(scene, a) else math.ceil((b.time - a.time) / most)
        result += [between(a, b, part / parts) for part in range(1, parts)]
        result.append(b)
    return result


def _deviations(rows: Floats) -> Floats:
    """Return how far each `[t, x, y]` row is from a steady move from the first to the last."""
    since = rows - rows[0]
    shares = since[:, :1] / since[-1, 0] if since[-1, 0] > 0 else 0.0
    return np.hypot(*(since[:, 1:] - shares * since[-1, 1:]).T)
