"""The best way to share a few targets between agents that may pass through each other."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.solvers.continuous.bounds.relaxation import Relaxation
from planner.solvers.continuous.bounds.work import Work
from planner.solvers.continuous.problem import build_problem
from planner.solvers.scene import Scene


class Split(NamedTuple):
    """Finish times by subset, where bit i stands for chosen[i]. `deadline` means none by then."""

    chosen: list[int]
    deadline: float
    alone: list[Floats]  # of each agent
    together: list[Floats]  # of each agent and those before it

    @property
    def finish(self) -> float:
        """No plan finishes earlier."""
        return float(self.together[-1][-1])

    def targets(self, subset: int) -> list[int]:
        """List a subset."""
        return [stop for bit, stop in enumerate(self.chosen) if subset >> bit & 1]

    def shares(self) -> list[list[int]]:
        """Return each agent's targets in the best split."""
        subsets, shares = np.arange(1 << len(self.chosen)), []
        left = int(subsets[-1])
        for alone, others in zip(self.alone[:0:-1], self.together[-2::-1], strict=True):
            parts = subsets[subsets & left == subsets]
            shares.append(int(parts[np.maximum(alone[parts], others[left ^ parts]).argmin()]))
            left ^= shares[-1]
        return [self.targets(share) for share in [left, *shares[::-1]]]

    def least_conflict(self) -> list[int]:
        """Return the fewest targets that cannot be shared by the deadline."""
        late = np.flatnonzero(self.together[-1] >= self.deadline).tolist()
        return self.targets(min(late, key=int.bit_count))


class FleetRelaxation:
    """Each agent's relaxation, searched as if it were alone."""

    def __init__(self, scenes: list[Scene]) -> None:
        self._scenes, self._scenario = scenes, scenes[0].scenario
        self.agents: list[Relaxation] = []

    def split(self, chosen: list[int], deadline: float, home: bool = True) -> Work[Split | None]:
        """Share out every subset of the chosen targets; None if there are too many tours."""
        yield from self._prepare()
        split = Split(list(chosen), deadline, [], [])
        for scene, agent in zip(self._scenes, self.agents, strict=True):
            finishes = yield from agent.solve_subsets(chosen, deadline, home)
            if finishes is None:
                return None
            if scene.agent.destination == scene.agent.start:
                finishes[0] = 0.0  # idle, it is out of play, whatever covers its start
            split.alone.append(finishes)
            if split.together:
                part, rest, first = _divisions(len(chosen))
                last = np.maximum(finishes[part], split.together[-1][rest])
                finishes = np.minimum.reduceat(last, first)
                yield 50 + 0.01 * len(part)
            split.together.append(finishes)
        return split

    def order(self, split: Split) -> Work[tuple[list[list[int]], bool]]:
        """Order each share, and time its fast targets more closely. Say whether there are any."""
        orders, refined = [], False
        for agent, share in zip(self.agents, split.shares(), strict=True):
            outcome = (yield from agent.solve(share, split.deadline)) if share else None
            if outcome is not None and outcome.tour:
                share = [stop for stop, _ in outcome.tour]
                refined |= agent.refine(outcome)
            orders.append(share)
        return orders, refined

    def worst_fit(self, orders: list[list[int]]) -> Work[int]:
        """Return the target outside the tours that would delay even its best agent most."""
        taken = [stop for order in orders for stop in order]
        others = np.setdiff1d(np.arange(len(self._scenario.targets)), taken)
        costs = np.full(len(others), math.inf)
        for agent, order in zip(self.agents, orders, strict=True):
            costs = np.minimum(costs, (yield from agent.rate(order, others)))
        return int(others[costs.argmax()])

    def _prepare(self) -> Work[None]:
        for scene in self._scenes[len(self.agents) :]:
            problem = build_problem([scene])._replace(slack=self._scenario.length_tolerance)
            self.agents.append(Relaxation(scene, problem))
            yield 200 + 20 * (len(problem.stops) + len(self._scenario.obstacles))


@cache
def _divisions(count: int) -> tuple[Ints, Ints, Ints]:
    """List every way to cut each set in two, set by set, and where each set's ways begin."""
    part = rest = np.zeros(1, np.int16)
    for bit in (1 << index for index in range(count)):
        part, rest = np.r_[part, part | bit, part], np.r_[rest, rest, rest | bit]
    order = np.argsort(part | rest, kind="stable")
    first = np.searchsorted((part | rest)[order], np.arange(1 << count))
    return part[order].astype(np.int64), rest[order].astype(np.int64), first
