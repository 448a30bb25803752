"""A primal-dual interior point method for a `Program`, with Nesterov and Todd's scaling of cones.

A constraint's rows plus its excess equal its slack. Its price lies under the penalty, and over 0,
or for an equality over minus the penalty.
"""

import math

import numpy as np

from planner.kernels.jit import inline, inner, kernel
from planner.solvers.continuous.refining.curves import WIDTH
from planner.solvers.continuous.refining.program import (
    BAND,
    CONE,
    EQUAL,
    Constraint,
    Program,
    room,
    row_count,
    solve_band,
)

Triple = tuple[float, float, float]

_SOFTNESS = 1e-9  # no row weighs more than its inverse, or rounding would swamp the cost
_TO_BOUNDARY = 0.99
_LEAST_CENTRING = 0.05


@inline
def _floor(program: Program, constraint: Constraint) -> float:
    return -program.progress.penalty if constraint.kind == EQUAL else 0.0


@inline
def _form(one: Triple, other: Triple) -> float:
    """Return the Lorentz product, which is positive for a point inside the cone with itself."""
    return one[0] * other[0] - one[1] * other[1] - one[2] * other[2]


@inline
def _slacks(program: Program, row: int) -> Triple:
    return program.rows[row].slack, program.rows[row + 1].slack, program.rows[row + 2].slack


@inline
def _prices(program: Program, row: int) -> Triple:
    return program.rows[row].price, program.rows[row + 1].price, program.rows[row + 2].price


@inner
def _begin(program: Program, barrier: float) -> None:
    """Start on the central path, near to no move."""
    progress, rows = program.progress, program.rows
    for index in range(len(program.move)):
        program.move[index] = 0.0
    for index in range(progress.constraints):
        constraint = program.constraints[index]
        first, spare = rows[constraint.row], room(program, constraint)
        constraint.excess = barrier / progress.penalty
        first.slack = first.value - spare + max(spare, math.sqrt(barrier))
        first.price = barrier / first.slack
        if constraint.kind == EQUAL:
            first.slack, first.price = constraint.excess, 0.0
        elif constraint.kind == CONE:
            second, third = rows[constraint.row + 1], rows[constraint.row + 2]
            scale = barrier / (first.slack**2 - second.value**2 - third.value**2)
            second.slack, third.slack = second.value, third.value
            first.price = scale * first.slack
            second.price, third.price = -scale * second.slack, -scale * third.slack
    progress.barrier, progress.stride = barrier, 0.5


@inline
def _weigh_row(program: Program, constraint: Constraint, barrier: float) -> None:
    """Write the price's step as `price_step` less the weight times what the move adds."""
    row = program.rows[constraint.row]
    over, under = row.price - _floor(program, constraint), program.progress.penalty - row.price
    weight = 1 / (row.slack / over + constraint.excess / under + _SOFTNESS)
    program.weights[constraint.row, 0] = weight
    row.price_step = weight * (barrier / over - barrier / under - row.value)


@inline
def _weigh_cone(program: Program, constraint: Constraint, barrier: float) -> None:
    """Do likewise for three rows."""
    rows, weights, first = program.rows, program.weights, constraint.row
    s, z = _slacks(program, first), _prices(program, first)
    s_size, z_size = _size(s), _size(z)
    ratio, under = z_size / s_size, program.progress.penalty - z[0]
    w = (z[0] + ratio * s[0], z[1] - ratio * s[1], z[2] - ratio * s[2])
    scale = 1 / (s_size * z_size + s[0] * z[0] + s[1] * z[1] + s[2] * z[2])
    for i in range(3):
        sign = -1.0 if i else 1.0
        step = barrier * sign * s[i] / s_size**2
        for j in range(3):
            weights[first + i, j] = scale * w[i] * w[j] - (sign * ratio if i == j else 0.0)
            step -= weights[first + i, j] * rows[first + j].value
        rows[first + i].price_step = step - weights[first + i, 0] * barrier / under
    # Eliminate the excess, which adds to the first row.
    top = (weights[first, 0], weights[first, 1], weights[first, 2])
    give, pull = constraint.excess / (under + top[0] * constraint.excess), rows[first].price_step
    for i in range(3):
        rows[first + i].price_step -= give * top[i] * pull
        for j in range(3):
            weights[first + i, j] -= give * top[i] * top[j]


@inline
def _size(point: Triple) -> float:
    return math.sqrt(max(_form(point, point), 1e-15 * point[0] ** 2))


@inner
def _aim(program: Program, barrier: float) -> None:
    """Solve the Newton system for the whole move."""
    system, slopes, aim = program.system, program.slopes, program.aim
    for index in range(len(aim)):
        aim[index] = -program.gradient[index]
        for column in range(BAND):
            system[index, column] = program.hessian[index, column]
    for index in range(program.progress.constraints):
        constraint = program.constraints[index]
        first, base = np.uint64(constraint.row), np.uint64(WIDTH * constraint.knot)
        count = np.uint64(row_count(constraint.kind))
        if constraint.kind == CONE:
            _weigh_cone(program, constraint, barrier)
        else:
            _weigh_row(program, constraint, barrier)
        for row in range(first, first + count):
            price = program.rows[row].price + program.rows[row].price_step
            for i in range(np.uint64(BAND)):
                slope = 0.0
                for other in range(count):
                    slope += program.weights[row, other] * slopes[first + other, i]
                aim[base + i] += price * slopes[row, i]
                if slope:
                    for j in range(i, np.uint64(BAND)):
                        system[base + i, j - i] += slope * slopes[row, j]
    solve_band(system, aim)


@inline
def _haste(point: Triple, step: Triple) -> float:
    """Return the inverse of the share of a step that stays in the cone."""
    inside, mixed = _size(point) ** 2, _form(point, step)
    return (math.sqrt(max(mixed * mixed - inside * _form(step, step), 0.0)) - mixed) / inside


@inner
def _steps(program: Program, barrier: float) -> tuple[float, float]:
    """Find every variable's step. Return the shares of it that slacks, and prices, can take."""
    rows, primal, dual = program.rows, _TO_BOUNDARY, _TO_BOUNDARY
    for index in range(program.progress.constraints):
        constraint = program.constraints[index]
        first, count = constraint.row, row_count(constraint.kind)
        for row in range(first, first + count):
            added = 0.0
            for i in range(BAND):
                added += program.slopes[row, i] * program.aim[WIDTH * constraint.knot + i]
            rows[row].slack_step = rows[row].value + added - rows[row].slack
            for other in range(count):
                rows[first + other].price_step -= program.weights[row, other] * added
        top, excess = rows[first], constraint.excess
        under = program.progress.penalty - top.price
        constraint.excess_step = (barrier + excess * top.price_step) / under - excess
        primal, dual = (
            max(primal, -constraint.excess_step / excess),
            max(dual, top.price_step / under),
        )
        if constraint.kind == CONE:
            top.slack_step += excess + constraint.excess_step
            second, third = rows[first + 1], rows[first + 2]
            step = (top.slack_step, second.slack_step, third.slack_step)
            primal = max(primal, _haste(_slacks(program, first), step))
            step = (top.price_step, second.price_step, third.price_step)
            dual = max(dual, _haste(_prices(program, first), step))
        else:
            over = top.price - _floor(program, constraint)
            top.slack_step = (barrier - top.slack * top.price_step) / over - top.slack
            primal, dual = (
                max(primal, -top.slack_step / top.slack),
                max(dual, -top.price_step / over),
            )
    return _TO_BOUNDARY / primal, _TO_BOUNDARY / dual


@inner
def _advance(program: Program, primal: float, dual: float) -> None:
    progress, gap = program.progress, 0.0
    for index in range(len(program.move)):
        program.move[index] += primal * (program.aim[index] - program.move[index])
    for index in range(progress.rows):
        row = program.rows[index]
        row.slack += primal * row.slack_step
        row.price += dual * row.price_step
        gap += row.slack * row.price
    for index in range(progress.constraints):
        constraint = program.constraints[index]
        top = program.rows[constraint.row]
        constraint.excess += primal * constraint.excess_step
        gap += constraint.excess * (progress.penalty - top.price)
        gap -= top.slack * _floor(program, constraint)
    progress.barrier, progress.stride = gap / (2 * progress.constraints), min(primal, dual)


@kernel
def iterate(program: Program, restart: float, goal: float) -> bool:
    """Take one Newton step, afresh from the barrier `restart` unless that is 0.

    Return whether the barrier has come down to about `goal`.
    """
    progress = program.progress
    if restart:
        _begin(program, restart)
    centring = max((1 - progress.stride) ** 2, _LEAST_CENTRING)
    barrier = max(centring * progress.barrier, goal / 2)
    _aim(program, barrier)
    primal, dual = _steps(program, barrier)
    _advance(program, primal, dual)
    return progress.barrier <= goal and primal > 0.8
