"""What is proved about a scenario: a lower bound, or why there is no plan."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from planner.model.scenario import VEHICLE_KEYS, Agent
from planner.solvers.continuous.bounds.exact import Outcome
from planner.solvers.continuous.bounds.guide import Guide
from planner.solvers.continuous.bounds.obstructed import ObstructedRelaxation
from planner.solvers.continuous.bounds.parameters import BOUNDS, OBSTRUCTED
from planner.solvers.continuous.bounds.search import BoundSearch, NoTour
from planner.solvers.continuous.bounds.work import Work
from planner.solvers.continuous.diagnose.conflicts import blame
from planner.solvers.continuous.diagnose.enclosure import find_enclosure
from planner.solvers.continuous.diagnose.limit_reasons import with_limits
from planner.solvers.continuous.diagnose.reasons import Failure
from planner.solvers.continuous.diagnose.vehicles import LimitSearch, without_limits
from planner.solvers.continuous.problem import Observation, Problem, build_problem
from planner.solvers.scene import Scene
from planner.solvers.stop import never


class Hint(NamedTuple):
    """A lone agent's tour that may be worth a try."""

    origin: str  # a later hint of the same origin replaces it
    visits: list[tuple[int, float]]
    level: int  # of the raster on which to evaluate it


class Prover:
    """Works a little at a time, beside the search for tours.

    Attributes:
        bounds: Holds the bound.
        failure: The reason and the ids to blame, once it is proved that there is no plan.
    """

    def __init__(
        self, scenes: list[Scene], problem: Problem, interrupt: Callable[[], None] = never
    ) -> None:
        self.failure: Failure | None = None
        self._scenes, self._problem, self._interrupt = scenes, problem, interrupt
        self._work, self._done = self._prove(), False
        self._relax(scenes, problem)

    def _relax(self, scenes: list[Scene], problem: Problem) -> None:
        """Set up the searches for these safe intervals."""
        self.bounds = BoundSearch(scenes, problem)
        self._hint_level = 0
        self._obstructed: ObstructedRelaxation | None = None
        self._guide: Guide | None = None
        self._guiding: Work[None] | None = None
        self._guided = 0.0  # effort
        if len(scenes) == 1 and scenes[0].scenario.obstacles:
            self._obstructed = ObstructedRelaxation(scenes[0], problem, self._interrupt)
            self._guide = Guide(scenes[0], problem, self._obstructed)

    def observe(self, observations: Iterable[Observation]) -> None:
        """Hear how a lone agent's legs fared, so that hints improve."""
        if self._guide:
            self._guide.observe(observations)

    def take_hints(self) -> list[Hint]:
        """Return the latest tours of the guide and of the bound, if they are new."""
        hints = []
        if self._guide and self._guide.proposal:
            hints.append(Hint("guide", self._guide.proposal, 0))
            self._guide.proposal = None
        if self.bounds.hint:
            hints.append(Hint("bound", self.bounds.hint, self._hint_level))
            self.bounds.hint, self._hint_level = None, 0
        return hints

    def has_work(self, best: float) -> bool:
        """Whether a step could prove more, given the best finish time so far or infinity."""
        return not self._done or best != self.bounds.best or self._can_guide

    def step(self, best: float) -> None:
        """Work for a round."""
        bounds = self.bounds
        bounds.best, until = best, bounds.spent + BOUNDS.round_effort
        if self._done and bounds.worth_retrying:
            self._work = self._bound()
        if bounds.closed:
            self._done = True
            return
        if self._can_guide:
            self._take_guides_turn()
        self._done = self._finishes(self._work, until)

    @property
    def _can_guide(self) -> bool:
        if not self._guide or self.bounds.closed or self._guided >= OBSTRUCTED.guide_effort:
            return False
        return self._guiding is not None or self._guide.has_work

    def _take_guides_turn(self) -> None:
        bounds, before = self.bounds, self.bounds.spent
        assert self._guide
        self._guiding = self._guiding or self._guide.work(lambda: bounds.deadline)
        if self._finishes(self._guiding, before + OBSTRUCTED.guide_share * BOUNDS.round_effort):
            self._guiding = None
        self._guided += bounds.spent - before

    def _finishes(self, work: Work[None], until: float) -> bool:
        """Go on with some work until so much effort is spent, and return whether it ends first."""
        for effort in work:
            self.bounds.spent += effort
            if self.bounds.spent >= until:
                return False
        return True

    def _prove(self) -> Work[None]:
        if self.bounds.best == math.inf:
            self.failure = yield from find_enclosure(self._scenes)
        if not self.failure and self._scenes[0].scenario.newer_keys:
            yield from self._prove_with_limits()
        elif not self.failure:
            yield from self._bound_or_blame(self._record)

    def _prove_with_limits(self) -> Work[None]:
        """Search within the safe intervals that the limits leave."""
        limits = LimitSearch(self._scenes, self._problem)
        self.failure = yield from limits.work(lambda: self.bounds.best < math.inf)
        if self.failure:
            return
        self._switch_to(limits.scenes, build_problem(limits.scenes))
        self.bounds.bound = max(self.bounds.bound, limits.bound)
        limited = [scene.agent for scene in self._scenes if not scene.agent.is_point]
        yield from self._bound_or_blame(partial(self._record, limited=limited))
        if self.failure and limited:  # the limits are not to blame if points have no plan either
            points = [replace(s, agent=without_limits(s.agent, VEHICLE_KEYS)) for s in self._scenes]
            self._switch_to(points, self._problem)
            yield from self._bound_or_blame(self._record)

    def _switch_to(self, scenes: list[Scene], problem: Problem) -> None:
        before = self.bounds
        self._relax(scenes, problem)
        self.bounds.best, self.bounds.spent = before.best, before.spent

    def _bound_or_blame(self, record: Callable[[Failure], None]) -> Work[None]:
        yield from self._bound()
        if proof := self.bounds.infeasibility:
            yield from blame(self._scenes[0].scenario, proof, record)

    def _bound(self) -> Work[None]:
        bounds = self.bounds
        yield from bounds.work()
        if self._obstructed and not (bounds.closed or bounds.infeasibility):
            hear = partial(self._hear, self._obstructed)
            yield from self._obstructed.work(lambda: bounds.deadline, hear)

    def _hear(self, source: ObstructedRelaxation, outcome: Outcome) -> None:
        bounds, scenario = self.bounds, self._scenes[0].scenario
        bounds.bound = max(bounds.bound, outcome.finish)
        bounds.hint, self._hint_level = outcome.tour, source.level
        if outcome.tour is None and bounds.best == math.inf:
            bounds.infeasibility = NoTour(source.relaxation, list(range(len(scenario.targets))))

    def _record(self, failure: Failure, limited: Sequence[Agent] = ()) -> None:
        self.failure = with_limits(self._scenes[0].scenario, failure, limited)
