"""The rules that keep agents clear of obstacles and of each other."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from planner.model.plan import Route
from planner.model.scenario import Agent, Scenario
from planner.verify import intervals
from planner.verify.contacts import ObstacleField
from planner.verify.violation import Violation, when

AgentRoutes = Sequence[tuple[Agent, Route]]


def check_collisions(scenario: Scenario, routes: AgentRoutes) -> Iterator[Violation]:
    """Yield each stretch that an agent spends in an obstacle, or within its radius of one."""
    if not scenario.obstacles:
        return
    field = ObstacleField(scenario.obstacles, scenario.length_tolerance, scenario.time_tolerance)
    for agent, route in routes:
        how = f"closer than {scenario.length_text(agent.radius)} to" if agent.radius else "inside"
        for begin, end, obstacle in field.contacts(route.motion, agent.radius):
            yield Violation(
                "collision",
                f"Agent {agent.id!r} is {how} obstacle {obstacle.id!r} "
                f"{when(scenario, begin, end)}.",
                agent=agent.id,
                obstacle=obstacle.id,
                begin=begin,
                end=end,
                place=route.motion.place(begin),
            )


def check_separation(scenario: Scenario, routes: AgentRoutes) -> Iterator[Violation]:
    """Yield each stretch that two agents in play spend closer than the sum of their radii."""
    for (agent, route), (other, other_route) in combinations(routes, 2):
        gap = agent.radius + other.radius
        together = min(route.finish_time, other_route.finish_time)
        if gap <= scenario.length_tolerance or together <= 0:
            continue
        seen = intervals.relative_track(route.motion, other_route.motion, 0.0, together)
        steps = np.diff(seen[:, 1:], axis=0)
        (x, y), (dx, dy) = np.abs(seen[:-1, 1:].T), np.abs(steps.T)
        near = np.flatnonzero((x - dx <= gap) & (y - dy <= gap))
        if not len(near):
            continue
        shares = intervals.in_disc(seen[near, 1:], steps[near], gap - scenario.length_tolerance)
        times = intervals.as_times(shares, seen[near, 0], seen[near + 1, 0])
        for begin, end in intervals.merged(times, scenario.time_tolerance).tolist():
            yield Violation(
                "separation",
                f"Agents {agent.id!r} and {other.id!r} are closer than "
                f"{scenario.length_text(gap)} {when(scenario, begin, end)}.",
                agent=agent.id,
                other_agent=other.id,
                begin=begin,
                end=end,
                place=route.motion.place(begin),
            )
