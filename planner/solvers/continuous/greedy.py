"""A first order for a long tour: go to whichever target is soonest, with a regard for deadlines."""

import math
from collections.abc import Callable

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import kernel
from planner.solvers.continuous.detours import event_of, set_event
from planner.solvers.continuous.problem import (
    SPEED,
    TOP_SPEED,
    Problem,
    apart,
    departure,
    meet,
    place_of,
)

# Each is how many legs a deadline that is earlier by a whole tour is worth.
URGENCIES = (1.0, 0.0, 0.5, 1.5, 2.0, 0.25, 0.75, 1.25, 3.0, 5.0)
_MEETINGS_PER_SLICE = 200_000


def soonest_first(
    problem: Problem, delay: float, urgencies: tuple[float, ...], checkpoint: Callable[[], None]
) -> list[int]:
    """Return the first agent's best order, with `delay` on each leg and any missed targets out."""
    count = len(problem.stops) - len(problem.agents)
    deadlines = np.append(problem.spans[:, 1], 0.0)[problem.first[0, 1 : count + 1] - 1]
    tries = []
    for urgency in urgencies if np.ptp(deadlines) > 0 else urgencies[:1]:
        order, at = np.arange(count), np.array([[0.0, *problem.agents[0, :2]]])
        handicaps, done, wanted = deadlines * urgency / count, 0, 0
        while done == wanted < count:
            wanted = min(done + 1 + _MEETINGS_PER_SLICE // count, count)
            done = _choose(problem, order, handicaps, delay, at, 0, done, wanted)
            checkpoint()
        tries.append((-done, at[0, 0], order[:done].tolist()))
    return min(tries)[2]  # type: ignore[no-any-return]


@kernel
def _choose(
    problem: Problem,
    order: Ints,
    handicaps: Floats,
    delay: float,
    at: Floats,
    agent: int,
    done: int,
    wanted: int,
) -> int:
    for place in range(done, wanted):
        at[0, 0] += delay
        start, chosen, best, soonest = event_of(at, 0), place, math.inf, event_of(at, 0)
        for other in range(place, len(order)):
            stop = order[other]
            closing = problem.agents[agent, SPEED] + problem.stops[stop, TOP_SPEED]
            hope = start[0] + apart(start, place_of(problem, stop, start[0])) / closing
            if hope + handicaps[stop] < best:
                visit = meet(problem, agent, stop, start, 0.0)[0]
                if visit[0] + handicaps[stop] < best:
                    chosen, best, soonest = other, visit[0] + handicaps[stop], visit
        if best == math.inf:
            return place
        order[place], order[chosen] = order[chosen], order[place]
        set_event(at, 0, departure(problem, order[place], soonest))
    return wanted
