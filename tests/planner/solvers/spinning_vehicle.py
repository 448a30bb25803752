"""A vehicle model, as a newcomer would add one: it must stop and spin to change its heading.

Run as a program, it solves the scenario files that it is given, and writes their plans over them.
"""

import math
import sys

import planner
from planner.geometry.events import Event
from planner.geometry.intercept import intercept
from planner.kernels.jit import inline
from planner.solvers.continuous.problem import AgentRecord, agent_fields
from planner.solvers.continuous.settings import ContinuousSettings
from planner.solvers.continuous.solve import search
from planner.solvers.continuous.vehicles import interface
from planner.solvers.continuous.vehicles.state import State
from planner.solvers.run import Run
from planner.solvers.stop import StopRule

HALF_TURN_TIME = 3.0


class Vehicle(AgentRecord):
    spin_rate: float


def fields(agent):
    return *agent_fields(agent), math.pi / HALF_TURN_TIME


def suits(agents):
    return True


@inline
def heading_to(start, x, y):
    there = math.hypot(x - start.x, y - start.y) < 1e-9
    return start.heading if there else math.atan2(y - start.y, x - start.x)


@inline
def spin_time(vehicle, start, x, y):
    angle = (heading_to(start, x, y) - start.heading + math.pi) % math.tau - math.pi
    return abs(angle) / vehicle.spin_rate


@inline
def least_time(vehicle, start, x, y):
    return (
        spin_time(vehicle, start, x, y) + math.hypot(x - start.x, y - start.y) / vehicle.max_speed
    )


def initial_state(vehicle):
    return State(vehicle.sets_out, vehicle.x, vehicle.y, 0.0, 0.0)


def travel_time(vehicle, start, x, y):
    return least_time(vehicle, start, x, y)


def meet_point(vehicle, start, x, y, slack):
    return start.time + least_time(vehicle, start, x, y)


def meet_track(vehicle, start, tracks, track, not_before, until, slack):
    """Exact only for a track at rest."""
    origin, speed = Event(start.time, start.x, start.y), vehicle.max_speed
    _, x, y = intercept(tracks, track, origin, speed, not_before, until, slack)
    origin = Event(start.time + spin_time(vehicle, start, x, y), start.x, start.y)
    return intercept(tracks, track, origin, speed, not_before, until, slack)


def arrive(vehicle, start, event):
    return State(event.time, event.x, event.y, heading_to(start, event.x, event.y), 0.0)


def move_count(vehicle, start, end):
    return 2 if start.time + least_time(vehicle, start, end.x, end.y) <= end.time + 1e-7 else 0


def nth_move(vehicle, start, end, index):
    spun = start.time + spin_time(vehicle, start, end.x, end.y)
    if index == 0:
        return start.time, start.x, start.y, spun, start.x, start.y
    return spun, start.x, start.y, end.time, end.x, end.y


if __name__ == "__main__":
    interface.MODELS.insert(0, sys.modules[__name__])
    for path in sys.argv[1:]:
        settings = ContinuousSettings(prove=False, threads=1)
        run = Run(planner.load_scenario(path), "continuous", settings, StopRule(time_limit=5))
        search(run, settings)  # not `solve`, which would compile the point's kernels too
        planner.save_plan(run.result(), path)
