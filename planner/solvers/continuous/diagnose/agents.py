"""Reasons that blame agents for being in each other's way."""

import math
from collections.abc import Sequence
from itertools import combinations

from planner.model.plan import Route
from planner.model.scenario import Scenario
from planner.solvers.continuous.diagnose.reasons import Failure
from planner.verify.clearance import check_separation


def overlapping_starts(scenario: Scenario) -> Failure | None:
    """Blame two agents that start too close to set out, if any do."""
    for one, other in combinations(scenario.agents, 2):
        distance, needed = math.dist(one.start, other.start), one.radius + other.radius
        if distance < needed - scenario.length_tolerance:
            reason = (
                f"{one.id} and {other.id} start {scenario.length_text(distance)} apart, and their "
                f"radii need {scenario.length_text(needed)}. Move one, or reduce a radius."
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
