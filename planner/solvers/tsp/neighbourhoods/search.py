"""The search through discs: trials of annealing, from new tours and from the best so far."""

import math
from collections.abc import Sequence

import numpy as np

from planner.geometry.dubins import Pose
from planner.kernels.arrays import Floats, Ints
from planner.solvers.tsp.lin_kernighan import ChainedSearch
from planner.solvers.tsp.neighbourhoods.anneal import Effort, anneal, new_annealing
from planner.solvers.tsp.neighbourhoods.cooling import Cooling
from planner.solvers.tsp.neighbourhoods.discs import new_discs, touch_workspace
from planner.solvers.tsp.neighbourhoods.legs import new_space
from planner.solvers.tsp.neighbourhoods.parameters import TRIALS
from planner.solvers.tsp.neighbourhoods.tour import lay_out, new_draft, new_tour, overwrite
from planner.solvers.tsp.neighbourhoods.visits import spell_out


class NeighbourhoodSearch:
    """Shortens a path from `start` through all `discs` to `end`, or to the last if that is None.

    A disc is a row of x, y and range. A heading of nan is free, and with a `turn_radius` of 0 all
    are. Equal arguments give equal steps.

    Attributes:
        length: That of the best path. It is inf, and the rest mean nothing, until one is found
            that stays in the workspace.
        order: Every target once.
        poses: The start, each visit, and the end or else the last visit again. The shortest
            paths from each to the next make up the tour.
    """

    def __init__(
        self,
        discs: Floats,
        start: Pose,
        end: Pose | None,
        turn_radius: float,
        workspace: Sequence[float],
        seeds: tuple[int, ...],
        order: Ints | None = None,
    ) -> None:
        discs = np.asarray(discs, np.float64).reshape(-1, 3)
        space, ends = new_space(workspace, turn_radius), [start] if end is None else [start, end]
        self._draft = new_draft(space, new_discs(discs, ends), len(ends) - 1, seeds)
        self._annealing, self._best = new_annealing(len(discs)), new_tour(len(discs))
        self._is_hopeless = not touch_workspace(space, self._draft.discs)
        self._random = np.random.default_rng([seed % 2**64 for seed in seeds])
        self._ends = start[:2], None if end is None else end[:2]
        self._centres, self._warm_start = discs[:, :2], order
        self._ordering: ChainedSearch | None = None
        self._cooling: Cooling | None = None
        self._ordering_steps = self._trials = self._idle_trials = 0
        self._work = min(TRIALS.step_work, TRIALS.disc_work * (len(discs) + 1))
        self.length = math.inf
        self.order: Ints = np.arange(len(discs))
        self.poses: Floats = np.full((len(discs) + 2, 3), math.nan)

    @property
    def stalled(self) -> bool:
        """Whether further steps are unlikely to help."""
        return self._is_hopeless or self._idle_trials >= TRIALS.patience(len(self.order))

    def step(self, budget_used: float) -> bool:
        """Work for about 10 ms, given the share of the budget that is gone. Say if that helped."""
        if self._is_hopeless:
            return False
        if self._cooling is None:
            self._begin_trial(budget_used)
        elif self._cooling.is_cold:
            self._end_trial()
        else:
            hot, cold = self._cooling.advance(budget_used)
            anneal(self._draft, self._annealing, Effort(hot, cold, self._work, False))
        return self._keep_if_shorter()

    def _begin_trial(self, budget_used: float) -> None:
        """Choose a tour to start from. Ordering the discs may take several steps."""
        refines = self._trials > 0 and self._ordering is None
        refines &= budget_used > TRIALS.last_trial_at or self._random.random() < TRIALS.refine_rate
        current, best = self._annealing.current, self._annealing.best
        if refines:
            overwrite(self._best, current)
            overwrite(self._best, best)
        elif (order := self._fresh_order()) is not None:
            lay_out(current, self._draft.discs, order)
            best.totals.cost = math.inf
            anneal(self._draft, self._annealing, Effort(0.0, 0.0, 0, False))
        else:
            return
        self._cooling = self._plan_cooling(refines, budget_used)

    def _plan_cooling(self, refines: bool, budget_used: float) -> Cooling:
        tour = self._best if self._trials else self._annealing.best
        legs, turns = tour.waypoints["cost"][: tour.totals.size], self._draft.space.turn_radius > 0
        typical = np.minimum(legs, np.quantile(legs, 0.9)).mean()  # but for the few penalised legs
        fresh = TRIALS.exploring if self._trials else TRIALS.opening
        share = math.exp(self._random.uniform(*np.log(TRIALS.refining if refines else fresh)))
        hottest = share * typical * (TRIALS.turning if turns else 1)
        return Cooling(hottest, TRIALS.trial_steps(len(legs), turns, self._trials), budget_used)

    def _fresh_order(self) -> Ints | None:
        """Return the targets to lay out, or None if Lin-Kernighan needs another step for that."""
        if self._trials == 0 and self._warm_start is not None:
            return np.asarray(self._warm_start, np.int64)
        if self._ordering is None:
            if self._trials % 2 and self._best.totals.size < TRIALS.most_inserted:
                return np.zeros(0, np.int64)  # insertion alone, which heeds ranges and turns
            seeds = (int(self._random.integers(2**62)),)
            self._ordering = ChainedSearch(self._points_to_order(), *self._ends, seeds)
            self._ordering_steps = TRIALS.ordering_steps(len(self.order))
        self._ordering.step()
        self._ordering_steps -= 1
        if self._ordering_steps > 0:
            return None
        order, self._ordering = self._ordering.order, None
        return order

    def _points_to_order(self) -> Floats:
        """Return the centres, drawn towards the best visits, which say more of a tour's length."""
        points = self._centres.copy()
        if self.length < math.inf:
            pull = self._random.uniform(*TRIALS.pull)
            points[self.order] += pull * (self.poses[1:-1, :2] - points[self.order])
        return points

    def _end_trial(self) -> None:
        overwrite(self._annealing.best, self._annealing.current)
        anneal(self._draft, self._annealing, Effort(0.0, 0.0, self._work, True))
        self._cooling = None
        self._trials += 1
        self._idle_trials += 1

    def _keep_if_shorter(self) -> bool:
        found = self._annealing.best
        if found.totals.cost >= self._best.totals.cost - self._draft.space.tolerance:
            return False
        order, poses, length = spell_out(self._draft, found)
        if length < self.length or self.length == math.inf:  # it may yet be brought inside
            overwrite(found, self._best)
        if length >= self.length:
            return False
        if length < self.length * (1 - TRIALS.real_gain):
            self._idle_trials = 0
        self.order, self.poses, self.length = order, poses, length
        return True


def compile_kernels() -> None:
    """Compile the kernels, or load them from the cache."""
    NeighbourhoodSearch(np.eye(2, 3), Pose(0.0, 0.0, 0.0), None, 0.0, (0, 0, 1, 1), (0,)).step(0.0)
