"""Compiling the kernels that refine a route."""

from planner.model.plan import Route
from planner.model.scenario import Agent, Scenario
from planner.solvers.continuous.refining.refinement import Refinement
from planner.solvers.scene import scene_of


def compile_kernels() -> None:
    """Compile them, or load them from the cache. They are the same for every vehicle."""
    agent = Agent(id="agent", start=(0, 0), end=(1, 0), max_speed=1, turn_radius=1)
    scenario = Scenario(workspace=(-1, -1, 2, 1), horizon=2, agents=(agent,), targets=())
    route = Route(agent=agent.id, trajectory=((0, 0, 0), (2, 1, 0)))
    refinement = Refinement(scene_of(scenario, agent, lambda: None), route)
    while not refinement.done:
        refinement.step()
