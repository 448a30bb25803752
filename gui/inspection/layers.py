"""Violations, the gap to the nearest obstacle and straight legs, on the map."""

from functools import partial

import numpy as np
from PyQt6.QtGui import QPainter

from gui.canvas import marks, tags
from gui.canvas.layer import Backing, Frame, Layer
from gui.canvas.strokes import draw_polyline
from gui.document.calls import Call, call_keys, closest_first, nearest_call, other_name
from gui.document.checker import Checker
from gui.document.events import gap_text
from gui.document.keys import PartKey
from gui.document.verdict import Verdict
from gui.inspection import shapes
from gui.inspection.findings import headline
from gui.kit.theme import faded
from planner.analysis import Gap

_ALONG_THE_ROUTE = frozenset(
    {
        "collision",
        "separation",
        "speed",
        "min_speed",
        "acceleration",
        "turn",
        "workspace",
        "horizon",
    }
)
_TAG_DISTANCE = 16  # pixels between an agent and its tag


class _VerdictLayer(Layer):
    about_plan = True

    def __init__(self, checker: Checker) -> None:
        self._checker = checker
        self._backing = Backing()

    def _verdict(self, frame: Frame) -> Verdict:
        """The screen may be a moment behind a drag; an export may not."""
        return self._checker.verdict if frame.on_screen else self._checker.refresh()


class ViolationLayer(_VerdictLayer):
    """A cross where each violation begins, and red on the route and the obstacle while it lasts."""

    z = 70

    def paint(self, painter: QPainter, frame: Frame) -> None:
        verdict, colours = self._verdict(frame), frame.theme.colours
        hit = {
            each.obstacle
            for each in verdict.violations
            if each.begin is not None and each.end is not None
            if each.obstacle is not None and each.begin <= frame.time <= each.end
        }
        for obstacle in frame.document.scenario.obstacles if hit else ():
            if obstacle.id in hit:
                shapes.highlight(painter, frame, obstacle, colours.violation)
        if verdict.violations:
            self._backing.paint(painter, frame, verdict, partial(self._mark, frame, verdict))
            tags.tag(painter, 10, 10, headline(verdict), colours.violation, colours.base)
        elif verdict.stale and verdict.plan and verdict.plan.routes:
            tags.tag(painter, 10, 10, headline(verdict), colours.text, colours.notice)

    def _mark(self, frame: Frame, verdict: Verdict, painter: QPainter) -> None:
        red = frame.theme.colours.violation
        motions = {route.agent: route.motion for route in verdict.routes}
        for each in verdict.violations:
            if each.kind not in _ALONG_THE_ROUTE or each.begin is None or each.end is None:
                continue
            for name in (name for name in (each.agent, each.other_agent) if name in motions):
                rows = motions[name].polyline(each.begin, each.end, 1.0)
                draw_polyline(painter, frame.view.to_pixels(rows[:, 1:]), red, 4)
        places = [each.place for each in verdict.violations if each.place]
        pixels = frame.view.to_pixels(np.reshape(places, (-1, 2)))
        for x, y in pixels[frame.view.sees(pixels)].tolist():
            marks.stamp(painter, frame, x, y, shapes.cross, red, True)


class StraightLayer(_VerdictLayer):
    """The same visits joined by straight lines, and where those run into obstacles."""

    z = 45
    visible = False

    def paint(self, painter: QPainter, frame: Frame) -> None:
        verdict, colours = self._verdict(frame), frame.theme.colours
        if not verdict.routes:
            return
        self._backing.paint(painter, frame, verdict, partial(self._mark, frame, verdict))
        for shortcut in verdict.shortcuts:
            x, y = frame.view.to_pixels(shortcut.motion.at(frame.time)).tolist()
            marks.stamp(painter, frame, x, y, marks.closed_target, colours.muted)

    def _mark(self, frame: Frame, verdict: Verdict, painter: QPainter) -> None:
        colours, to_pixels = frame.theme.colours, frame.view.to_pixels
        for motion, contacts in verdict.shortcuts:
            draw_polyline(painter, to_pixels(motion.points), faded(colours.muted, 0.3), 4)
            for begin, end, _ in contacts:
                pixels = to_pixels(motion.polyline(begin, end, 1.0)[:, 1:])
                draw_polyline(painter, pixels, faded(colours.violation, 0.6), 4)
                x, y = pixels[0].tolist()
                marks.stamp(painter, frame, x, y, shapes.cross, colours.violation, False)


class GapLayer(Layer):
    """A line to the nearest obstacle or agent from the selected agents, or else the closest one."""

    z = 96  # over the handles of a selected obstacle, which would hide the distance

    def paint(self, painter: QPainter, frame: Frame) -> None:
        scenario = frame.document.scenario  # a hidden obstacle is no less near
        gaps = [
            gap
            for route in frame.document.visible_routes
            if frame.time <= route.finish_time
            and (gap := nearest_call(scenario, route, frame.document.routes, frame.time))
        ]
        # A line for every agent of a fleet would be taken for more routes.
        chosen = [gap for gap in gaps if ("agents", gap.agent) in frame.document.selection]
        # Two agents that are each other's nearest share one line.
        chosen = list(
            {frozenset((("agents", gap.agent), *call_keys(gap))): gap for gap in chosen}.values()
        )
        for gap in chosen or closest_first(frame.scenario, gaps)[:1]:
            self._draw(painter, frame, gap)

    def _draw(self, painter: QPainter, frame: Frame, gap: Call) -> None:
        colours, pixels = frame.theme.colours, frame.view.to_pixels([gap.place, gap.nearest])
        is_selected = PartKey("obstacles", other_name(gap)) in frame.document.selection
        if isinstance(gap, Gap) and gap.distance and is_selected:
            obstacles = frame.document.scenario.obstacles
            obstacle = next(each for each in obstacles if each.id == gap.obstacle)
            shapes.highlight(painter, frame, obstacle, colours.accent)
        draw_polyline(painter, pixels, colours.accent, 1.5)
        (x, y), (near_x, near_y) = pixels.tolist()
        marks.stamp(painter, frame, near_x, near_y, marks.dot, colours.accent)
        text = gap_text(frame.scenario, gap.distance)
        width, height = tags.tag_width(text), tags.TAG_HEIGHT
        if np.hypot(near_x - x, near_y - y) > width + 3 * _TAG_DISTANCE:
            x, y = (x + near_x) / 2, (y + near_y) / 2
        else:  # the tag would cover so short a line, so it goes on the agent's other side
            y += (_TAG_DISTANCE + height / 2) * (1 if y > near_y else -1)
        left, top = x - width / 2, y - height / 2
        if frame.view.sees(pixels[0]):
            left = min(max(left, 1), frame.view.width - width - 2)
            top = min(max(top, 1), frame.view.height - height - 2)
        tags.tag(painter, left, top, text, colours.accent, colours.base)
