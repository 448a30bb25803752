"""The stretches of time in which the exact search lets each chosen target be met."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.geometry.safe_intervals import speed_limits
from planner.kernels.arrays import Ints, starts
from planner.kernels.records import Record, Table
from planner.model.scenario import Target
from planner.solvers.continuous.bounds.parameters import BOUNDS
from planner.solvers.continuous.problem import Problem

_Cut = tuple[int, float, float, float]  # a slot's fields after `stop`


class Slot(Record):
    """A safe interval, or a part of one."""

    stop: int
    interval: int  # the safe one that holds it
    opens: float
    closes: float
    excess_speed: float  # the share by which the target may outrun the agent in it


class Slots(NamedTuple):
    """The members are some targets, as a rule most urgent first, and last the agent's end."""

    stops: Ints  # of each member
    first: Ints  # member m has rows first[m] to first[m + 1]
    rows: Table[Slot]


class Slotter:
    """Cuts safe intervals into slots: a fast target's finer, where a relaxed tour uses them."""

    def __init__(self, targets: tuple[Target, ...], problem: Problem) -> None:
        self._targets, self._problem = targets, problem
        self._cuts: dict[int, list[_Cut]] = {}

    def slots(self, chosen: list[int], by_urgency: bool = True) -> Slots:
        """Tabulate the slots of some targets."""
        stops = [*(sorted(chosen, key=self.closing) if by_urgency else chosen), len(self._targets)]
        return Slots(
            np.array(stops, np.int64),
            starts([len(self._cuts_of(stop)) for stop in stops]),
            Slot.from_rows([(stop, *cut) for stop in stops for cut in self._cuts_of(stop)]),
        )

    def closing(self, stop: int) -> float:
        """Return the last time at which a visit can begin."""
        return max((closes for _, _, closes, _ in self._cuts_of(stop)), default=0.0)

    def is_slow(self, stop: int, interval: int) -> bool:
        """Whether the agent can follow a stop throughout one of its safe intervals."""
        return not any(excess for index, _, _, excess in self._cuts_of(stop) if index == interval)

    def refine(self, tour: list[tuple[int, float]], loss: float) -> bool:
        """Cut the slots in which a tour gains more time than `loss`. Return whether any were."""
        refined = False
        for stop, time in tour:
            cuts = []
            for index, opens, closes, excess in self._cuts_of(stop):
                if opens <= time <= closes and (closes - opens) * excess > loss:
                    cuts += self._cut(stop, index, opens, closes, BOUNDS.finer_cuts)
                    refined = True
                else:
                    cuts.append((index, opens, closes, excess))
            self._cuts[stop] = cuts
        return refined

    def _cuts_of(self, stop: int) -> list[_Cut]:
        if stop not in self._cuts:
            first, last = self._problem.first[0, stop : stop + 2]
            cuts = self._cuts[stop] = []
            for index, (opens, closes) in enumerate(
                self._problem.intervals[first:last].tolist(), first
            ):
                fast = self._excess_speed(stop, opens, closes) > 0
                cuts += self._cut(stop, index, opens, closes, BOUNDS.first_cuts if fast else 1)
        return self._cuts[stop]

    def _cut(self, stop: int, index: int, opens: float, closes: float, parts: int) -> list[_Cut]:
        times = [opens + (closes - opens) * part / parts for part in range(parts)]
        return [
            (index, a, b, self._excess_speed(stop, a, b)) for a, b in pairwise([*times, closes])
        ]

    def _excess_speed(self, stop: int, opens: float, closes: float) -> float:
        speed = self._problem.agents["max_speed"][0]
        if self._problem.stops["top_speed"][stop] <= speed:
            return 0.0
        target = self._targets[stop]
        times = target.motion.times
        during = (times[1:] > opens) & (times[:-1] < closes + target.service)
        return float(speed_limits(target.motion)[during].max(initial=speed) / speed - 1)
