"""Where the agent can be at each step. A big-M need be no larger than this allows."""

from dataclasses import dataclass

import numpy as np

from planner.kernels.arrays import Floats
from planner.solvers.micp.grid import Grid

_BLENDS = np.linspace(0, 1, 17)


@dataclass(frozen=True)
class Region:
    """The places in the workspace that lie within reach of both ends of a journey."""

    grid: Grid
    steps: range
    source: Floats
    goal: Floats | None

    def least(self, step: int, normals: Floats) -> Floats:
        """Return for each normal `a` a number that `a . p` cannot fall below at `step`."""
        grid, speed = self.grid, self.grid.scene.agent.max_speed
        corners = np.reshape(grid.scene.scenario.workspace, (2, 1, 2))
        in_workspace = (corners * normals).min(axis=0).sum(axis=1)
        travelled = speed * (grid.times[step] - grid.times[self.steps[0]])
        left = speed * (grid.times[self.steps[-1]] - grid.times[step])
        blends = _BLENDS[:1] if self.goal is None else _BLENDS
        way = np.zeros(2) if self.goal is None else self.goal - self.source
        # Each blend of the two discs' inequalities is a disc that holds their overlap.
        squared = (
            (1 - blends) * travelled**2 + blends * left**2 - blends * (1 - blends) * (way @ way)
        )
        centres = self.source + blends[:, None] * way
        in_discs = centres @ normals.T - np.sqrt(squared.clip(0))[:, None]
        return np.maximum(in_workspace, in_discs.max(axis=0))  # type: ignore[no-any-return]
