"""The search that shares fixed targets among agents, so that the last finishes soonest."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.kernels.rng import new_generator
from planner.solvers.tsp.fleet import Figures, Fleet, Node, Route
from planner.solvers.tsp.fleet_moves import Cooling, Removal, anneal
from planner.solvers.tsp.parameters import MIN_MAX
from planner.solvers.tsp.ring import QUADRANTS, Point, find_near, new_ring


class Traveller(NamedTuple):
    """All that the search knows of an agent."""

    start: Point
    end: Point | None  # None if it finishes at its last visit
    speed: float


@dataclass
class _Trial:
    """One cooling. It ends after its steps, or with the budget if that is sooner."""

    cooling: Cooling  # before the quench
    steps: float
    began: float  # the share of the budget that was used
    taken: int = 0  # steps
    cooled: float = 0.0  # from 0 to 1

    @property
    def polishes(self) -> bool:
        """Whether it is cold from the start."""
        return self.cooling.hot == self.cooling.cold

    def advance(self, budget_used: float) -> Cooling:
        """Return how to anneal in the next step."""
        before, left = self.cooled, MIN_MAX.cooled_by - self.began
        self.taken += 1
        by_budget = (budget_used - self.began) / left if left > 0 else 0.0
        self.cooled = min(max(self.taken / self.steps, by_budget), 1.0)
        return self.cooling._replace(hot=self._heat(before), cold=self._heat(self.cooled))

    def _heat(self, cooled: float) -> float:
        hot, cold = self.cooling.hot, self.cooling.cold
        return float(hot * (cold / hot) ** cooled * min((1 - cooled) / MIN_MAX.quench, 1.0))


class MinMaxSearch:
    """Improves `routes`, which list each agent's targets and must hold each target once.

    Equal arguments give equal steps.
    """

    def __init__(
        self,
        points: Floats,
        services: Floats,
        agents: Sequence[Traveller],
        seeds: tuple[int, ...],
        routes: Sequence[Ints],
    ) -> None:
        # Targets in one place become one node, or they would fill each other's neighbour lists.
        # Those with service stay apart, since agents may do better to share them.
        apart = np.where(services > 0, 1 + np.arange(len(points)), 0)
        _, firsts, self._node_of = np.unique(
            np.column_stack([points, apart]), axis=0, return_index=True, return_inverse=True
        )
        self._targets = len(firsts)
        self._ring = new_ring(points[firsts], agents[0].start, agents[0].start, MIN_MAX.neighbours)
        self._fleet = _new_fleet(points[firsts], services[firsts], agents, seeds)
        self._log = Removal.table(MIN_MAX.most_strings * MIN_MAX.longest_string)
        self._random = random.Random(repr(seeds))
        self._trial: _Trial | None = None
        self._listed = self._trials = self._idle_trials = 0
        for agent, route in enumerate(routes):
            start, kept = self._targets + 2 * agent, route[np.isin(route, firsts)]
            self._follow(np.concatenate([[start], self._node_of[kept], [start + 1]]))
        anneal(self._fleet, self._log, Cooling(0.0, 0.0, 0.0, 0.0), 0)  # only times the routes

    @property
    def routes(self) -> list[Ints]:
        """Each agent's targets, in the best routes so far."""
        positions = np.argsort(self._fleet.best)
        visits, ends = positions[self._node_of], positions[self._targets + 1 : -1 : 2]
        order = np.argsort(visits, kind="stable")
        return np.split(order, np.searchsorted(visits[order], ends))

    @property
    def makespan(self) -> float:
        """When their last agent finishes."""
        return float(self._fleet.figures.makespan)

    @property
    def stalled(self) -> bool:
        """Whether further steps are unlikely to help."""
        is_trivial = not (self._targets and self.makespan)
        return is_trivial or self._idle_trials > MIN_MAX.patience(self._targets)

    def step(self, budget_used: float) -> bool:
        """Work for about 10 ms. Say whether `routes` improved."""
        if not (self._targets and self.makespan):
            return False
        if self._listed < self._targets:
            self._list_neighbours()
            return False
        if self._trial is None or self._trial.cooled >= 1:
            self._trial = self._next_trial(budget_used)
        figures = self._fleet.figures
        makespan, total = figures.makespan, figures.total
        anneal(self._fleet, self._log, self._trial.advance(budget_used), MIN_MAX.step_work)
        if figures.makespan < makespan * (1 - MIN_MAX.tie_break):
            self._idle_trials = 0
        return (figures.makespan, figures.total) != (makespan, total)

    def _list_neighbours(self) -> None:
        first = self._listed
        self._listed = min(self._targets, first + 1 + MIN_MAX.pairs_per_step // self._targets)
        find_near(self._ring, first, self._listed, np.empty(QUADRANTS))
        near = self._ring.near[first : self._listed]
        self._fleet.near[first : self._listed] = np.where(near < self._targets, near, -1)

    def _next_trial(self, budget_used: float) -> _Trial:
        """Refine the start, then explore or refine for ever longer, and polish each new best."""
        last, steps = self._trial, float(MIN_MAX.first_steps(self._targets))
        hot, cold, explores = self._draw(MIN_MAX.refining), MIN_MAX.coldest, False
        if last and not last.polishes and self._idle_trials == 0:
            hot = cold = MIN_MAX.polishing
        elif last and budget_used < MIN_MAX.cooled_by:
            steps = MIN_MAX.trial_steps(self._targets, self._trials)
            share = steps * (budget_used - last.began) / last.taken
            explores = self._random.random() > MIN_MAX.refine_rate
            if budget_used + share > MIN_MAX.last_trial_at:
                steps, explores = math.inf, False
            explores, self._trials = explores or self._trials == 0, self._trials + 1
        self._idle_trials += 1
        if explores:
            hot = self._draw(MIN_MAX.exploring)
        else:
            self._follow(self._fleet.best)
        softness, widest = self._draw(MIN_MAX.softness), self._draw(MIN_MAX.widest) * self.makespan
        leg = self._leg_time()
        return _Trial(Cooling(hot * leg, cold * leg, softness, widest), steps, budget_used)

    def _draw(self, between: tuple[float, float]) -> float:
        low, high = between
        return float(low * (high / low) ** self._random.random())

    def _follow(self, order: Ints) -> None:
        """Take up some whole routes."""
        after = self._fleet.nodes["after"]
        after[order[:-1]] = order[1:]
        after[self._targets + 1 :: 2] = -1

    def _leg_time(self) -> float:
        """Return the mean time of a leg. Where nobody need travel, service gives the scale."""
        total, service = self._fleet.figures.total, self._fleet.nodes["service"].sum()
        travel = max(total - service, MIN_MAX.least_travel * total)
        return float(travel / (self._targets + len(self._fleet.routes)))


def _new_fleet(
    points: Floats, services: Floats, agents: Sequence[Traveller], seeds: tuple[int, ...]
) -> Fleet:
    depots = [place for agent in agents for place in (agent.start, agent.end or agent.start)]
    x, y = np.vstack([points, depots]).T
    nodes = Node.table(len(x), x=x, y=y, after=-1)
    nodes["service"][: len(points)] = services
    nodes["anywhere"][len(points) + 1 :: 2] = [agent.end is None for agent in agents]
    return Fleet(
        nodes=nodes,
        routes=Route.table(len(agents), pace=[1 / agent.speed for agent in agents]),
        order=np.zeros(len(nodes), np.int64),
        near=np.full((len(points), MIN_MAX.neighbours), -1, np.int64),
        best=np.zeros(len(nodes), np.int64),
        figures=Figures.single(makespan=math.inf),
        rng=new_generator(*seeds),
    )


def compile_kernels() -> None:
    """Compile the kernels, or load them from the cache."""
    agent = Traveller((0.0, 0.0), None, 1.0)
    MinMaxSearch(np.eye(2), np.zeros(2), [agent], (0,), [np.arange(2)]).step(0.0)
