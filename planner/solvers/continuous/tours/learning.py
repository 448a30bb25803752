"""Teaching the schedule what steered legs really take, so that its estimates improve."""

import math

from planner.geometry.events import Event
from planner.kernels.arrays import Floats
from planner.kernels.jit import inline, kernel
from planner.kernels.records import Table
from planner.solvers.continuous.paths.leg import NONE, Leg
from planner.solvers.continuous.problem import Problem, end_stop
from planner.solvers.continuous.steering.tables import VIA, Label
from planner.solvers.continuous.tours.delays import (
    Delays,
    moving_key,
    pair_number,
    remember,
    static_key,
)
from planner.solvers.continuous.tours.evaluation import leg_delay
from planner.solvers.continuous.tours.parameters import STEERED
from planner.solvers.continuous.vehicles.interface import arrive, initial_state, travel_time
from planner.solvers.continuous.vehicles.meeting import visit_at
from planner.solvers.continuous.vehicles.state import State


@kernel
def learn_delays(
    problem: Problem,
    delays: Delays,
    agent: int,
    chain: Table[Label],
    failed: int,
    not_before: Floats,
    scheduled: Floats,
) -> float:
    """Remember how much later than its estimate each leg of a chain is, and return the mean.

    `failed` is the stop at which the chain broke off, or NONE. `scheduled` is when the schedule
    sets out for each stop, which is where it will look the delay up.
    """
    vehicle, source, total, legs = problem.agents[agent], end_stop(problem, agent), 0.0, 0
    start = initial_state(vehicle)
    for index in range(1, len(chain) + (failed != NONE)):
        label, has_failed = chain[min(index, len(chain) - 1)], index == len(chain)
        stop, arrival = (failed, math.inf) if has_failed else (label.stop, label.arrival.time)
        if stop == VIA:
            continue
        delay = leg_delay(problem, delays, Leg(agent, stop, start, not_before[stop], 0.0), arrival)
        if has_failed:
            delay = min(delay, STEERED.failure_slots * delays.scales.slot)
        elif delay == 0:  # it may even be early
            there = visit_at(problem, vehicle, stop, start, arrival)
            delay = min(arrival - start.time - travel_time(vehicle, start, there.x, there.y), 0.0)
        pair = pair_number(problem, agent, source, stop)
        lasts = not has_failed and (label.met_static or not label.was_held_up or delay < 0)
        for time in scheduled[stop], start.time:
            remember(delays, moving_key(delays, pair, time), delay, time)
            if lasts:
                remember(delays, static_key(problem, delays, pair, source, stop, time), delay, time)
        if not has_failed:
            total, legs = total + min(delay, delays.scales.slot), legs + 1
        source, start = stop, _as_estimated(problem, agent, start, label)
    return total / max(legs, 1)


@inline
def _as_estimated(problem: Problem, agent: int, start: State, label: Label) -> State:
    """Return the state in which a schedule would leave a label, having come straight to it."""
    leaves = label.departure
    return arrive(problem.agents[agent], start, Event(leaves.time, leaves.x, leaves.y))
