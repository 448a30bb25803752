"""The paper's low-level search: a detour through a fixed lattice, and through the samples."""

import math

import numpy as np

from planner.errors import InputError
from planner.geometry.collision import NOTHING, blocker, is_clear, may_turn_at
from planner.geometry.events import Event, Move
from planner.geometry.world import World
from planner.kernels.jit import inline, kernel
from planner.kernels.records import Table
from planner.solvers.grid.graph import Point
from planner.solvers.grid.lattice import (
    Lattice,
    LatticeSearch,
    Layer,
    begin,
    depth_first,
    new_lattice_search,
)
from planner.solvers.grid.outcomes import EXHAUSTED, FOUND, PAUSED
from planner.solvers.run import Run
from planner.solvers.scene import Scene

_WORK_PER_SLICE = 200_000
_TEST_WORK = 5
_MOST_SLICES = 300  # by then the closed list forgets, and the search could go on for ever
_MOST_STACK_ROWS = 20_000_000
_MOST_NEIGHBOURS = 5_000
_ON_GRID = 1e-9  # steps


class DetourSearch:
    """Finds the turns that take the agent from one point to another exactly on time."""

    def __init__(
        self, scene: Scene, samples: Table[Point], step: float, spacing: float, slack: float
    ) -> None:
        """`samples` are the graph's points, earliest first."""
        speed, steps = scene.agent.max_speed, int(scene.scenario.horizon / step) + 3
        neighbours = (2 * speed * step / spacing + 2) ** 2
        if neighbours > _MOST_NEIGHBOURS or steps * neighbours > _MOST_STACK_ROWS:
            raise InputError(
                f"A grid spacing of {spacing:g} with a time step of {step:g} would fill "
                "the memory. Raise grid_spacing or time_step, or leave them automatic."
            )
        self._world, self._step = scene.world, step
        times, workspace = np.arange(steps) * step, scene.scenario.workspace
        layers = Layer.table(
            steps,
            time=times,
            origin_x=workspace[0],
            origin_y=workspace[1],
            first_sample=np.searchsorted(samples["time"], times, side="left"),
            last_sample=np.searchsorted(samples["time"], times, side="right"),
            test_work=_TEST_WORK,
        )
        nowhere = Event(0.0, 0.0, 0.0)
        self._whole = Lattice(
            layers, samples, nowhere, workspace, spacing, speed, slack, _WORK_PER_SLICE
        )
        places = steps * (scene.scenario.diagonal / spacing) ** 2
        self._search = new_lattice_search(steps * int(neighbours) + len(samples), places)

    def turns(self, run: Run, move: Move) -> list[list[float]] | None:
        """Return `[t, x, y]` turns (none if the line is clear), or None if no way was found."""
        if blocker(self._world, move) == NOTHING:
            return []
        lattice = self._lattice_for(move)
        begin(self._search, move[1], move[2])
        for _ in range(_MOST_SLICES):
            if (outcome := _resume(self._world, lattice, self._search)) != PAUSED:
                break
            run.begin_iteration()
        if outcome == FOUND:
            path = lattice.layers[: self._search.status.depth + 1]
            rows = np.column_stack([path["time"], path["x"], path["y"]]).tolist()
            return self._straightened([*rows, list(lattice.goal)])
        if outcome != EXHAUSTED:
            run.count("legs_given_up")
        return None

    def _lattice_for(self, move: Move) -> Lattice:
        first = math.floor(move[0] / self._step + _ON_GRID)
        last = max(math.ceil(move[3] / self._step - _ON_GRID), first + 1)
        layers, goal = self._whole.layers[first:last].copy(), Event(*move[3:])
        layers["time"][0], layers["aim_x"], layers["aim_y"] = move[0], goal.x, goal.y
        return self._whole._replace(layers=layers, goal=goal)

    def _straightened(self, rows: list[list[float]]) -> list[list[float]]:
        """Return the rows between the first and the last that are needed."""
        kept = rows[:1]
        for row, (time, x, y) in zip(rows[1:], rows[2:], strict=False):
            since, from_x, from_y = kept[-1]
            if blocker(self._world, (since, from_x, from_y, time, x, y)) != NOTHING:
                kept.append(row)
        return kept[1:]


@inline
def _may_step(world: World, layer: int, move: Move) -> bool:
    return is_clear(world, move) and may_turn_at(world, move[3], move[4], move[5])


@inline
def _may_finish(world: World, layer: int, move: Move) -> bool:
    return is_clear(world, move)


_depth_first = depth_first(_may_step, _may_finish)


@kernel
def _resume(world: World, lattice: Lattice, search: LatticeSearch) -> int:
    return _depth_first(world, lattice, search, _WORK_PER_SLICE)
