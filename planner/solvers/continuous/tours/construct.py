"""Orders to start from: an earlier plan's, or a greedy one with a regard for deadlines."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import kernel
from planner.model.chase import chase
from planner.model.plan import Plan
from planner.model.scenario import Scenario
from planner.solvers.continuous.objective import Totals, rank
from planner.solvers.continuous.problem import Problem, last_chances, place_of
from planner.solvers.continuous.tours.schedule import ROUTE_END
from planner.solvers.continuous.vehicles.interface import arrive, initial_state
from planner.solvers.continuous.vehicles.meeting import departure, meet
from planner.solvers.continuous.vehicles.state import State, shifted

_NOT_STARTED = State(-math.inf, 0.0, 0.0, 0.0, 0.0)


def order_of_plan(scenario: Scenario, plan: Plan | None) -> list[int]:
    """Return a plan's visits as a giant tour, without what the scenario no longer has."""
    unused = {target.id: number for number, target in enumerate(scenario.targets)}
    routes = list((plan.routes or plan.partial) if plan else ())
    by_agent, order = {route.agent: route for route in routes}, [ROUTE_END]
    for number, agent in enumerate(scenario.agents):
        route = by_agent.get(agent.id) or (routes[number] if number < len(routes) else None)
        visits = route.visits if route else ()
        order += [unused.pop(visit.target) for visit in visits if visit.target in unused]
        order.append(ROUTE_END)
    return order


def greedy_order(
    problem: Problem, delay: float, urgencies: Sequence[float], checkpoint: Callable[[], None]
) -> list[int]:
    """Return the first agent's best chase, with `delay` on each leg and any missed targets out."""
    deadlines, tries = last_chances(problem), []
    for urgency in urgencies if np.ptp(deadlines) > 0 else urgencies[:1]:
        meet_next = partial(_meet_next, problem, deadlines * urgency / len(deadlines), delay)
        order, finish = [], 0.0
        for stop, leaves in chase(_NOT_STARTED, range(len(deadlines)), meet_next):
            checkpoint()
            order.append(stop)
            finish = leaves.time
        tries.append((rank(Totals(len(deadlines) - len(order), 0.0, finish, 0.0)), order))
    return [ROUTE_END, *min(tries)[1], *[ROUTE_END] * len(problem.agents)]


def _meet_next(
    problem: Problem, handicaps: Floats, delay: float, state: State, waiting: Ints
) -> tuple[int, State] | None:
    stop, leaves = _soonest(problem, 0, handicaps, delay, state, waiting)
    return (stop, leaves) if leaves.time < math.inf else None


@kernel
def _soonest(
    problem: Problem, agent: int, handicaps: Floats, delay: float, state: State, waiting: Ints
) -> tuple[int, State]:
    """Return the target whose visit plus handicap is soonest, and the state on leaving it."""
    vehicle = problem.agents[agent]
    start = shifted(initial_state(vehicle) if state.time < 0 else state, delay, 0.0, 0.0)
    chosen, best, leaves = waiting[0], math.inf, shifted(start, math.inf, 0.0, 0.0)
    for stop in waiting:
        now, closing = place_of(problem, stop, start.time), problem.stops[stop].top_speed
        distance = math.sqrt((start.x - now.x) ** 2 + (start.y - now.y) ** 2)
        if start.time + distance / (vehicle.max_speed + closing) + handicaps[stop] < best:
            visit = meet(problem, agent, stop, start, 0.0)[0]
            if visit.time + handicaps[stop] < best:
                chosen, best = stop, visit.time + handicaps[stop]
                leaves = departure(problem, agent, stop, arrive(vehicle, start, visit))
    return chosen, leaves
