"""Lagrange multipliers, as prizes: a level bundle method makes the richest route poorer."""

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import kernel
from planner.solvers.continuous.bounds.ng.neighbourhoods import Neighbourhoods
from planner.solvers.continuous.bounds.ng.parameters import NG


class Bundle:
    """Some rich routes, and the prizes with which they gain least. The mean prize is 1.

    A route's gain is what it collects beyond the sum of all prizes.

    Attributes:
        centre: The best prizes so far.
        trial: Those to try next.
    """

    def __init__(self, count: int) -> None:
        self.centre = self.trial = np.ones(count)
        self._routes: list[list[int]] = []
        self._extra = np.empty((0, count))  # [route, member] -> its visits, less one
        self._weights = np.empty(0)  # how much each route shaped the last step

    def gain(self, prizes: Floats) -> float:
        """Return the greatest gain of a known route."""
        return float((self._extra * prizes).sum(axis=1).max(initial=-len(prizes)))

    def add(self, routes: list[list[int]]) -> None:
        """Take in the richest routes for the trial prizes, and step to new ones."""
        count = len(self.centre)
        extra = [np.bincount(np.array(route, np.int64), minlength=count) - 1 for route in routes]
        self._routes, self._extra = self._routes + routes, np.vstack([self._extra, *extra])
        if self.gain(self.trial) < self.gain(self.centre):
            self.centre = self.trial
        gain, gains = self.gain(self.centre), (self._extra * self.centre).sum(axis=1)
        level = gain - NG.least_drop * count - NG.drop * max(gain, 0.0)
        slopes = self._extra - self._extra.mean(axis=1, keepdims=True)  # the mean prize stays
        step, self._weights = np.zeros(count), np.zeros(len(gains))
        _project(slopes, gains - level, self.centre, step, self._weights, NG.damping, NG.sweeps)
        trial = (self.centre + step).clip(0)
        self.trial = trial / trial.mean()
        richest = np.argsort(-(self._extra * self.trial).sum(axis=1), kind="stable")
        self._keep(np.union1d(richest[: NG.most_routes], np.flatnonzero(self._weights)))

    def forbid_cycles(self, neighbourhoods: Neighbourhoods) -> None:
        """Grow the neighbourhoods against the routes that matter most."""
        heaviest = np.argsort(-self._weights, kind="stable")[: NG.cycles_at_once]
        cycles = [neighbourhoods.forbid_a_cycle(self._routes[index]) for index in heaviest]
        suspect = (self._extra[:, [cycle[0] for cycle in cycles if cycle]] > 0).any(axis=1)
        pairs = zip(self._routes, np.ravel(suspect), strict=True)
        self._keep(np.flatnonzero([not s or neighbourhoods.allow(route) for route, s in pairs]))

    def _keep(self, indices: Ints) -> None:
        self._routes = [self._routes[index] for index in indices]
        self._extra, self._weights = self._extra[indices], self._weights[indices]


@kernel
def _project(
    slopes: Floats,
    excess: Floats,
    centre: Floats,
    step: Floats,
    weights: Floats,
    damping: float,
    sweeps: int,
) -> None:
    """Find the shortest step that removes each route's excess, by Hildreth's method.

    The level may rise, as one more coordinate, so that there is always such a step.
    """
    rise = 0.0
    for _ in range(sweeps):
        for route in range(len(slopes)):
            left, norm = excess[route] - rise, damping
            for member in range(len(step)):
                left += slopes[route, member] * max(step[member], -centre[member])
                norm += slopes[route, member] ** 2
            change = max(left / norm, -weights[route])
            if change:
                weights[route] += change
                rise += damping * change
                for member in range(len(step)):
                    step[member] -= change * slopes[route, member]
