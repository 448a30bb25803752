"""A quick search for a leg that obeys the one-face rule. Its failure proves nothing."""

import math
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import inline, inner, kernel
from planner.kernels.rng import hash64
from planner.solvers.micp.hazards import NO_HAZARD, Hazards, first_broken
from planner.solvers.tpbs.closed import close, is_closed, new_closed_list
from planner.solvers.tpbs.high_level import EXHAUSTED, FOUND, PAUSED

_MOST_TESTS = 3_000_000
_MOST_PLACES = 30_000  # that the tests can reach


class _Lattice(NamedTuple):
    """Places `(row, i, j)`: a row of the straight path, moved by `(i, j)` spacings."""

    straight: Floats
    reach: Floats  # how far the agent could have flown by each row
    workspace: tuple[float, float, float, float]
    spacing: float
    stack: Ints
    closed: Ints


def bend_path(
    hazards: Hazards,
    first_step: int,
    straight: Floats,
    reach: Floats,
    workspace: tuple[float, float, float, float],
    spacing: float,
) -> tuple[int, Floats]:
    """Search depth first for a clear path, as near to the straight one as may be.

    Return FOUND and the path, or else EXHAUSTED, or PAUSED if the lattice is too large.
    """
    places = len(straight) * (2 * int(min(np.diff(reach).max() / spacing, 50)) + 2) ** 2
    stack, closed = np.zeros((places, 3), np.int64), new_closed_list(_MOST_PLACES)
    lattice, path = _Lattice(straight, reach, workspace, spacing, stack, closed), straight.copy()
    return _search(hazards, first_step, lattice, path), path


@inline
def _key(row: int, i: int, j: int) -> int:
    return hash64(hash64((row + 1 << 40) + (i << 20) + j))


@inner
def _expand(lattice: _Lattice, row: int, x: float, y: float, floor: int) -> int:
    """Stack the places of `row` in reach of a point and the goal, and return the new height."""
    straight, reach, (xmin, ymin, xmax, ymax), spacing, stack, closed = lattice
    stride, left = reach[row] - reach[row - 1], reach[-1] - reach[row]
    base_x, base_y, height = straight[row, 0], straight[row, 1], floor
    for i in range(
        math.ceil((max(x - stride, xmin) - base_x) / spacing),
        math.floor((min(x + stride, xmax) - base_x) / spacing) + 1,
    ):
        for j in range(
            math.ceil((max(y - stride, ymin) - base_y) / spacing),
            math.floor((min(y + stride, ymax) - base_y) / spacing) + 1,
        ):
            u, v = base_x + i * spacing, base_y + j * spacing
            if (
                (u - x) ** 2 + (v - y) ** 2 > stride**2
                or (u - straight[-1, 0]) ** 2 + (v - straight[-1, 1]) ** 2 > left**2
                or height == len(stack)
                or is_closed(closed, _key(row, i, j), 0)
            ):
                continue
            slot, height = height, height + 1
            while (
                slot > floor and stack[slot - 1, 1] ** 2 + stack[slot - 1, 2] ** 2 < i * i + j * j
            ):
                stack[slot, 1], stack[slot, 2] = stack[slot - 1, 1], stack[slot - 1, 2]
                slot -= 1
            stack[height - 1, 0], stack[slot, 1], stack[slot, 2] = row, i, j
    return height


@kernel
def _search(hazards: Hazards, first_step: int, lattice: _Lattice, path: Floats) -> int:
    stack, last, height, tests = lattice.stack, len(path) - 1, 1, 0
    while height > 0 and tests < _MOST_TESTS:
        height -= 1
        row, i, j = stack[height, 0], stack[height, 1], stack[height, 2]
        x = lattice.straight[row, 0] + i * lattice.spacing
        y = lattice.straight[row, 1] + j * lattice.spacing
        step = first_step + row
        tests += 10 + hazards.first[step + 1] - hazards.first[step]
        if row > 0:
            stride = (path[row - 1, 0], path[row - 1, 1], x, y)
            if (
                is_closed(lattice.closed, _key(row, i, j), 0)
                or first_broken(hazards, step - 1, stride, (row == 1, False)) != NO_HAZARD
            ):
                continue
        close(lattice.closed, _key(row, i, j), 0)
        path[row, 0], path[row, 1] = x, y
        if row + 1 < last:
            height, tests = _expand(lattice, row + 1, x, y, height), tests + 100
            continue
        stride = (x, y, path[last, 0], path[last, 1])
        if first_broken(hazards, step, stride, (row == 0, True)) == NO_HAZARD:
            return FOUND
    return PAUSED if height else EXHAUSTED
