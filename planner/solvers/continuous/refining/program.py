"""A convex program for the move of all knots: a quadratic cost, and constraints on linear rows.

Each row reads two knots that follow each other, so the program's Hessian is a narrow band.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Floats
from planner.kernels.jit import inline, inner
from planner.kernels.records import Record, Table
from planner.solvers.continuous.refining.curves import WIDTH

BAND = 2 * WIDTH
# The one row is 0; it is at least 0; the first of three is at least the length of the other two.
EQUAL, AT_LEAST, CONE = range(3)


class Constraint(Record):
    """It may be broken, at a price, so that every program has a solution."""

    kind: int
    knot: int
    row: int  # its first
    excess: float  # by how much the solution breaks it
    excess_step: float


class Row(Record):
    """A linear function of the move, with its primal and dual variables and their Newton steps."""

    value: float  # before the move
    slack: float
    price: float
    slack_step: float
    price_step: float


class Progress(Record):
    """How much of the tables is in use, and how far the solution has come."""

    constraints: int
    rows: int
    penalty: float  # the highest price
    barrier: float
    stride: float  # the share of the last Newton step that was taken


class Program(NamedTuple):
    """A band holds entry (i, i + j) of a symmetric matrix at [i, j]."""

    constraints: Table[Constraint]
    rows: Table[Row]
    slopes: Floats  # of each row, by the two knots
    weights: Floats  # of each row against those of its constraint, in the Newton system
    gradient: Floats
    hessian: Floats  # a band
    system: Floats  # a band
    aim: Floats  # where the Newton step leads
    move: Floats
    progress: Progress


def new_program(knots: int, rows: int, penalty: float) -> Program:
    """Return room for a program. Only the part that is used costs memory."""
    size = WIDTH * (knots + 1)  # a spare knot follows the last
    return Program(
        Constraint.scratch(rows),
        Row.scratch(rows),
        np.empty((rows, BAND)),
        np.empty((rows, 3)),
        np.zeros(size),
        np.zeros((size, BAND)),
        np.zeros((size, BAND)),
        np.zeros(size),
        np.zeros(size),
        Progress.single(penalty=penalty),
    )


@inline
def row_count(kind: int) -> int:
    """Return how many rows a kind of constraint has."""
    return 3 if kind == CONE else 1


@inner
def add_constraint(program: Program, kind: int, knot: int) -> int:
    """Add a constraint whose rows are all zero, and return the first."""
    progress = program.progress
    constraint, first = program.constraints[progress.constraints], progress.rows
    constraint.kind, constraint.knot, constraint.row = kind, knot, first
    progress.constraints += 1
    progress.rows += row_count(kind)
    for row in range(first, progress.rows):
        program.rows[row].value = 0.0
        for column in range(BAND):
            program.slopes[row, column] = 0.0
    return first


@inline
def room(program: Program, constraint: Constraint) -> float:
    """Return how far a constraint is from being broken before the move."""
    rows, row = program.rows, constraint.row
    if constraint.kind == CONE:
        return rows[row].value - math.sqrt(rows[row + 1].value ** 2 + rows[row + 2].value ** 2)
    return -abs(rows[row].value) if constraint.kind == EQUAL else rows[row].value


@inner
def solve_band(band: Floats, vector: Floats) -> None:
    """Factorise by Cholesky's method, and substitute forward and back, all in place."""
    size = len(vector)
    for row in range(size):
        width = min(BAND - row % WIDTH, size - row)
        # Rounding can wipe out a pivot beside far greater entries. That unknown then stays put.
        inverse = 1 / band[row, 0] if band[row, 0] > 0 else 0.0
        for below in range(1, width):
            factor = band[row, below] * inverse
            for column in range(below, width):
                band[np.uint64(row + below), np.uint64(column - below)] -= (
                    factor * band[np.uint64(row), np.uint64(column)]
                )
            vector[row + below] -= factor * vector[row]
        band[row, 0] = inverse
    for row in range(size - 1, -1, -1):
        value = vector[row]
        for column in range(1, min(BAND - row % WIDTH, size - row)):
            value -= band[row, column] * vector[row + column]
        vector[row] = value * band[row, 0]
