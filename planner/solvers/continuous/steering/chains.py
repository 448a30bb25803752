"""From a chain of labels to the route of a plan, and back."""

import math

import numpy as np

from planner.kernels.records import Table
from planner.model.plan import Route, Visit
from planner.model.scenario import Scenario
from planner.solvers.continuous.problem import Problem
from planner.solvers.continuous.steering.moves import new_trajectory
from planner.solvers.continuous.steering.route import write_route
from planner.solvers.continuous.steering.tables import START, Label, Leg
from planner.solvers.continuous.vehicles.phases import new_manoeuvre
from planner.solvers.scene import Scene

_USUAL_ROWS = 4096


def route_of(problem: Problem, scene: Scene, agent: int, chain: Table[Label]) -> Route:
    """Write out an agent's chain."""
    targets, count, room = scene.scenario.targets, _USUAL_ROWS, 0
    while count > room:
        trajectory = new_trajectory(room := count)
        leg = Leg.single(agent=agent)
        write_route(problem, scene.world, new_manoeuvre(), leg, chain, trajectory)
        count = int(trajectory.tail.count)
    visits = [
        Visit(target=targets[stop].id, time=time, position=targets[stop].motion.place(time))
        for stop, time in zip(
            chain["stop"].tolist(), chain["arrival"]["time"].tolist(), strict=True
        )
        if 0 <= stop < len(targets)
    ]
    rows = trajectory.rows[:count].tolist()
    return Route(agent=scene.agent.id, visits=tuple(visits), trajectory=tuple(rows))


def chain_like(scenario: Scenario, agent: int, route: Route) -> Table[Label]:
    """Return the aims of a route that may be for an earlier scenario. No times are filled in."""
    number = {target.id: index for index, target in enumerate(scenario.targets)}
    visits = [visit for visit in route.visits if visit.target in number]
    times = np.array([route.trajectory[0][0], *(v.time for v in visits), route.finish_time])
    places = [visit.position or route.motion.place(visit.time) for visit in visits]
    offsets = route.motion.at(times[1:-1]) - np.reshape(places, (-1, 2))
    stops = [START, *(number[visit.target] for visit in visits), len(number) + agent]
    return aimed_chain(stops, np.pad(offsets, ((1, 1), (0, 0))), *_velocities(route, times))


def aimed_chain(
    stops: list[int], offsets: np.ndarray, headings: np.ndarray, speeds: np.ndarray | float
) -> Table[Label]:
    """Return a chain that holds only aims, for a search to sample round."""
    chain = Label.table(len(stops), stop=stops)
    aims = chain["aim"]
    aims["x"], aims["y"], aims["heading"], aims["speed"] = *offsets.T, headings, speeds
    return chain


def _velocities(route: Route, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return headings and speeds. At a row, the shorter move on either side is the better guide."""
    motion = route.motion
    if len(motion.times) < 2:
        return np.zeros(len(times)), np.zeros(len(times))
    middles = (motion.times[:-1] + motion.times[1:]) / 2
    vx, vy = (np.interp(times, middles, axis) for axis in motion.coefficients[:-1, 1].T)
    return np.arctan2(vy, vx) % math.tau, np.hypot(vx, vy)
