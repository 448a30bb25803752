"""Simulated annealing. A move ruins the tour, and then recreates and refits it in turns."""

import math
from typing import NamedTuple

import numpy as np

from planner.kernels.jit import inner, kernel
from planner.kernels.rng import uniform
from planner.solvers.tsp.neighbourhoods.discs import project
from planner.solvers.tsp.neighbourhoods.parameters import MOVES
from planner.solvers.tsp.neighbourhoods.recreate import Repair, recreate
from planner.solvers.tsp.neighbourhoods.refit import Fitting, drop_needless, refit
from planner.solvers.tsp.neighbourhoods.ruin import ruin
from planner.solvers.tsp.neighbourhoods.sampling import Sample
from planner.solvers.tsp.neighbourhoods.taut import Tension
from planner.solvers.tsp.neighbourhoods.tour import (
    Draft,
    Tour,
    clear_stale,
    copy_tour,
    measure,
    new_tour,
)


class Annealing(NamedTuple):
    """The tours of one trial, and scratch space."""

    current: Tour  # one whose cost is infinite is only laid out, and yet to be completed
    best: Tour
    repair: Repair
    fitting: Fitting


class Effort(NamedTuple):
    """What one call does."""

    hot: float
    cold: float
    work: int
    polishes: bool  # its moves refit the whole tour closely, and ruin nothing


def new_annealing(targets: int) -> Annealing:
    """Return room for trials."""
    size = targets + 2
    repair = Repair(np.zeros(size, np.int64), np.zeros(size))
    fitting = Fitting(Tension.table(size), Sample.table(size * MOVES.samples))
    return Annealing(new_tour(targets), new_tour(targets), repair, fitting)


@kernel
def anneal(draft: Draft, annealing: Annealing, effort: Effort) -> None:
    """Make moves until the work is done, and at least one."""
    current, best, totals = annealing.current, annealing.best, draft.totals
    changed, totals.work = Tour(draft.waypoints, draft.covers, totals), 0
    while totals.work <= effort.work:
        temperature = effort.hot + (effort.cold - effort.hot) * totals.work / (effort.work + 1)
        limit = current.totals.cost - temperature * math.log(1 - uniform(draft.rng))
        copy_tour(current, changed)
        clear_stale(draft)
        totals.work += MOVES.move_work + totals.size + len(draft.covers) // 4
        if effort.polishes or limit == math.inf:
            _loosen_all(draft)
        else:
            ruin(draft)
        if _complete(draft, annealing, limit, effort.polishes):
            copy_tour(changed, current)
            if totals.cost < best.totals.cost:
                copy_tour(current, best)


@inner
def _loosen_all(draft: Draft) -> None:
    for position in range(draft.totals.size - 1, -1, -1):
        waypoint = draft.waypoints[position]
        disc = draft.discs[waypoint.disc]
        waypoint.x, waypoint.y = project(draft.space, disc, waypoint.x, waypoint.y)
        waypoint.is_loose = True
        measure(draft, position)


@inner
def _complete(draft: Draft, annealing: Annealing, limit: float, is_polish: bool) -> bool:
    """Cover every disc, and say whether the cost is then under `limit`."""
    leg = limit / draft.totals.size
    if not recreate(draft, annealing.repair, limit + MOVES.first_hope * leg):
        return False
    for _ in range(MOVES.polish_refits if is_polish else MOVES.refits):
        drop_needless(draft)
        refit(draft, annealing.fitting, is_polish)
        size = draft.totals.size
        if not recreate(draft, annealing.repair, limit + MOVES.hope * leg):
            return False
        if draft.totals.size == size and draft.totals.cost < limit and not is_polish:
            break
    return draft.totals.cost < limit
