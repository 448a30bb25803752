"""Continuous refinement of steered routes, a little at a time beside the search for tours."""

from collections.abc import Callable, Iterator, Sequence

from planner.model.plan import Route
from planner.solvers.continuous.fleet.priorities import scene_among
from planner.solvers.continuous.refining import Refinement
from planner.solvers.scene import Scene


class Refiner:
    """Refines one plan after another. In a fleet, each agent treats the others as obstacles."""

    def __init__(self, scenes: Sequence[Scene], interrupt: Callable[[], None]) -> None:
        self._scenes, self._interrupt = scenes, interrupt
        self._waiting: Sequence[Route] | None = None
        self._work: Iterator[None] | None = None
        self._found: list[Route] | None = None

    @property
    def has_work(self) -> bool:
        """Whether a plan is in hand, or waits."""
        return bool(self._work or self._waiting)

    def propose(self, routes: Sequence[Route]) -> None:
        """Have valid routes refined next, in place of any that wait."""
        self._waiting = routes

    def take(self) -> list[Route] | None:
        """Return the refined routes, if they are better than at the last call."""
        found, self._found = self._found, None
        return found

    def step(self) -> None:
        """Work for a round."""
        if self._work is None and self._waiting:
            self._work, self._waiting = self._refine(list(self._waiting)), None
        if self._work and next(self._work, self) is self:
            self._work = None

    def _refine(self, routes: list[Route]) -> Iterator[None]:
        """Take the agent that finishes last, for as long as that is one that has had no turn."""
        scenario, refined = self._scenes[0].scenario, set()
        while (last := max(range(len(routes)), key=lambda a: routes[a].finish_time)) not in refined:
            refined.add(last)
            assigned, scene = list(zip(scenario.agents, routes, strict=True)), self._scenes[last]
            if len(routes) > 1:
                scene = scene_among(scenario, assigned.pop(last), assigned, self._interrupt)
            refinement = Refinement(scene, routes[last])
            while not refinement.done:
                refinement.step()
                if refinement.best and refinement.best is not routes[last]:
                    routes[last] = refinement.best
                    self._found = list(routes)
                yield
