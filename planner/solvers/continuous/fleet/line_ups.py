"""Which agents may set out, when some start too close together for both to be in play."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

from planner.model.scenario import VEHICLE_KEYS, Agent, Scenario
from planner.solvers.scene import Scene


def starts_overlap(scenario: Scenario, one: Agent, other: Agent) -> bool:
    """Whether two agents start closer than they may be while both are in play."""
    return math.dist(one.start, other.start) < one.radius + other.radius - scenario.length_tolerance


def must_move(scenario: Scenario, agent: Agent) -> bool:
    """Whether an agent cannot stay idle, because its end lies elsewhere."""
    # An idle agent's one row may be a tolerance from each.
    return math.dist(agent.start, agent.destination or agent.start) > 2 * scenario.length_tolerance


def _rank(scene: Scene) -> tuple[float, ...]:
    agent, targets = scene.agent, sum(map(bool, scene.visit_intervals))
    return -targets, agent.min_speed > 0, -agent.max_speed, agent.radius


def line_ups(scenes: Sequence[Scene]) -> Iterator[list[Scene]]:
    """Yield the scenes with just enough agents barred from every target that no starts overlap.

    Agents that can meet more targets, then those that can stop, and then faster ones, come first.
    Then each kind of agent that has been left out gets a turn.
    """
    scenario, agents = scenes[0].scenario, [scene.agent for scene in scenes]
    ranked = sorted(scenes, key=_rank)
    traits = attrgetter("start", "destination", "max_speed", "radius", *VEHICLE_KEYS)
    kinds = {agent.id: traits(agent) for agent in agents}
    tried: set[object] = set()
    for favourite in ranked:
        if kinds[favourite.agent.id] in tried:
            continue
        chosen = {agent.id: agent for agent in agents if must_move(scenario, agent)}
        for agent in (scene.agent for scene in (favourite, *ranked)):
            if not any(starts_overlap(scenario, agent, other) for other in chosen.values()):
                chosen[agent.id] = agent
        if fresh := {kinds[name] for name in chosen} - tried:
            tried |= fresh
            barred: list[list[tuple[float, float]]] = [[] for _ in scenario.targets]
            yield [
                s if s.agent.id in chosen else replace(s, visit_intervals=barred) for s in scenes
            ]
