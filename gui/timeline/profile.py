"""An agent's clearance and speed over a stretch of time, as curves to plot."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gui.document.tracks import Floats
from planner import Route, Scenario, analysis


class Curve(NamedTuple):
    """Values of one agent, joined by straight lines. Infinity is a gap."""

    agent: str
    times: Floats
    values: Floats

    def at(self, time: float) -> float | None:
        """Return the value at a time, if there is one. At a step it is the later value."""
        if not len(self.times) or not self.times[0] <= time <= self.times[-1]:
            return None
        value = float(np.interp(time, self.times, self.values))
        return value if np.isfinite(value) else None

    def between(self, begin: float, end: float) -> "Curve":
        """Return the part that lies in a stretch of time."""
        low, high = np.searchsorted(self.times, begin), np.searchsorted(self.times, end, "right")
        rows = slice(max(low - 1, 0), high + 1)
        if low == len(self.times) or high == 0:
            return Curve(self.agent, self.times[:0], self.values[:0])
        times, values = self.times[rows], self.values[rows]
        cut = times.clip(begin, end)
        return Curve(self.agent, cut, np.where(cut == times, values, np.interp(cut, times, values)))

    def thinned(self, step: float) -> "Curve":
        """Keep only the first, last, least and greatest value in each `step` of time."""
        columns = self.times // step
        firsts = np.flatnonzero(np.diff(columns, prepend=-np.inf))
        ends = np.append(firsts, np.append(firsts, len(columns))[1:] - 1)
        kept = np.union1d(ends, np.lexsort((self.values, columns))[ends])
        return Curve(self.agent, self.times[kept], self.values[kept])


def speed_curve(route: Route) -> Curve:
    """Return the exact speed, which steps at each row of the trajectory."""
    times = route.motion.times
    speeds = np.hypot(*np.diff(route.motion.at(times), axis=0).T) / np.diff(times)
    return Curve(route.agent, np.repeat(times, 2)[1:-1], np.repeat(speeds, 2))


def clearance_curve(
    scenario: Scenario, route: Route, times: Sequence[float], fleet: Sequence[Route] = ()
) -> Curve:
    """Return the clearance at those of `times` when the agent is in play, and at both ends.

    It counts the obstacles, and those agents of `fleet` that this one must keep apart from.
    """
    first, last = route.motion.times[[0, -1]]
    instants = np.unique(np.clip(times, first, last))
    gaps = analysis.clearance(scenario, route, instants).distances
    radii, places = {agent.id: agent.radius for agent in scenario.agents}, route.motion.at(instants)
    for other in fleet:
        apart = radii.get(route.agent, 0.0) + radii.get(other.agent, 0.0)
        if other.agent != route.agent and apart > 0 and route.finish_time and other.finish_time:
            room = np.hypot(*(other.motion.at(instants) - places).T) - apart
            gaps = np.where(instants <= other.finish_time, np.minimum(gaps, room.clip(0)), gaps)
    return Curve(route.agent, instants, gaps)
