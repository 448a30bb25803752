"""Nudging a detour's turns, first to arrive earlier and then to fly more calmly."""

import math

from planner.geometry.collision import is_clear, may_turn_at
from planner.geometry.intercept import intercept
from planner.geometry.world import World
from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import inner
from planner.kernels.rng import below, uniform
from planner.solvers.continuous.detours import (
    PARENT,
    SINCE,
    TURN_TRACK,
    TURN_X,
    TURN_Y,
    Leg,
    event_of,
    ground_track,
    set_event,
)
from planner.solvers.continuous.problem import SPEED, Problem, apart, meet

_CALM = 1e-4  # the weight of squared speed, which is least on a short, steady path


@inner
def _time_turns(problem: Problem, leg: Leg, turns: Floats, count: int) -> float:
    """Work out when and where each turn is made, the visit last, and return the cost."""
    before, speed, effort = leg.start, problem.agents[leg.agent, SPEED], 0.0
    for row in range(count):
        since = turns[row, SINCE]
        if row == count - 1:
            event = meet(problem, leg.agent, leg.stop, before, max(since, leg.since))[0]
        else:
            dx, dy, track = turns[row, TURN_X], turns[row, TURN_Y], int(turns[row, TURN_TRACK])
            start = (before[0], before[1] - dx, before[2] - dy)
            time, x, y = intercept(
                problem.tracks, track, start, speed, since, problem.horizon, problem.slack
            )
            event = (time, x + dx, y + dy)
        if event[0] == math.inf:
            return math.inf
        if event[0] > before[0]:
            effort += (apart(before, event) / speed) ** 2 / (event[0] - before[0])
        set_event(turns, row, event)
        before = event
    return before[0] + _CALM * effort * (1 + 1e-3 * count)


@inner
def _can_fly(world: World, leg: Leg, turns: Floats, count: int) -> bool:
    before, (xmin, ymin, xmax, ymax) = leg.start, world.workspace
    for row in range(count):
        time, x, y = event = event_of(turns, row)
        if not is_clear(world, before + event):
            return False
        inside = xmin <= x <= xmax and ymin <= y <= ymax
        if row < count - 1 and not (inside and may_turn_at(world, time, x, y)):
            return False
        before = event
    return True


@inner
def _nudge(problem: Problem, leg: Leg, turns: Floats, count: int, generator: Ints) -> int:
    """Change one turn at random, and return the new count."""
    row, kind = below(generator, count), below(generator, 8)
    scale = (turns[count - 1, 0] - leg.start[0]) * 0.5 ** (1 + 12 * uniform(generator))
    shift = scale * (2 * uniform(generator) - 1)
    if kind == 0 and row < count - 1:
        for later in range(row, count - 1):
            for column in range(PARENT):
                turns[later, column] = turns[later + 1, column]
        return count - 1
    if kind == 1:
        turns[row, SINCE] = 0.0
    elif kind <= 4 or row == count - 1:
        turns[row, SINCE] = turns[row, 0] + shift
    if kind >= 4:
        if kind == 4:
            turns[row, TURN_TRACK] = ground_track(problem)
            turns[row, TURN_X], turns[row, TURN_Y] = turns[row, 1], turns[row, 2]
        reach, angle = scale * problem.agents[leg.agent, SPEED], math.tau * uniform(generator)
        turns[row, TURN_X] += reach * math.cos(angle)
        turns[row, TURN_Y] += reach * math.sin(angle)
    return count


@inner
def polish(
    problem: Problem, world: World, leg: Leg, room: Floats, count: int, tries: int, generator: Ints
) -> int:
    """Improve the `count` turns in `room[0]`, the visit last. Return their new count."""
    turns, trial = room[0], room[1]
    cost = turns[count - 1, 0] + _CALM * 2 * (turns[count - 1, 0] - leg.start[0])
    for attempt in range(tries):
        for row in range(count):
            for column in range(PARENT):
                trial[row, column] = turns[row, column]
        new_count = _nudge(problem, leg, trial, count, generator) if attempt else count
        new_cost = _time_turns(problem, leg, trial, new_count)
        in_time = trial[new_count - 1, 0] <= turns[count - 1, 0] + world.blink
        if new_cost < cost and in_time and _can_fly(world, leg, trial, new_count):
            cost, count = new_cost, new_count
            for row in range(count):
                for column in range(PARENT):
                    turns[row, column] = trial[row, column]
    return count
