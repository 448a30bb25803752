"""The inspector's pages for agents, targets and obstacles."""

from collections.abc import Callable

from gui.document.timing import with_path
from gui.kit.numbers import Rows
from gui.panels.editors import ChoiceEditor, NumberEditor, OptionalEditor, PairEditor, TextEditor
from gui.panels.new_rows import grow_path, grow_ring, grow_windows, new_hole
from gui.panels.page import Field, Page
from gui.panels.row_editors import HolesEditor, RowsEditor
from gui.panels.table import PATH_TIME
from gui.panels.timing_fields import timing_fields
from gui.panels.vehicle_fields import end_heading_field, heading_field, vehicle_fields
from gui.shell.main_window import MainWindow
from planner import Agent, Obstacle

ENDS = [("start", "Back at its start"), ("free", "At its last visit"), ("point", "At a point")]
CURVES = [("linear", "Straight legs"), ("spline", "Smooth spline")]
LIVES = [(False, "Always"), (True, "Between two times")]


def agent_page(window: MainWindow) -> Page:
    """Make the page for agents."""
    page = Page(window, "agents")
    page.add(
        Field("id", "Id", TextEditor()),
        *vehicle_fields(window.document),
        Field("radius", "Radius", NumberEditor(), "Its distance from obstacles", "{length}"),
        Field("start", "Start", PairEditor("x", "y"), "Where it is at time 0"),
        heading_field(),
        Field("ending", "Finishes", ChoiceEditor(ENDS), get=_ending, put=_with_ending),
        Field("end", "End", PairEditor("x", "y"), applies=lambda agent: _ending(agent) == "point"),
        end_heading_field(),
    )
    return page


def target_page(window: MainWindow) -> Page:
    """Make the page for targets."""
    page = Page(window, "targets")
    grow = _with_horizon(page, grow_windows)
    page.add(
        Field("id", "Id", TextEditor()),
        *timing_fields(window.document),
        Field("curve", "Curve", ChoiceEditor(CURVES), "How it moves between waypoints"),
        Field("service", "Service", NumberEditor(), "How long the agent travels with it", "{time}"),
        Field(
            "range",
            "Range",
            OptionalEditor("none", off=0.0),
            "It is met, and served, from anywhere within this distance, even across an obstacle. "
            "Empty it, and the agent must touch it",
            "{length}",
        ),
        Field(
            "windows",
            "Windows",
            RowsEditor("Time windows", ("from", "to"), grow, "None: it may be met at any time."),
            put=lambda target, rows: target.replace(windows=rows or None),
        ),
        Field(
            "path",
            "Waypoints",
            RowsEditor("Waypoints", (PATH_TIME, "x", "y"), _with_horizon(page, grow_path)),
            put=with_path,
        ),
    )
    return page


def obstacle_page(window: MainWindow) -> Page:
    """Make the page for obstacles."""
    page = Page(window, "obstacles")
    grow = _with_horizon(page, grow_path)

    def with_life(obstacle: Obstacle, limited: bool) -> Obstacle:
        span = obstacle.active or (0.0, page.document.scenario.horizon)
        return obstacle.replace(active=span if limited else None)

    page.add(
        Field("id", "Id", TextEditor()),
        *timing_fields(window.document),
        Field("life", "Exists", ChoiceEditor(LIVES), get=_is_limited, put=with_life),
        Field("active", "Active", PairEditor("from", "to"), applies=_is_limited),
        Field("polygon", "Corners", RowsEditor("Corners", ("x", "y"), grow_ring)),
        Field(
            "path",
            "Motion",
            RowsEditor("Motion", (PATH_TIME, "dx", "dy"), grow, "None: it stands still."),
            "The shift that is added to the corners at each time",
            put=with_path,
        ),
        Field("holes", "Holes", HolesEditor(lambda: new_hole(page.subjects()[0]), grow_ring)),
    )
    return page


def _with_horizon(
    page: Page, grow: Callable[[float, Rows, int], Rows]
) -> Callable[[Rows, int], Rows]:
    return lambda rows, after: grow(page.document.scenario.horizon, rows, after)


def _is_limited(obstacle: Obstacle) -> bool:
    return obstacle.active is not None


def _ending(agent: Agent) -> str:
    return "start" if agent.returns else "free" if agent.end is None else "point"


def _with_ending(agent: Agent, ending: str) -> Agent:
    ends = {"start": "start", "free": None, "point": agent.destination or agent.start}
    loses_end = ending == "free" and agent.end is not None  # and so the way to arrive there
    return agent.replace(end=ends[ending], end_heading=None if loses_end else agent.end_heading)
