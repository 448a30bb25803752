"""The stretches of time in which the exact search lets each chosen target be met."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.geometry.meetings import speed_limits
from planner.kernels.arrays import Floats, Ints, starts
from planner.model.scenario import Target
from planner.solvers.continuous.problem import SPEED, TOP_SPEED, Problem

# Columns of a slot. EXCESS is the share by which the target may outrun the agent in it.
OPENS, CLOSES, EXCESS = range(3)

_FIRST_CUTS = 4
_FINER_CUTS = 6


class Slots(NamedTuple):
    """The members are some targets, as a rule most urgent first, and last the agent's end."""

    stops: Ints  # of each member
    first: Ints  # member m has rows first[m] to first[m + 1]
    rows: Floats
    member: Ints  # of each row


class Slotter:
    """Cuts spans into slots. A fast target's are cut finer wherever a relaxed tour uses them."""

    def __init__(self, targets: tuple[Target, ...], problem: Problem) -> None:
        self._targets, self._problem = targets, problem
        self._rows: dict[int, list[tuple[float, float, float]]] = {}

    def slots(self, chosen: list[int], by_urgency: bool = True) -> Slots:
        """Tabulate the slots of some targets."""
        stops = [*(sorted(chosen, key=self.closing) if by_urgency else chosen), len(self._targets)]
        rows = [self._rows_of(stop) for stop in stops]
        counts = [len(each) for each in rows]
        return Slots(
            np.array(stops, np.int64),
            starts(counts),
            np.array([row for each in rows for row in each], float).reshape(-1, 3),
            np.repeat(np.arange(len(stops), dtype=np.int64), counts),
        )

    def closing(self, stop: int) -> float:
        """Return the last time at which a visit can begin."""
        rows = self._rows_of(stop)
        return rows[-1][CLOSES] if rows else 0.0

    def refine(self, tour: list[tuple[int, float]], loss: float) -> bool:
        """Cut the slots in which a tour gains more time than `loss`. Return whether any were."""
        refined = False
        for stop, time in tour:
            rows = []
            for opens, closes, excess in self._rows_of(stop):
                if opens <= time <= closes and (closes - opens) * excess > loss:
                    rows += self._cut(stop, opens, closes, _FINER_CUTS)
                    refined = True
                else:
                    rows.append((opens, closes, excess))
            self._rows[stop] = rows
        return refined

    def _rows_of(self, stop: int) -> list[tuple[float, float, float]]:
        if stop not in self._rows:
            first, last = self._problem.first[0, stop : stop + 2]
            rows = self._rows[stop] = []
            for opens, closes in self._problem.spans[first:last].tolist():
                fast = self._excess(stop, opens, closes) > 0
                rows += self._cut(stop, opens, closes, _FIRST_CUTS if fast else 1)
        return self._rows[stop]

    def _cut(
        self, stop: int, opens: float, closes: float, parts: int
    ) -> list[tuple[float, float, float]]:
        cuts = [opens + (closes - opens) * part / parts for part in range(parts)]
        return [(a, b, self._excess(stop, a, b)) for a, b in pairwise([*cuts, closes])]

    def _excess(self, stop: int, opens: float, closes: float) -> float:
        speed = self._problem.agents[0, SPEED]
        if self._problem.stops[stop, TOP_SPEED] <= speed:
            return 0.0
        target = self._targets[stop]
        times = target.motion.times
        during = (times[1:] > opens) & (times[:-1] < closes + target.service)
        return float(speed_limits(target.motion)[during].max(initial=speed) / speed - 1)
