"""The cost of a move: the finish time, a little effort, and damping where rules are not linear."""

import numpy as np

from planner.solvers.continuous.refining.course import Course
from planner.solvers.continuous.refining.curves import ARC, TIME, WIDTH, A
from planner.solvers.continuous.refining.parameters import RefiningParameters
from planner.solvers.continuous.refining.program import BAND, Program


def write_cost(
    program: Program, course: Course, damping: float, gain: float, tuning: RefiningParameters
) -> None:
    """Write it. With a `gain` of 0, the least move is the best."""
    knots, limits, count = course.knots, course.limits, len(course.knots)
    changes = np.diff(knots, axis=0)
    sizes = (np.abs(changes[:, TIME]) + tuning.short_span)[:, None]
    bends = (limits.turn_radius if limits.curve == ARC else limits.inertia, limits.inertia)
    effort = gain * tuning.effort * np.minimum([0.0, 1.0, 1.0, *bends], 1.0) ** 2 / sizes

    # Springs resist a change in the differences between knots; anchors, in the knots themselves.
    springs, anchors = effort.copy(), np.empty_like(effort)
    springs[:, :A] += damping / sizes
    anchors[:, :A] = damping * tuning.anchoring / count
    anchors[:, A:] = damping * sizes / 2

    gradient, hessian = (
        program.gradient.reshape(-1, WIDTH),
        program.hessian.reshape(-1, WIDTH, BAND),
    )
    gradient[:], hessian[:, :, 0] = 0.0, 0.0
    gradient[1:count] += effort * changes
    gradient[: count - 1] -= effort * changes
    gradient[count - 1, TIME] += gain
    hessian[1:count, :, 0] += springs + anchors
    hessian[: count - 1, :, 0] += springs + anchors
    hessian[: count - 1, :, WIDTH] = -springs
    hessian[count, :, 0] = 1.0
