"""The instants of a plan that are worth a look: visits, violations and closest calls."""

from functools import lru_cache
from typing import Literal, NamedTuple

from gui.document.calls import call_keys, other_name
from gui.document.document import Document
from gui.document.keys import PartKey
from gui.document.verdict import Verdict
from planner import Scenario, Violation

EventKind = Literal["visit", "collision", "closest", "missed"]


class Event(NamedTuple):
    """Something that happens at `time`. "missed" is any violation other than a collision."""

    time: float
    kind: EventKind
    text: str
    keys: tuple[PartKey, ...]  # the obstacle or target at issue, or else the agent


def events(document: Document) -> list[Event]:
    """Return the shown plan's events by time. They are worked out once for each edit or plan."""
    return _events(document.verdict)


def violation_keys(scenario: Scenario, violation: Violation) -> tuple[PartKey, ...]:
    """Return the parts to highlight for a violation, as far as the scenario has them."""
    if violation.obstacle is not None:
        return (PartKey("obstacles", violation.obstacle),)
    if violation.target is not None and violation.kind != "unknown_target":
        return (PartKey("targets", violation.target),)
    return tuple(
        PartKey("agents", agent.id)
        for agent in scenario.agents
        if agent.id in (violation.agent, violation.other_agent)
    )


def gap_text(scenario: Scenario, distance: float) -> str:
    """Write a gap, with rounding noise as 0."""
    rounded = float(f"{distance:.3g}") if distance > scenario.length_tolerance else 0.0
    return scenario.length_text(rounded)


@lru_cache(maxsize=1)
def _events(verdict: Verdict) -> list[Event]:
    scenario, found = verdict.scenario, []
    for violation in verdict.violations:
        if violation.begin is not None:
            hit = violation.kind in ("collision", "separation")
            kind: EventKind = "collision" if hit else "missed"
            keys = violation_keys(scenario, violation)
            found.append(Event(violation.begin, kind, violation.message, keys))
    missed = {violation.target for violation in verdict.violations}
    met = {target.id for target in scenario.targets} - missed
    for visit in (visit for route in verdict.routes for visit in route.visits):
        if visit.target in met:
            keys = (PartKey("targets", visit.target),)
            found.append(Event(visit.time, "visit", f"Meets {visit.target}", keys))
    for call in verdict.calls:
        text = f"Passes {gap_text(scenario, call.distance)} from {other_name(call)}"
        found.append(Event(call.time, "closest", text, call_keys(call)))
    return sorted(found, key=lambda event: event.time)
