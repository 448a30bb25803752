"""What each row of the timeline holds."""

from collections.abc import Iterable
from functools import partial
from typing import Literal, NamedTuple

from gui.document.calls import call_keys, other_name
from gui.document.document import Document
from gui.document.events import gap_text, violation_keys
from gui.document.keys import PartKey
from gui.document.overlay import Overlay
from gui.document.timing import Mover, moves, moving_spans
from gui.document.verdict import Verdict
from gui.kit.text import moment_text
from gui.timeline.axis import TimeAxis
from gui.timeline.strip import REACH
from planner import Obstacle, Route, Scenario, Target, Violation, Visit


class Mark(NamedTuple):
    """Something that happens at an instant or for a while. A click selects its `keys`."""

    kind: Literal["visit", "finish", "closest", "fault"]
    begin: float
    end: float
    text: str
    keys: tuple[PartKey, ...]


class Row(NamedTuple):
    """An agent with its routes, a route of an overlaid run, a target, or a moving obstacle.

    Each visit comes with the agent that makes it. A run is no part, and so has no `key`.
    """

    key: PartKey | None
    name: str
    visits: list[tuple[str, Visit]]
    routes: tuple[Route, ...] = ()
    target: Target | None = None
    obstacle: Obstacle | None = None
    run: Overlay | None = None

    @property
    def mover(self) -> Mover | None:
        """Its target or obstacle."""
        return self.target or self.obstacle


def build_rows(document: Document, by_visit: bool) -> list[Row]:
    """Return the agents, runs, targets and obstacles. Targets may go in the order of visits."""
    rows = []
    for agent in document.scenario.agents:
        routes = tuple(route for route in document.routes if route.agent == agent.id)
        visits = [(agent.id, visit) for route in routes for visit in route.visits]
        rows.append(Row(PartKey("agents", agent.id), agent.id, visits, routes))
    for overlay in document.overlays:
        rows += _run_rows(overlay)
    met: dict[str, list[tuple[str, Visit]]] = {}
    for route in document.routes:
        for visit in route.visits:
            met.setdefault(visit.target, []).append((route.agent, visit))
    targets = [
        Row(PartKey("targets", target.id), target.id, met.get(target.id, []), target=target)
        for target in document.scenario.targets
    ]
    if by_visit:  # targets that are never met come first: they need attention
        targets.sort(key=lambda row: [visit.time for _, visit in row.visits])
    obstacles = [
        Row(PartKey("obstacles", obstacle.id), obstacle.id, [], obstacle=obstacle)
        for obstacle in document.scenario.obstacles
        if moves(obstacle)
    ]
    return rows + targets + obstacles


def _run_rows(run: Overlay) -> list[Row]:
    """Return a row for each agent that the run uses, or an empty one."""
    title = run.label
    used = [route for route in run.routes if route.visits or route.finish_time]
    return [
        Row(
            None,
            f"{title} · {route.agent}" if len(run.routes) > 1 else title,
            [(route.agent, visit) for visit in route.visits],
            (route,),
            run=run,
        )
        for route in used or run.routes[:1]
    ] or [Row(None, title, [], run=run)]


def motion_text(part: Mover, scenario: Scenario, time: float) -> str:
    """Say when the motion or the rest that includes `time` begins and ends."""
    spans, when = moving_spans(part), scenario.time_text
    if not len(spans):
        return ""
    begun = int(spans[:, 0].searchsorted(time, side="right"))
    if begun and time <= spans[begun - 1, 1]:
        return f"Moving from {spans[begun - 1, 0]:.6g} to {when(spans[begun - 1, 1])}"
    since = f" from {when(spans[begun - 1, 1])}" if begun else ""
    until = f" until {when(spans[begun, 0])}" if begun < len(spans) else " on"
    return f"Parked{since}{until}"


def row_marks(row: Row, document: Document, verdict: Verdict) -> list[Mark]:
    """Return a row's marks, in the order to draw them."""
    when, marks = partial(moment_text, document.scenario), []
    in_run = f" in run {row.run.number}" if row.run else ""
    for route in row.routes:
        text = f"{route.agent} finishes at {when(route.finish_time)}{in_run}"
        agents = (PartKey("agents", route.agent),)
        marks.append(Mark("finish", route.finish_time, route.finish_time, text, agents))
    for call in verdict.calls if row.routes and row.key else ():
        if call.agent == row.name or row.key in call_keys(call):
            gap = gap_text(document.scenario, call.distance)
            text = f"{call.agent} passes {gap} from {other_name(call)} at {when(call.time)}"
            marks.append(Mark("closest", call.time, call.time, text, call_keys(call)))
    for agent, visit in row.visits:
        text = f"{agent} meets {visit.target} at {when(visit.time)}{in_run}"
        keys = (PartKey("targets", visit.target),)
        marks.append(Mark("visit", visit.time, visit.time, text, keys))
    marks += fault_marks(document.scenario, verdict.against(row.key) if row.key else ())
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
