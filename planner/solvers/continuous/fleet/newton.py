"""A damped Newton step on the finish time plus the squared violations.

A constraint joins only knots that are close in time. With the knots in order of time, the
Hessian is therefore a narrow band, of which each row is stored from its first entry (a skyline).
"""

import math
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import inline, inner, kernel
from planner.solvers.continuous.fleet.constraints import Model

_ANCHORING = 1e-3  # the damping of a knot, as a share of that of a leg


class Weights(NamedTuple):
    """Those of the cost, in which the fleet's finish counts as a length."""

    stiffness: float  # of half the squared violations
    damping: float  # of half the squared change of each leg
    own_finish: float  # of each agent's finish
    length: float  # of the legs


class Skyline(NamedTuple):
    """A symmetric system with three unknowns for each knot: its time, x and y."""

    place: Ints  # of each knot's first unknown
    lowest: Ints  # the first column of each row
    offset: Ints  # entry (row, column) is entries[offset[row] + column]
    entries: Floats
    vector: Floats  # the right-hand side, and then the solution


def new_skyline(knots: int) -> Skyline:
    """Return room for a system. Only the part that is used costs memory."""
    size = 3 * knots
    place, lowest, offset = (np.zeros(count, np.int64) for count in (knots, size, size))
    entries = np.empty(size * (size + 1) // 2)
    return Skyline(place, lowest, offset, entries, np.zeros(size))


@inner
def _lay_out(model: Model, system: Skyline) -> int:
    """Find where each row begins, and return the number of entries."""
    place, lowest, first, size = system.place, system.lowest, 0, 0
    for knot in range(len(place)):
        before = knot - 1 if model.ties[knot - 1].speed else knot
        after = knot + 1 if model.ties[knot].speed else knot
        lowest[place[knot]] = min(place[before], place[knot], place[after])
    for index in range(model.tally.constraints):
        last, least = model.constraints[index].last, len(lowest)
        for term in range(first, last):
            least = min(least, place[model.terms[term].knot])
        for term in range(first, last):
            row = place[model.terms[term].knot]
            lowest[row] = min(lowest[row], least)
        first = last
    for row in range(len(lowest)):
        lowest[row] = lowest[row - row % 3]
        system.offset[row] = size - lowest[row]
        size += row + 1 - lowest[row]
    return size


@inline
def _add(system: Skyline, row: int, column: int, value: float) -> None:
    if column <= row:
        system.entries[system.offset[row] + column] += value


@inner
def _add_legs(model: Model, points: Floats, weights: Weights, system: Skyline) -> None:
    """Add the objective, the curvature of each leg's length, and the damping."""
    pace = model.tally.pace
    for knot in range(len(points)):
        tie, here = model.ties[knot], system.place[knot]
        for axis in range(3):  # the legs alone would leave a whole trajectory free to slide
            scale = 1.0 if axis else pace**2
            _add(system, here + axis, here + axis, _ANCHORING * weights.damping * scale)
        if not tie.speed:
            system.vector[here] -= pace * (weights.own_finish if knot + 1 < len(points) else 1.0)
            continue
        there, duration = system.place[knot + 1], points[knot + 1, 0] - points[knot, 0]
        dx, dy = points[knot + 1, 1] - points[knot, 1], points[knot + 1, 2] - points[knot, 2]
        length = math.sqrt(dx * dx + dy * dy + model.tally.rounding**2)
        excess = 0.0 if tie.service else length + model.tally.margin - tie.speed * duration
        bend = (weights.length + weights.stiffness * max(excess, 0.0)) / length
        unit = (0.0, dx / length, dy / length)
        for i in range(3):
            system.vector[here + i] += weights.length * unit[i]
            system.vector[there + i] -= weights.length * unit[i]
            for j in range(3):
                value = -bend * unit[i] * unit[j]
                if i == j:
                    value += weights.damping + bend if i else weights.damping * tie.speed**2
                _add(system, here + i, here + j, value)
                _add(system, there + i, there + j, value)
                _add(system, max(here, there) + i, min(here, there) + j, -value)


@inner
def _add_constraints(model: Model, stiffness: float, system: Skyline) -> None:
    first = 0
    for index in range(model.tally.constraints):
        constraint = model.constraints[index]
        for number in range(first, constraint.last if constraint.binds else 0):
            term = model.terms[number]
            for i in range(3):
                row, slope = system.place[term.knot] + i, stiffness * (term.t, term.x, term.y)[i]
                system.vector[row] -= slope * constraint.value
                for second in range(first, constraint.last if slope else 0):
                    other = model.terms[second]
                    column = system.place[other.knot]
                    _add(system, row, column, slope * other.t)
                    _add(system, row, column + 1, slope * other.x)
                    _add(system, row, column + 2, slope * other.y)
        first = constraint.last


@inner
def _predict(model: Model, system: Skyline) -> bool:
    """Mark the constraints that the step would break, and return whether any mark changed."""
    first, step, changed = 0, system.vector, False
    for index in range(model.tally.constraints):
        constraint = model.constraints[index]
        expected = constraint.value
        for number in range(first, constraint.last):
            term = model.terms[number]
            row = system.place[term.knot]
            expected += term.t * step[row] + term.x * step[row + 1] + term.y * step[row + 2]
        binds = constraint.is_equality or expected > 0
        changed |= binds != constraint.binds
        constraint.binds, first = binds, constraint.last
    return changed


@inner
def _solve(system: Skyline) -> None:
    """Factorise by Cholesky's method, and substitute forward and back."""
    _, lowest, offset, entries, vector = system
    for row in range(len(vector)):
        own = offset[row]
        for column in range(lowest[row], row + 1):
            value, other = entries[own + column], offset[column]
            for k in range(max(lowest[row], lowest[column]), column):
                value -= entries[np.uint64(own + k)] * entries[np.uint64(other + k)]
            if column < row:
                entries[own + column] = value / entries[other + column]
                vector[row] -= entries[own + column] * vector[column]
            else:
                entries[own + row] = math.sqrt(max(value, 1e-14 * entries[own + row]))
        vector[row] /= entries[own + row]
    for row in range(len(vector) - 1, -1, -1):
        vector[row] /= entries[offset[row] + row]
        for column in range(lowest[row], row):
            vector[column] -= entries[offset[row] + column] * vector[row]


@kernel
def newton_step(
    model: Model, points: Floats, weights: Weights, system: Skyline, passes: int
) -> None:
    """Find the step. Each pass takes in the constraints that the step before would break."""
    size = _lay_out(model, system)
    for _ in range(passes):
        for row in range(len(system.vector)):
            system.vector[row] = 0.0
        for entry in range(size):
            system.entries[entry] = 0.0
        _add_legs(model, points, weights, system)
        _add_constraints(model, weights.stiffness, system)
        _solve(system)
        if not _predict(model, system):
            return
