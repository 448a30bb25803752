"""A quick search for a leg that obeys the one-face rule. Its failure proves nothing."""

from typing import NamedTuple

import numpy as np

from planner.geometry.events import Event, Move
from planner.kernels.arrays import Floats
from planner.kernels.jit import inline, kernel
from planner.solvers.grid.graph import Point
from planner.solvers.grid.lattice import (
    Lattice,
    LatticeSearch,
    Layer,
    begin,
    depth_first,
    new_lattice_search,
)
from planner.solvers.micp.grid import Grid
from planner.solvers.micp.hazards import NO_HAZARD, Hazards, first_broken

_MOST_WORK = 3_000_000  # a unit is one hazard tested
_TEST_WORK, _EXPANSION_WORK = 10, 100
_MOST_PLACES = 30_000  # that the work can reach
_WIDEST_STRIDE = 50  # spacings, for which the stack has room


class _LegHazards(NamedTuple):
    hazards: Hazards
    first_step: int
    last_layer: int


def bend_path(grid: Grid, first_step: int, straight: Floats, spacing: float) -> tuple[int, Floats]:
    """Search a lattice round each step of the straight path, as near to that as may be.

    Return the search's outcome, and the path if that is FOUND.
    """
    times, speed = grid.times[first_step:][: len(straight)], grid.scene.agent.max_speed
    (x, y), hazards = straight[:-1].T, np.diff(grid.hazards.first[first_step:][: len(straight)])
    layers = Layer.table(
        len(x),
        time=times[:-1],
        origin_x=x,
        origin_y=y,
        aim_x=x,
        aim_y=y,
        test_work=_TEST_WORK + hazards,
    )
    goal, workspace = Event(float(times[-1]), *straight[-1].tolist()), grid.scene.scenario.workspace
    lattice = Lattice(layers, Point.table(0), goal, workspace, spacing, speed, 0.0, _EXPANSION_WORK)
    stride = int(min(speed * np.diff(times).max() / spacing, _WIDEST_STRIDE))
    search = new_lattice_search(len(straight) * (2 * stride + 2) ** 2, _MOST_PLACES)
    begin(search, x[0], y[0])
    outcome = _search(_LegHazards(grid.hazards, first_step, len(layers) - 1), lattice, search)
    return outcome, np.vstack([np.column_stack([layers["x"], layers["y"]]), straight[-1]])


@inline
def _obeys_rule(leg: _LegHazards, layer: int, move: Move) -> bool:
    stride, visits = (move[1], move[2], move[4], move[5]), (layer == 0, layer == leg.last_layer)
    return first_broken(leg.hazards, leg.first_step + layer, stride, visits) == NO_HAZARD


@inline
def _may_finish(leg: _LegHazards, layer: int, move: Move) -> bool:
    return layer == leg.last_layer and _obeys_rule(leg, layer, move)


_depth_first = depth_first(_obeys_rule, _may_finish)


@kernel
def _search(leg: _LegHazards, lattice: Lattice, search: LatticeSearch) -> int:
    return _depth_first(leg, lattice, search, _MOST_WORK)
