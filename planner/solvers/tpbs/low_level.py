"""The paper's low-level search: depth first through a lattice of places, one step at a time."""

import math
from typing import NamedTuple

import numpy as np

from planner.errors import InputError
from planner.geometry.collision import is_clear, may_turn_at
from planner.geometry.world import World
from planner.kernels.arrays import Floats, Ints, Move
from planner.kernels.jit import inner, kernel
from planner.kernels.rng import hash64
from planner.solvers.grid.graph import TIME
from planner.solvers.run import Run
from planner.solvers.scene import Scene
from planner.solvers.tpbs.closed import close, is_closed, new_closed_list
from planner.solvers.tpbs.high_level import EXHAUSTED, FOUND, PAUSED

_WORK_PER_SLICE = 200_000
_MOST_SLICES = 300  # by then the closed list forgets, and the search could go on for ever
_MOST_STACK_ROWS = 20_000_000
_MOST_NEIGHBOURS = 5_000
# Columns of the stack: steps from the start, place, distance to the goal.
_DEPTH, _X, _Y, _REMAINING = range(4)


class _Lattice(NamedTuple):
    """The time-expanded graph. Its nodes and edges are made as the search reaches them."""

    samples: Floats  # [t, x, y] of the targets' points, earliest first: they are nodes too
    step: float
    spacing: float
    speed: float
    slack: float


class _Search(NamedTuple):
    stack: Floats
    path: Floats  # [t, x, y] at each depth
    status: Ints  # the stack's height, the path's length, and a number for this search
    closed: Ints


class DetourSearch:
    """Finds the turns that take the agent from one point to another exactly on time."""

    def __init__(
        self, scene: Scene, samples: Floats, step: float, spacing: float, slack: float
    ) -> None:
        speed, steps = scene.agent.max_speed, int(scene.scenario.horizon / step) + 3
        neighbours = (2 * speed * step / spacing + 2) ** 2
        if neighbours > _MOST_NEIGHBOURS or steps * neighbours > _MOST_STACK_ROWS:
            raise InputError(
                f"A grid spacing of {spacing:g} with a time step of {step:g} would fill "
                "the memory. Raise grid_spacing or time_step, or leave them automatic."
            )
        self._world = scene.world
        self._lattice = _Lattice(samples, step, spacing, speed, slack)
        stack = np.empty((steps * int(neighbours) + len(samples), 4))
        closed = new_closed_list(steps * (scene.scenario.diagonal / spacing) ** 2)
        self._search = _Search(stack, np.empty((steps, 3)), np.zeros(3, np.int64), closed)

    def turns(self, run: Run, move: Move) -> list[list[float]] | None:
        """Return `[t, x, y]` turns (none if the line is clear), or None if there is no way."""
        search = self._search
        search.stack[0] = 0, move[1], move[2], 0
        search.path[0] = move[:3]
        search.status[:] = 1, 0, search.status[2] + 1
        for _ in range(_MOST_SLICES):
            if (outcome := _find_way(self._world, self._lattice, search, move)) != PAUSED:
                break
            run.begin_iteration()
        return search.path[1 : search.status[1]].tolist() if outcome == FOUND else None


@inner
def _node_key(number: int, depth: int, x: float, y: float) -> int:
    key = hash64(number << 32 | depth) ^ np.float64(x).view(np.int64)
    return hash64(hash64(key) ^ np.float64(y).view(np.int64))  # type: ignore[arg-type]


@inner
def _push(
    lattice: _Lattice, search: _Search, move: Move, depth: int, floor: int, x: float, y: float
) -> None:
    """Stack a node if it is in reach and can reach the goal, the nearest to the goal on top."""
    stack, path, time = search.stack, search.path, search.path[depth, 0]
    remaining = math.sqrt((move[4] - x) ** 2 + (move[5] - y) ** 2)
    stride = math.sqrt((path[depth - 1, 1] - x) ** 2 + (path[depth - 1, 2] - y) ** 2)
    if (
        remaining > lattice.speed * (move[3] - time) + lattice.slack
        or stride > lattice.speed * (time - path[depth - 1, 0]) + lattice.slack
        or search.status[0] == len(stack)
        or is_closed(search.closed, _node_key(search.status[2], depth, x, y), 0)
    ):
        return
    row = search.status[0]
    search.status[0] += 1
    while row > floor and stack[row - 1, _REMAINING] < remaining:
        for column in range(4):
            stack[row, column] = stack[row - 1, column]
        row -= 1
    stack[row, _DEPTH], stack[row, _X], stack[row, _Y], stack[row, _REMAINING] = (
        depth,
        x,
        y,
        remaining,
    )


@inner
def _expand(world: World, lattice: _Lattice, search: _Search, move: Move, depth: int) -> int:
    """Stack the successors of the path's node at `depth`, and return the work done."""
    step, spacing, samples = lattice.step, lattice.spacing, lattice.samples
    time = (math.floor(move[0] / step + 1e-9) + depth + 1) * step
    if time > move[3] - 1e-9 * step:
        return 0
    x, y, floor = search.path[depth, 1], search.path[depth, 2], search.status[0]
    search.path[depth + 1, 0] = time
    xmin, ymin, xmax, ymax = world.workspace
    reach, work = lattice.speed * step + lattice.slack, 0
    for column in range(
        math.ceil(max(x - reach - xmin, 0.0) / spacing),
        int((min(x + reach, xmax) - xmin) / spacing) + 1,
    ):
        for row in range(
            math.ceil(max(y - reach - ymin, 0.0) / spacing),
            int((min(y + reach, ymax) - ymin) / spacing) + 1,
        ):
            _push(
                lattice,
                search,
                move,
                depth + 1,
                floor,
                xmin + column * spacing,
                ymin + row * spacing,
            )
            work += 1
    low, high = 0, len(samples)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if samples[middle, TIME] < time else (low, middle)
    while low < len(samples) and samples[low, TIME] == time:
        _push(lattice, search, move, depth + 1, floor, samples[low, 1], samples[low, 2])
        low, work = low + 1, work + 1
    return work


@inner
def _straighten(world: World, path: Floats, length: int, move: Move) -> int:
    """Drop the turns that are not needed, and return the new length."""
    kept = 0
    for row in range(1, length):
        goal = (
            (path[row + 1, 0], path[row + 1, 1], path[row + 1, 2]) if row + 1 < length else move[3:]
        )
        if not is_clear(
            world, (path[kept, 0], path[kept, 1], path[kept, 2], goal[0], goal[1], goal[2])
        ):
            kept += 1
            path[kept, 0], path[kept, 1], path[kept, 2] = path[row, 0], path[row, 1], path[row, 2]
    return kept + 1


@kernel
def _find_way(world: World, lattice: _Lattice, search: _Search, move: Move) -> int:
    stack, path, work = search.stack, search.path, 0
    while work < _WORK_PER_SLICE:
        if search.status[0] == 0:
            return EXHAUSTED
        search.status[0] -= 1
        top = search.status[0]
        depth, x, y = int(stack[top, _DEPTH]), stack[top, _X], stack[top, _Y]
        key, time, before = _node_key(search.status[2], depth, x, y), path[depth, 0], depth - 1
        work += 5
        if depth > 0 and (
            is_closed(search.closed, key, 0)
            or not is_clear(world, (path[before, 0], path[before, 1], path[before, 2], time, x, y))
            or not may_turn_at(world, time, x, y)
        ):
            continue
        close(search.closed, key, 0)
        path[depth, 1], path[depth, 2] = x, y
        if is_clear(world, (time, x, y, move[3], move[4], move[5])):
            search.status[1] = _straighten(world, path, depth + 1, move)
            return FOUND
        work += _expand(world, lattice, search, move, depth)
    return PAUSED
