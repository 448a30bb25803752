"""Continuous refinement of steered routes, a little at a time beside the search for tours."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from planner.model.plan import Plan, Route
from planner.solvers.continuous.fleet.priorities import are_apart, scene_among
from planner.solvers.continuous.refining import Refinement
from planner.solvers.routes import finish_time
from planner.solvers.scene import Scene
from planner.verify import verify


class Refiner:
    """Refines one plan after another. In a fleet, each agent treats the others as obstacles."""

    def __init__(self, scenes: Sequence[Scene], interrupt: Callable[[], None]) -> None:
        self._scenes, self._interrupt = scenes, interrupt
        self._waiting: Iterator[None] | None = None
        self._work: Iterator[None] | None = None
        self._found: list[Route] | None = None

    @property
    def has_work(self) -> bool:
        """Whether a plan is in hand, or waits."""
        return bool(self._work or self._waiting)

    def propose(self, routes: Sequence[Route]) -> None:
        """Have valid routes refined next, in place of any that wait."""
        self._waiting = self._refine(list(routes))

    def propose_rough(self, routes: Sequence[Route]) -> None:
        """Start at once on routes that may break the rules. They may come out valid."""
        self._work = self._repair(list(routes))

    def take(self) -> list[Route] | None:
        """Return the refined routes, if they are better than at the last call."""
        found, self._found = self._found, None
        return found

    def step(self) -> None:
        """Work for a round."""
        if self._work is None and self._waiting:
            self._work, self._waiting = self._waiting, None
        if self._work and next(self._work, self) is self:
            self._work = None

    def _refine(self, routes: list[Route]) -> Iterator[None]:
        """Take the agent that finishes last, for as long as that is one that has had no turn."""
        refined = set()
        while (last := max(range(len(routes)), key=lambda a: routes[a].finish_time)) not in refined:
            refined.add(last)
            for route in self._steps(routes, last, set(range(len(routes))) - {last}):
                if route and route is not routes[last]:
                    routes[last] = route
                    self._found = list(routes)
                yield

    def _repair(self, routes: list[Route]) -> Iterator[None]:
        """Make the routes valid one by one, each clear of those before it, or else of all."""
        were_apart = are_apart(self._scenes[0].scenario, routes)
        for agent, rough in enumerate(list(routes)):
            others = set(range(len(routes) if were_apart else agent)) - {agent}
            for route in self._steps(routes, agent, others):
                routes[agent] = route or rough
                yield
        plan = Plan(routes=tuple(routes), finish_time=finish_time(routes))
        if not verify(self._scenes[0].scenario, plan):
            self._found = routes

    def _steps(
        self, routes: Sequence[Route], agent: int, others: Iterable[int]
    ) -> Iterator[Route | None]:
        """Refine one agent's route among some others', and yield the best after each step."""
        scene = self._scenes[agent]
        if avoided := [(scene.scenario.agents[other], routes[other]) for other in sorted(others)]:
            own = scene.agent, routes[agent]
            scene = scene_among(scene.scenario, own, avoided, self._interrupt)
        refinement = Refinement(scene, routes[agent])
        while not refinement.done:
            refinement.step()
            yield refinement.best
