"""What each row of the timeline holds."""

from collections.abc import Iterable
from functools import partial
from typing import Literal, NamedTuple

from gui.document.calls import call_keys, other_name
from gui.document.document import Document
from gui.document.events import gap_text, violation_keys
from gui.document.keys import PartKey
from gui.document.verdict import Verdict
from gui.kit.text import moment_text
from gui.timeline.axis import TimeAxis
from gui.timeline.strip import REACH
from planner import Route, Scenario, Target, Violation, Visit


class Mark(NamedTuple):
    """Something that happens at an instant or for a while. A click selects its `keys`."""

    kind: Literal["visit", "finish", "closest", "fault"]
    begin: float
    end: float
    text: str
    keys: tuple[PartKey, ...]


class Row(NamedTuple):
    """An agent with its routes, or a target. Each visit comes with the agent that makes it."""

    key: PartKey
    visits: list[tuple[str, Visit]]
    routes: tuple[Route, ...] = ()
    target: Target | None = None


def build_rows(document: Document, by_visit: bool) -> list[Row]:
    """Return the agents, then the targets: in the scenario's order, or in that of their visits."""
    rows = []
    for agent in document.scenario.agents:
        routes = tuple(route for route in document.routes if route.agent == agent.id)
        visits = [(agent.id, visit) for route in routes for visit in route.visits]
        rows.append(Row(PartKey("agents", agent.id), visits, routes))
    met: dict[str, list[tuple[str, Visit]]] = {}
    for route in document.routes:
        for visit in route.visits:
            met.setdefault(visit.target, []).append((route.agent, visit))
    targets = [
        Row(PartKey("targets", target.id), met.get(target.id, []), target=target)
        for target in document.scenario.targets
    ]
    if by_visit:  # targets that are never met come first: they need attention
        targets.sort(key=lambda row: [visit.time for _, visit in row.visits])
    return rows + targets


def row_marks(row: Row, document: Document, verdict: Verdict) -> list[Mark]:
    """Return a row's marks, in the order to draw them."""
    when, marks = partial(moment_text, document.scenario), []
    for route in row.routes:
        text = f"{route.agent} finishes at {when(route.finish_time)}"
        marks.append(Mark("finish", route.finish_time, route.finish_time, text, (row.key,)))
    for call in verdict.calls if row.routes else ():
        if call.agent == row.key.id or row.key in call_keys(call):
            gap = gap_text(document.scenario, call.distance)
            text = f"{call.agent} passes {gap} from {other_name(call)} at {when(call.time)}"
            marks.append(Mark("closest", call.time, call.time, text, call_keys(call)))
    for agent, visit in row.visits:
        text = f"{agent} meets {visit.target} at {when(visit.time)}"
        keys = (PartKey("targets", visit.target),)
        marks.append(Mark("visit", visit.time, visit.time, text, keys))
    marks += fault_marks(document.scenario, verdict.against(row.key))
    return sorted(marks, key=lambda mark: mark.begin == mark.end)  # bars lie under instants


def fault_marks(scenario: Scenario, violations: Iterable[Violation]) -> list[Mark]:
    """Return a mark for each violation with a time. A missed target has an outline instead."""
    return [
        Mark(
            "fault",
            v.begin,
            v.begin if v.end is None else v.end,
            v.message,
            violation_keys(scenario, v),
        )
        for v in violations
        if v.begin is not None and v.kind != "unvisited"
    ]


def nearest_mark(marks: list[Mark], axis: TimeAxis, x: float) -> Mark | None:
    """Return the mark under a pixel: the nearest instant if any, and of equals the topmost."""

    def distance(mark: Mark) -> float:
        left, right = axis.x(mark.begin), axis.x(mark.end)
        return min(abs(x - left), REACH if left <= x <= right else abs(x - right))

    nearest = min(reversed(marks), key=distance, default=None)
    return nearest if nearest and distance(nearest) <= REACH else None
