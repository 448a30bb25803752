"""Which relaxations to solve, and in what order."""

import math
from typing import NamedTuple

import numpy as np

from planner.model import tolerances
from planner.solvers.continuous.bounds.barriers import build_barriers
from planner.solvers.continuous.bounds.close_enough import CloseEnoughSearch
from planner.solvers.continuous.bounds.exact import Outcome
from planner.solvers.continuous.bounds.held_karp import tree_bounds
from planner.solvers.continuous.bounds.legs import lone_trips
from planner.solvers.continuous.bounds.ng.leg_table import build_leg_table
from planner.solvers.continuous.bounds.ng.parameters import NG
from planner.solvers.continuous.bounds.ng.search import NgSearch
from planner.solvers.continuous.bounds.parameters import BOUNDS, CLOSE_ENOUGH
from planner.solvers.continuous.bounds.relaxation import Relaxation
from planner.solvers.continuous.bounds.splits import FleetRelaxation, Split
from planner.solvers.continuous.bounds.work import Work
from planner.solvers.continuous.problem import Problem
from planner.solvers.run import greatest_sound_bound
from planner.solvers.scene import Scene


class NoTour(NamedTuple):
    """A lone agent cannot meet these targets by the horizon."""

    relaxation: Relaxation
    targets: list[int]


class NoSplit(NamedTuple):
    """A fleet cannot share some targets by the horizon."""

    relaxation: FleetRelaxation
    split: Split


class TooLong(NamedTuple):
    """The length of any tour takes it past the horizon."""

    bound: float


Infeasibility = NoTour | NoSplit | TooLong


class BoundSearch:
    """Raises a lower bound on the finish time, until it meets the best plan or the horizon.

    Attributes:
        bound: No valid plan finishes earlier.
        infeasibility: The proof that there is no plan, once there is one.
        hint: The (target, time) visits of a lone agent's latest relaxed tour of all the targets.
        best: The best plan's finish time. Whoever resumes `work` keeps it up to date.
        spent: And adds here the effort that `work` yields.
    """

    def __init__(self, scenes: list[Scene], problem: Problem) -> None:
        self._scenes, self._scenario = scenes, scenes[0].scenario
        # A miss within the verifier's tolerance counts, so that rounding rules out no tour.
        self._problem = problem._replace(slack=self._scenario.length_tolerance)
        self._count = len(self._scenario.targets)
        self._visits, self._finishes = np.empty((2, self._count))
        lone_trips(self._problem, self._visits, self._finishes)
        self.bound = float(self._finishes[np.isfinite(self._finishes)].max(initial=0.0))
        self.infeasibility: Infeasibility | None = None
        self.hint: list[tuple[int, float]] | None = None
        self.best, self.spent = math.inf, 0.0
        self._relaxation = Relaxation(scenes[0], self._problem)
        self._close_enough: CloseEnoughSearch | None = None
        self._gave_up_at = 0.0  # the best finish time when a search last grew too large

    @property
    def closed(self) -> bool:
        """Whether the bound shows that the best plan is optimal."""
        return self.bound >= self.best * (1 - tolerances.OPTIMALITY_GAP)

    @property
    def worth_retrying(self) -> bool:
        """Whether a search that grew too large may now end, as a better plan prunes more."""
        return self.best < BOUNDS.stale_factor * self._gave_up_at

    def work(self) -> Work[None]:
        """Go through the relaxations from the smallest."""
        self._gave_up_at = 0.0
        hardest = [int(self._finishes.argmax())] if self._count else []
        return self._search_fleet(hardest) if len(self._scenes) > 1 else self._search_alone(hardest)

    @property
    def deadline(self) -> float:
        """Just past the best plan: a relaxation that wrongly excludes it then shows as unsound."""
        scenario = self._scenario
        latest = min(greatest_sound_bound(scenario, self.best), scenario.horizon)
        return latest + scenario.time_tolerance

    @property
    def _settled(self) -> bool:
        return self.infeasibility is not None or self.closed

    def _raise(self, bound: float) -> None:
        self.bound = max(self.bound, bound)

    def _search_fleet(self, chosen: list[int]) -> Work[None]:
        """Share out ever more targets, each time adding the one that fits every agent worst."""
        fleet = FleetRelaxation(self._scenes)
        orders = yield from self._share(fleet, chosen)
        if (
            self._count > BOUNDS.few_targets
            and not self._settled
            and np.isfinite(self._visits).all()
        ):
            yield from self._grow_tree()
        while orders and len(chosen) < min(self._count, BOUNDS.few_targets):
            chosen.append((yield from fleet.worst_fit(orders)))
            orders = yield from self._share(fleet, chosen)

    def _share(self, fleet: FleetRelaxation, chosen: list[int]) -> Work[list[list[int]] | None]:
        """Raise the bound by the best split of some targets, and return each agent's order."""
        orders, until = None, self._refining_limit(chosen)
        while not self._settled:
            deadline = self.deadline
            split = yield from fleet.split(chosen, deadline)
            if split is None:
                self._gave_up_at = self.best
                return None
            self._raise(split.finish)
            if split.finish >= deadline:
                if self.best == math.inf:
                    self.infeasibility = NoSplit(fleet, split)
                return None
            orders, refined = yield from fleet.order(split)
            if not refined or self.spent >= until:
                break
        return None if self._settled else orders

    def _refining_limit(self, chosen: list[int]) -> float:
        complete = len(chosen) == self._count
        return self.spent + (BOUNDS.refining_effort if complete else BOUNDS.least_refining_effort)

    def _grow_tree(self) -> Work[None]:
        yield from tree_bounds(self._scenario, self._problem, self.bound, self._raise)
        self._check_length()

    def _check_length(self) -> None:
        if self.bound > self.deadline and self.best == math.inf:
            self.infeasibility = TooLong(self.bound)

    def _search_alone(self, chosen: list[int]) -> Work[None]:
        """Search ever more targets, each time adding those that fit the last tour worst."""
        order = yield from self._tighten(chosen)
        order = yield from self._grow(order, min(self._count, BOUNDS.few_targets), 1)
        if self._count > 1 and self._problem.stops["range"].any() and not self._settled:
            yield from self._touch_discs()
        if self._count <= BOUNDS.few_targets or self._settled:
            return
        yield from self._grow_tree()
        everyone = list(range(self._count))
        solved = self._count <= BOUNDS.most_in_full and (yield from self._tighten(everyone))
        if not solved and self._count > BOUNDS.most_tabled:
            if self._count <= NG.most_members:
                yield from self._try_deadlines()
            yield from self._grow(order, BOUNDS.most_tabled, 2)

    def _touch_discs(self) -> Work[None]:
        """Charge for the way across each range, which the other relaxations leave out."""
        if self._close_enough:  # it has had its turn, and a better plan does not help it
            return
        search = self._close_enough = CloseEnoughSearch(self._scenes[0], self._problem)
        known = self.bound
        yield from search.work(CLOSE_ENOUGH.trial_effort, self._settle)
        if self.bound > known and not self._settled:
            yield from search.work(CLOSE_ENOUGH.most_effort, self._settle)

    def _settle(self, bound: float) -> bool:
        self._raise(bound)
        self._check_length()
        return self._settled

    def _try_deadlines(self) -> Work[None]:
        """Rule out ever later deadlines, with the help of ng-routes."""
        reach = 0.0
        while self.bound > reach and not self._settled:
            reach = min(NG.reach * self.bound, self.deadline)
            yield from self._try_deadlines_up_to(reach)

    def _try_deadlines_up_to(self, reach: float) -> Work[None]:
        stops = np.arange(self._count + 1)
        table = yield from build_leg_table(self._problem, stops, reach, NG.buckets)
        barriers = yield from build_barriers(self._scenario, self._scenes[0].agent)
        search = NgSearch(self._problem, table, barriers)
        while not (search.exhausted or self._settled):
            if outcome := (yield from search.attempt(self.bound, self.deadline)):
                self._raise(outcome.finish)
                self._check_length()
                if len(outcome.tour or []) == self._count:
                    self.hint = outcome.tour

    def _grow(self, order: list[int] | None, size: int, stride: int) -> Work[list[int] | None]:
        while order is not None and len(order) + stride <= size and not self._settled:
            for _ in range(stride):
                order, estimate = yield from self._relaxation.worst_fit(order)
            if stride > 1 and BOUNDS.detour_factor * estimate < self.bound:
                continue  # too short a tour to raise the bound
            order = yield from self._tighten(
                order, BOUNDS.detour_factor * max(estimate, self.bound)
            )
        return order

    def _tighten(self, chosen: list[int], guess: float = math.inf) -> Work[list[int] | None]:
        """Raise the bound by a search of some targets, and return their order if one is found."""
        order, until = None, self._refining_limit(chosen)
        while not self._settled:
            outcome = yield from self._solve(chosen, guess)
            if outcome is None or outcome.tour is None:
                break
            order = [stop for stop, _ in outcome.tour]
            if len(chosen) == self._count:
                self.hint = outcome.tour
            if not self._relaxation.refine(outcome) or self.spent >= until:
                break
        return None if self._settled else order

    def _solve(self, chosen: list[int], guess: float) -> Work[Outcome | None]:
        """Try early deadlines first, which prune more; if a search is too large, go back."""
        for limit in (guess, BOUNDS.detour_factor * guess, math.inf):
            outcome = yield from self._solve_by(chosen, limit)
            if outcome is None or outcome.tour is not None or limit >= self.deadline:
                break
        limit = min(limit, self.deadline)
        for _ in range(BOUNDS.retries * (len(chosen) == self._count <= BOUNDS.most_tabled)):
            if outcome is None and self.bound < BOUNDS.stale_factor * limit:
                limit = (self.bound + limit) / 2
                outcome = yield from self._solve_by(chosen, limit)
        return outcome

    def _solve_by(self, chosen: list[int], limit: float) -> Work[Outcome | None]:
        """Search once, again if a better plan moves the deadline far, and keep what that proves."""
        outcome: Outcome | None
        try:
            while True:
                deadline = min(limit, self.deadline)
                work = self._relaxation.solve(chosen, deadline)
                while self.deadline >= BOUNDS.stale_factor * deadline:
                    yield next(work)
        except StopIteration as ended:
            outcome = ended.value
        if outcome is None:
            self._gave_up_at = self.best
            return None
        self._raise(outcome.finish)
        if outcome.tour is None and deadline > self._scenario.horizon and self.best == math.inf:
            self.infeasibility = NoTour(self._relaxation, chosen)
        return outcome
