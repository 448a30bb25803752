"""Near misses, with an obstacle or with another agent."""

from collections.abc import Iterable, Sequence

from gui.document.keys import PartKey
from planner import Route, Scenario, analysis
from planner.analysis import Gap, Separation

Call = Gap | Separation


def other_name(call: Call) -> str:
    """Return the id of what the agent comes near."""
    return call.other if isinstance(call, Separation) else call.obstacle


def call_keys(call: Call) -> tuple[PartKey, ...]:
    """Return what to select for a call: the obstacle, or both agents."""
    if isinstance(call, Separation):
        return PartKey("agents", call.agent), PartKey("agents", call.other)
    return (PartKey("obstacles", call.obstacle),)


def closest_first(scenario: Scenario, calls: Iterable[Call]) -> list[Call]:
    """Sort by distance. A taut plan touches many things, and of those, agents come first."""
    touching = scenario.length_tolerance
    return sorted(calls, key=lambda c: (max(c.distance, touching), isinstance(c, Gap)))


def nearest_call(
    scenario: Scenario, route: Route, fleet: Sequence[Route], time: float
) -> Call | None:
    """Return the gap to the nearest obstacle or agent at one time, if there is any."""
    gap = analysis.nearest_gap(scenario, route, time)
    pair = analysis.nearest_agent(scenario, route, fleet, time)
    calls: list[Call] = [call for call in (gap, pair) if call is not None]
    return closest_first(scenario, calls)[0] if calls else None
