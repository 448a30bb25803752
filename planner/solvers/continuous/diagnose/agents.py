"""Reasons that blame agents for being in each other's way."""

import math
from collections.abc import Sequence
from itertools import combinations

from planner.model.plan import Route
from planner.model.scenario import Agent, Scenario
from planner.solvers.continuous.diagnose.reasons import Failure
from planner.solvers.continuous.fleet.line_ups import must_move, starts_overlap
from planner.verify.clearance import check_separation


def overlapping_starts(scenario: Scenario) -> Failure | None:
    """Blame two agents that start too close and must both set out. That rules out every plan."""
    moving = [agent for agent in scenario.agents if must_move(scenario, agent)]
    for one, other in combinations(moving, 2):
        if starts_overlap(scenario, one, other):
            reason = f"{_too_close(scenario, one, other)}. Move one, or reduce a radius."
            return reason, [one.id, other.id]
    return None


def kept_idle(scenario: Scenario) -> Failure | None:
    """Blame two agents of which only one may set out, if there are any."""
    for one, other in combinations(scenario.agents, 2):
        if starts_overlap(scenario, one, other):
            reason = (
                f"{_too_close(scenario, one, other)}, so only one of them can set out. No plan "
                "was found that way, though none is ruled out. Move one, or reduce a radius."
            )
            return reason, [one.id, other.id]
    return None


def cannot_keep_apart(scenario: Scenario, routes: Sequence[Route]) -> Failure:
    """Blame the first two agents whose routes come too close."""
    clash = next(check_separation(scenario, list(zip(scenario.agents, routes, strict=True))))
    reason = (
        f"No way was found for {clash.agent} and {clash.other_agent} to keep apart, though "
        "none is ruled out. Make room for them to pass, or reduce a radius."
    )
    return reason, [str(clash.agent), str(clash.other_agent)]


def _too_close(scenario: Scenario, one: Agent, other: Agent) -> str:
    distance, needed = math.dist(one.start, other.start), one.radius + other.radius
    return (
        f"{one.id} and {other.id} start {scenario.length_text(distance)} apart, and their "
        f"radii need {scenario.length_text(needed)}"
    )
