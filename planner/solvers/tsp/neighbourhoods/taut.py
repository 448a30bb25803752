"""Pull a stretch of straight legs taut, with each waypoint held in its disc.

The problem is convex, and this is Chambolle and Pock's primal-dual method. Moving one waypoint at
a time would stick wherever two meet, at the corner of two discs' overlap.
"""

from planner.geometry.vectors import norm
from planner.kernels.jit import inner
from planner.kernels.records import Record, Table
from planner.solvers.tsp.neighbourhoods.discs import project
from planner.solvers.tsp.neighbourhoods.parameters import MOVES
from planner.solvers.tsp.neighbourhoods.tour import Draft, pose_at


class Tension(Record):
    """The pull of the leg that leaves a waypoint, which is the dual variable."""

    x: float
    y: float
    dual_step: float
    primal_step: float
    ahead_x: float  # the waypoint, extrapolated by its last step
    ahead_y: float


@inner
def pull_taut(draft: Draft, tensions: Table[Tension], first: int, last: int, rounds: int) -> None:
    """Move the waypoints from `first` to `last`, which are targets."""
    _begin(draft, tensions, first, last)
    for _ in range(rounds):
        for position in range(first, last + 1):
            waypoint = draft.waypoints[position]
            back, on = tensions[position - 1], tensions[position]
            x = waypoint.x + on.primal_step * (on.x - back.x)
            y = waypoint.y + on.primal_step * (on.y - back.y)
            x, y = project(draft.space, draft.discs[waypoint.disc], x, y)
            on.ahead_x, on.ahead_y = 2 * x - waypoint.x, 2 * y - waypoint.y
            waypoint.x, waypoint.y = x, y
        for position in range(first - 1, min(last + 1, draft.totals.size - 1)):
            leg, onward = tensions[position], tensions[position + 1]
            x = leg.x + leg.dual_step * (onward.ahead_x - leg.ahead_x)
            y = leg.y + leg.dual_step * (onward.ahead_y - leg.ahead_y)
            scale = 1 / max(norm(x, y), 1.0)
            leg.x, leg.y = scale * x, scale * y
    draft.totals.work += MOVES.taut_work * (rounds + 2) * (last - first + 2)


@inner
def _begin(draft: Draft, tensions: Table[Tension], first: int, last: int) -> None:
    """Let each leg pull along itself, and scale the steps to the legs' lengths."""
    discs, waypoints, size = draft.discs, draft.waypoints, draft.totals.size
    for position in range(first - 1, min(last + 2, size)):
        a, b, leg = pose_at(draft, position), pose_at(draft, position + 1), tensions[position]
        onward = waypoints[min(position + 1, size - 1)]
        ranges = discs[waypoints[position].disc].range + discs[onward.disc].range
        length = max(norm(b.x - a.x, b.y - a.y), draft.space.tolerance)
        leg.x, leg.y = (b.x - a.x) / length, (b.y - a.y) / length
        leg.ahead_x, leg.ahead_y = a.x, a.y
        leg.dual_step = 1 / max(length, MOVES.shortest_leg * ranges / 2)
        if position >= first:
            leg.primal_step = 0.5 / (leg.dual_step + tensions[position - 1].dual_step)
