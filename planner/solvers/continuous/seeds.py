"""Plans for points, as seeds for a scenario with limits or ranges.

The search for points has stronger means against mazes, crowds and narrow passages. Its plan is
valid as it stands if only ranges were dropped, and can often be repaired if limits were.
"""

from collections.abc import Callable
from contextlib import suppress

from planner.model.plan import Route
from planner.model.scenario import Agent, Scenario
from planner.solvers.continuous.parameters import SOLVE
from planner.solvers.continuous.settings import ContinuousSettings
from planner.solvers.run import Run
from planner.solvers.stop import Stopped, StopRule


class Seeds:
    """Says when a plan for points is worth finding, and finds one."""

    def __init__(
        self, run: Run, threads: int, search: Callable[[Run, ContinuousSettings], None]
    ) -> None:
        scenario = run.scenario
        self._run, self._search = run, search
        self._settings = ContinuousSettings(threads=threads)
        has_limits = not all(agent.is_point for agent in scenario.agents)
        self._paces = (
            list(SOLVE.seed_paces if has_limits else [1.0, 1.0]) if scenario.newer_keys else []
        )
        self._is_intricate = any(o.is_static(scenario.horizon) for o in scenario.obstacles)
        self._is_intricate |= sum(agent.radius > 0 for agent in scenario.agents) > 1
        self._due = 1 if self._is_intricate else SOLVE.first_seed_at

    def is_due(self, rounds: int) -> bool:
        """Whether to find one now: with no plan yet, or once among walls or in a crowded fleet."""
        is_needed = self._run.best is None or (self._is_intricate and rounds > SOLVE.seed_period)
        return bool(self._paces) and is_needed and rounds >= self._due and not self._run.infeasible

    def find(self, rounds: int) -> tuple[Route, ...]:
        """Return routes for points, each time at another share of their speeds; or none."""
        run, pace = self._run, 1.0 if self._run.best else self._paces[0]
        del self._paces[0]
        self._due = rounds + SOLVE.seed_period
        self._is_intricate &= run.best is None  # with a plan in hand, one more is enough
        enough = SOLVE.most_seed_rounds if run.best else SOLVE.least_seed_rounds

        def is_over() -> bool:
            is_done = seed.best is not None and seed.stop.iterations >= enough
            return is_done or seed.infeasible or run.stop.interruption() is not None

        stop = StopRule(max_iterations=SOLVE.most_seed_rounds, cancelled=is_over)
        seed = Run(_for_points(run.scenario, pace), run.solver, self._settings, stop, run.seed)
        with suppress(Stopped):
            self._search(seed, self._settings)
        run.checkpoint()
        return seed.best.routes if seed.best else ()


def _for_points(scenario: Scenario, pace: float) -> Scenario:
    agents = [
        Agent(id=a.id, start=a.start, end=a.end, radius=a.radius, max_speed=pace * a.max_speed)
        for a in scenario.agents
    ]
    targets = [target.replace(range=0.0) if target.range else target for target in scenario.targets]
    return scenario.replace(agents=agents, targets=targets)
