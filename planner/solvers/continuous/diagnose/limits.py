"""Which limit of a vehicle is the likely cause, when there is neither a plan nor a proof."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import shapely

from planner.model.scenario import Agent, Scenario, Target
from planner.model.values import Point
from planner.model.wording import listed
from planner.solvers.continuous.diagnose.limit_reasons import (
    cure_for,
    named,
    turning_keys,
)
from planner.solvers.continuous.diagnose.reasons import Failure, left_out


class _Suspicion(NamedTuple):
    rank: int  # the lower, the more telling the sign of it
    keys: list[str]
    lack: str  # what those limits may leave
    cure: str  # other than easing them


def suspect_limits(
    scenario: Scenario, missed_ids: Sequence[str], cut_short: bool = False
) -> Failure:
    """Point to the limits that may have kept the search from these targets, or from an end.

    `cut_short` says that the search had more to try.
    """
    names = list(missed_ids)
    missed = [target for target in scenario.targets if target.id in set(names)]
    suspicions = [(_suspect(scenario, a, missed), a) for a in scenario.agents if not a.is_point]
    if not suspicions:
        return left_out(names, cut_short)
    (_, keys, lack, cure), agent = min(suspicions, key=lambda each: each[0].rank)
    sentences = [
        "No plan was found, though none is ruled out.",
        f"The best attempt leaves out {listed(names)}." if names else "",
        f"It may be that {named(scenario, agent, keys)} leave{'s' * (len(keys) == 1)} {lack}.",
        cure_for(keys, cure),
        "The search was cut short, so a longer one may also find a plan." if cut_short else "",
    ]
    return " ".join(filter(None, sentences)), [*names, agent.id]


def _suspect(scenario: Scenario, agent: Agent, missed: list[Target]) -> _Suspicion:
    keys = [key for key in agent.limits if not key.endswith("heading")]
    for key, place, name in (
        ("heading", agent.start, "start"),
        ("end_heading", agent.destination, "end"),
    ):
        if place and _is_cramped(scenario, agent, place, getattr(agent, key)):
            lack = f"too little room to turn at its {name}"
            return _Suspicion(0, [*turning_keys(agent), key], lack, f"move the {name}")
    served = [t.id for t in missed if t.service and (agent.min_speed or not t.motion.is_still)]
    if served:
        lack = f"no way to stay with {listed(served)} during service"
        return _Suspicion(1, keys, lack, "widen the range")
    if agent.turn_radius and (tight := [t.id for t in missed if _is_hemmed_in(scenario, agent, t)]):
        lack = f"too little room to turn near {listed(tight)}"
        return _Suspicion(2, turning_keys(agent), lack, "make room there")
    if agent.turn_radius and scenario.obstacles and not any(target.windows for target in missed):
        lack = "too little room to turn between the obstacles"
        return _Suspicion(3, turning_keys(agent), lack, "widen the narrowest gaps")
    return _Suspicion(4, keys, "too little time", "extend the windows and the horizon")


def _is_cramped(scenario: Scenario, agent: Agent, place: Point, heading: float | None) -> bool:
    """Whether neither turning circle is clear."""
    if heading is None or agent.turn_radius is None:
        return False
    aside = cmath.rect(agent.turn_radius, math.radians(heading + 90))
    centres = complex(*place) + aside, complex(*place) - aside
    return all(_room(scenario, agent, (c.real, c.imag)) < agent.turn_radius for c in centres)


def _is_hemmed_in(scenario: Scenario, agent: Agent, target: Target) -> bool:
    """Whether it is within a turn radius of a wall when it can first be met."""
    opens = min((begin for begin, _ in target.open_spans(scenario.horizon)), default=0.0)
    room = _room(scenario, agent, target.motion.place(opens)) + target.range
    return room < (agent.turn_radius or 0.0)


def _room(scenario: Scenario, agent: Agent, place: Point) -> float:
    """Return how far the agent could go from a place before it meets a wall or the border."""
    (x, y), (xmin, ymin, xmax, ymax) = place, scenario.workspace
    walls = [
        each.shape.distance(shapely.Point(place - each.motion.points[0])) - agent.radius
        for each in scenario.obstacles
        if each.is_static(scenario.horizon)
    ]
    return float(min(x - xmin, y - ymin, xmax - x, ymax - y, *walls))
