"""Move the loose waypoints within their discs, and drop those that the tour no longer needs."""

from typing import NamedTuple

from planner.kernels.jit import inner, non_literal
from planner.kernels.records import Table
from planner.solvers.tsp.neighbourhoods.legs import closest_approach, leg_between, overshoot
from planner.solvers.tsp.neighbourhoods.parameters import MOVES
from planner.solvers.tsp.neighbourhoods.sampling import Sample, resample
from planner.solvers.tsp.neighbourhoods.taut import Tension, pull_taut
from planner.solvers.tsp.neighbourhoods.tour import (
    Draft,
    last_target,
    leg_work,
    measure,
    pose_at,
    remove,
)


class Fitting(NamedTuple):
    """Scratch space."""

    tensions: Table[Tension]
    samples: Table[Sample]


@inner
def refit(draft: Draft, fitting: Fitting, is_polish: bool) -> None:
    """Shorten each loose stretch. This heeds no disc that is only crossed, and may uncover it."""
    size, first = draft.totals.size, non_literal(0)
    for last in range(size):
        if not draft.waypoints[last].is_loose:
            first = last + 1
        elif last + 1 == size or not draft.waypoints[last + 1].is_loose:
            if draft.space.turn_radius:
                passes = MOVES.polish_passes if is_polish else MOVES.passes
                resample(draft, fitting.samples, first, last, passes)
            else:
                rounds = MOVES.polish_iterations if is_polish else MOVES.taut_iterations
                pull_taut(
                    draft, fitting.tensions, max(first, 1), min(last, last_target(draft)), rounds
                )
            for position in range(max(first - 1, 0), last + 1):
                measure(draft, position)
    draft.totals.work += size


@inner
def drop_needless(draft: Draft) -> None:
    """Remove each loose waypoint whose disc the direct way between its neighbours crosses."""
    for position in range(last_target(draft), 0, -1):
        disc = draft.discs[draft.waypoints[position].disc]
        if draft.waypoints[position].is_loose:
            onward = position + 1 if position + 1 < draft.totals.size else position - 1
            leg = leg_between(draft.space, pose_at(draft, position - 1), pose_at(draft, onward))
            reach = disc.range + draft.space.tolerance
            draft.totals.work += 2 * leg_work(draft) + MOVES.touch_work
            is_crossed = closest_approach(leg, disc.x, disc.y, reach)[0] <= reach
            if is_crossed and overshoot(draft.space, leg) == 0:
                remove(draft, position, non_literal(1))
