"""Trial deadlines, each ruled out by tuning the prizes for it and then searching exactly."""

import math
from typing import cast

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.solvers.continuous.bounds.barriers import Barriers
from planner.solvers.continuous.bounds.exact import Outcome
from planner.solvers.continuous.bounds.ng.completions import index_completions
from planner.solvers.continuous.bounds.ng.exact import search
from planner.solvers.continuous.bounds.ng.leg_table import LegTable
from planner.solvers.continuous.bounds.ng.neighbourhoods import Neighbourhoods
from planner.solvers.continuous.bounds.ng.parameters import NG
from planner.solvers.continuous.bounds.ng.prizes import Bundle
from planner.solvers.continuous.bounds.ng.routes import find_routes
from planner.solvers.continuous.bounds.work import Result, Work
from planner.solvers.continuous.problem import Problem


class NgSearch:
    """Keeps the prizes and neighbourhoods from one deadline to the next.

    Attributes:
        exhausted: Whether further attempts are unlikely to prove more.
    """

    def __init__(self, problem: Problem, table: LegTable, barriers: Barriers) -> None:
        self.exhausted = False
        self._problem, self._table, self._barriers = problem, table, barriers
        self._neighbourhoods, self._bundle = Neighbourhoods(table), Bundle(len(table.stops) - 1)
        self._stride, self._least_prize = NG.long_stride, NG.least_prize
        self._steps = self._failures = 0
        self._spent = self._last_effort = 0.0

    def attempt(self, bound: float, latest: float) -> Work[Outcome | None]:
        """Search the tours that end a little after `bound`, or by `latest`, if not too many."""
        top, members = len(self._table.after) - 1, len(self._table.stops) - 1
        deadline = min(int(min(bound * (1 + self._stride), latest) / self._table.width), top)
        outcome = None
        if (yield from self._tune(deadline)):
            outcome = yield from self._search(deadline)
        if outcome is None:
            self._failures += 1
            self._stride = max(self._stride / 2, NG.shortest_stride)
            self.exhausted = self._failures == NG.patience
        elif outcome.tour is None:
            cheap = self._last_effort < NG.cheap_effort
            self._failures, self._stride = 0, NG.long_stride if cheap else NG.short_stride
            self.exhausted = deadline == top
        else:  # the targets that were left out are needed after all
            self._least_prize = (
                self._least_prize / 2 if self._least_prize * NG.resolution > 4 else 0
            )
            self.exhausted = len(outcome.tour) == members
        self.exhausted |= self._spent > NG.most_effort
        return outcome

    def _tune(self, deadline: int) -> Work[bool]:
        """Improve the prizes and neighbourhoods. Return False if there are too many routes."""
        bundle, memory, steps = self._bundle, self._neighbourhoods.memory(), 0
        until = self._spent + NG.tuning_share * self._last_effort
        least_gain = int(NG.least_gain * NG.resolution)
        while steps < NG.most_steps:
            work = find_routes(self._table, memory, _whole(bundle.trial), deadline, least_gain)
            if (routes := (yield from self._counted(work))) is None:
                return False
            bundle.add(routes.richest(NG.new_routes))
            yield 2000
            steps, self._steps, gain = steps + 1, self._steps + 1, bundle.gain(bundle.centre)
            tuned = steps >= NG.fewest_steps and self._spent >= until and gain < NG.large_gain
            if tuned or gain < -NG.clear_loss:
                break
            # A gain that the step cannot remove takes larger neighbourhoods.
            if self._steps % NG.growth_period == 0 and bundle.gain(bundle.trial) > 0:
                bundle.forbid_cycles(self._neighbourhoods)
                memory = self._neighbourhoods.memory()
        return True

    def _search(self, deadline: int) -> Work[Outcome | None]:
        # A target with a small prize adds little to the proof, but doubles the sets to search.
        prizes = _whole(self._bundle.centre) * (self._bundle.centre >= self._least_prize)
        work = find_routes(self._table, self._neighbourhoods.memory(), prizes, deadline)
        if (routes := (yield from self._counted(work))) is None:
            return None
        completions = yield from index_completions(routes, self._neighbourhoods, prizes)
        limit, before = NG.least_effort + NG.effort_share * self._spent, self._spent
        exact = search(self._problem, self._table, self._barriers, completions, deadline)
        outcome = yield from self._counted(exact, limit)
        self._last_effort = self._spent - before
        return outcome

    def _counted(self, work: Work[Result | None], limit: float = math.inf) -> Work[Result | None]:
        """Do some work, but give up after `limit`."""
        until = self._spent + limit
        try:
            while self._spent < until:
                self._spent += (effort := next(work))
                yield effort
        except StopIteration as ended:
            return cast(Result, ended.value)
        return None


def _whole(prizes: Floats) -> Ints:
    """Round prizes to whole numbers, which add up exactly. None becomes 0."""
    return np.rint(prizes * NG.resolution).astype(np.int64).clip(1)
