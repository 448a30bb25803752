"""Targets sampled on a time grid, and routes through those samples."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from planner.errors import InputError
from planner.geometry.safe_intervals import TimeRange, safe_intervals, service_rows
from planner.geometry.tracks import pack_tracks
from planner.kernels.arrays import Floats, Ints
from planner.kernels.records import Table
from planner.model import tolerances
from planner.model.motion import Motion
from planner.model.plan import Route
from planner.solvers.grid.graph import Point, TargetGraph
from planner.solvers.routes import make_route
from planner.solvers.run import Run
from planner.solvers.scene import Scene

MOST_SAMPLES = 3_000_000
_ON_GRID = 1e-9  # steps


def sample_count(scene: Scene, step: float) -> float:
    """Return about how many points a time step gives."""
    open_time = sum(end - begin for intervals in scene.visit_intervals for begin, end in intervals)
    return (open_time + scene.scenario.horizon) / step


def sample_graph(run: Run, scene: Scene, step: float) -> TargetGraph:
    """Sample each target, and the end, on the steps when it can be met."""
    scenario, agent = scene.scenario, scene.agent
    if (count := sample_count(scene, step)) > MOST_SAMPLES:
        raise InputError(
            f"A time step of {scenario.time_text(step)} gives {count:,.0f} samples, and the limit "
            f"is {MOST_SAMPLES:,}. "
            f"Set time_step to {1.1 * step * count / MOST_SAMPLES:.3g} or more."
        )
    clusters = [points_on(Motion([(0.0, *agent.start)]), np.zeros(1), 0.0)]
    for target, intervals in zip(scenario.targets, scene.visit_intervals, strict=True):
        run.checkpoint()
        times = []
        for begin, end in target.open_spans(scenario.horizon):
            times.append(_times([each for each in intervals if begin <= each[0] <= end], step))
        clusters.append(points_on(target.motion, np.concatenate(times), target.service))
    end_motion = Motion([(0.0, *(agent.destination or agent.start))])
    end_times = np.array([scenario.horizon])
    if agent.destination is not None:
        free = safe_intervals(scene.world, pack_tracks([end_motion]), 0, 0.0, scenario.horizon)
        end_times = _times(free, step)
        if free and free[-1][1] > end_times[-1] + scenario.time_tolerance:
            end_times = np.append(end_times, free[-1][1])
    clusters.append(points_on(end_motion, end_times, 0.0))
    slack = tolerances.MEETING_SLACK * scenario.length_tolerance
    return TargetGraph.of(clusters, agent.max_speed, slack, open_end=agent.destination is None)


def _times(intervals: list[TimeRange], step: float) -> Floats:
    """Return the steps in one window's safe intervals, or a time of its own if it holds none."""
    parts = [np.empty(0)]
    for begin, end in intervals:
        steps = np.arange(math.ceil(begin / step - _ON_GRID), math.floor(end / step + _ON_GRID) + 1)
        parts.append((steps * step).clip(begin, end))
    times = np.concatenate(parts)
    return times if len(times) else np.array([(begin + end) / 2 for begin, end in intervals])


def points_on(motion: Motion, times: Floats, service: float) -> Table[Point]:
    """Return the points of visits at these times."""
    arrival = motion.at(times)
    departure = motion.at(times + service) if service else arrival
    return Point.from_rows(np.column_stack([times, arrival, times + service, departure]))


def tour_route(
    scene: Scene, graph: TargetGraph, tour: Ints, turns: Callable[[int, int], list[list[float]]]
) -> Route:
    """Join a tour's points, through the `turns` that each edge needs (the paper's Algorithm 4)."""
    scenario, rows, meetings = scene.scenario, [[0.0, *scene.agent.start]], []
    for (source, goal), cluster in zip(
        pairwise(tour.tolist()), graph.cluster_of(tour[1:]), strict=True
    ):
        if goal == graph.arrays.anywhere:
            break
        time, x, y = graph.move(source, goal)[3:]
        rows += [*turns(source, goal), [time, x, y]]
        if cluster <= len(scenario.targets):
            target = scenario.targets[cluster - 1]
            meetings.append((target, time))
            if target.service:
                rows += service_rows(scenario, scene.world, target, time).tolist()
    return make_route(scenario, scene.agent, meetings, rows)
