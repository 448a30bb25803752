"""The plot of clearance and speed under the ruler."""

from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QLineF, QPointF, QRectF
from PyQt6.QtGui import QColor, QPainter, QPen

from gui.document.calls import nearest_call, other_name
from gui.document.events import gap_text
from gui.kit.theme import faded
from gui.kit.throttle import Throttle
from gui.shell.main_window import MainWindow
from gui.timeline.axis import GUTTER, TimeAxis
from gui.timeline.profile import Curve, clearance_curve, speed_curve
from gui.timeline.strip import LEFT_TEXT, RIGHT_TEXT, Strip
from planner import Route

SAMPLES = 400  # of clearance across the view, shared among the agents
FEWEST_SAMPLES = 80
# The kinds of violation that turn a lane red.
CLEARANCE_FAULTS = ("collision", "separation")
SPEED_FAULTS = ("speed",)


class Lane(NamedTuple):
    """One quantity of the agents on show, from 0 to `top`."""

    title: str
    curves: list[Curve]
    top: float
    unit: str
    faults: tuple[str, ...]


class Plot(Strip):
    """Shows the selected agents, or else all of them."""

    def __init__(self, window: MainWindow, axis: TimeAxis) -> None:
        super().__init__(window, axis)
        self.setAccessibleName("Clearance and speed")
        self.setStatusTip(
            "Gap to the nearest obstacle or agent, and speed. Drag the lower edge to enlarge."
        )
        self.setMinimumHeight(40)
        self.lanes: list[Lane] = []
        self._measured: object = None
        self._asked_for: object = None
        self._throttle = Throttle(self._measure, self)

    @property
    def routes(self) -> list[Route]:
        """The routes on show."""
        routes, selection = self.document.routes, self.document.selection
        return [route for route in routes if ("agents", route.agent) in selection] or list(routes)

    def follow_plan(self) -> None:
        if not self.document.replanning:  # its curves wait for the edits to rest in any case
            self.redraw()

    def redraw_soon(self) -> None:
        if not self.document.replanning:
            super().redraw_soon()

    def readouts(self) -> list[str]:
        """Return the least clearance and the greatest speed at the time cursor."""
        texts = []
        for lane, worst in zip(self.lanes, (min, max), strict=False):
            values = [curve.at(self.playback.time) for curve in lane.curves]
            known = [value for value in values if value is not None]
            texts.append(f"{_number(worst(known), lane.top)} {lane.unit}".strip() if known else "–")
        return texts

    def describe(self, point: QPointF) -> str:
        scenario, time, lines = self.document.scenario, self.axis.time(point.x()), []
        for route in self.routes[:8] if point.x() >= GUTTER else ():
            if (speed := speed_curve(route).at(time)) is not None:
                lines.append(f"{route.agent} at {scenario.time_text(time)}: speed {speed:.3g}")
                if gap := nearest_call(scenario, route, self.document.routes, time):
                    lines[-1] += f", {gap_text(scenario, gap.distance)} from {other_name(gap)}"
        return "\n".join(lines)

    def draw(self, painter: QPainter) -> None:
        # Asking again puts the work off, which a mere repaint must not do.
        if not self.document.replanning and (now := self._inputs()) not in (
            self._measured,
            self._asked_for,
        ):
            self._asked_for = now
            self._throttle.ask()
        self.draw_grid(painter)
        for number, lane in enumerate(self.lanes):
            self._draw_lane(painter, lane, self._box(number))

    def draw_cursor(self, painter: QPainter) -> None:
        super().draw_cursor(painter)
        painter.setPen(QColor(self.theme.colours.text))
        for number, text in enumerate(self.readouts()):
            box = self._box(number)
            painter.drawText(QRectF(0, box.top(), GUTTER - 8, box.height()), RIGHT_TEXT, text)

    def _box(self, number: int) -> QRectF:
        height = self.height() / 2
        return QRectF(GUTTER, number * height, self.width() - GUTTER, height)

    def _inputs(self) -> object:
        view = self.axis.begin, self.axis.end
        return (
            self.document.scenario,
            self.document.routes,
            self.routes,
            view,
            self._notable_times(),
        )

    def _notable_times(self) -> list[float]:
        """Return the times that even samples could miss, such as those of a brief collision."""
        times = [call.time for call in self.checker.verdict.calls]
        for fault in self.checker.verdict.violations:
            if fault.kind in CLEARANCE_FAULTS and fault.begin is not None and fault.end is not None:
                times += [fault.begin, fault.end]
        return times[:SAMPLES]

    def _measure(self) -> None:
        self._measured, scenario, routes = self._inputs(), self.document.scenario, self.routes
        begin, end = self.axis.time(GUTTER), self.axis.time(self.width())
        notable = [time for time in self._notable_times() if begin <= time <= end]
        gaps = []
        for route in routes:
            count = max(SAMPLES // len(routes), FEWEST_SAMPLES)
            even = np.linspace(begin, min(end, route.finish_time), count).tolist()
            gaps.append(clearance_curve(scenario, route, even + notable, self.document.routes))
        speeds = [speed_curve(route) for route in routes]
        limit = max(agent.max_speed for agent in scenario.agents)
        length, time = (scenario.units.length, scenario.units.time) if scenario.units else ("", "")
        pace = f"{length}/{time}" if length and time else ""
        self.lanes = [
            Lane("Clearance", gaps, _top(gaps, scenario.diagonal / 1e3), length, CLEARANCE_FAULTS),
            Lane("Speed", speeds, _top(speeds, limit), pace, SPEED_FAULTS),
        ]
        self.redraw()

    def _draw_lane(self, painter: QPainter, lane: Lane, box: QRectF) -> None:
        colours = self.theme.colours
        painter.setPen(QColor(colours.muted))
        painter.drawText(QRectF(10, box.top(), GUTTER, box.height()), LEFT_TEXT, lane.title)
        painter.fillRect(QRectF(0, box.bottom() - 1, self.width(), 1), QColor(colours.border))
        painter.setClipRect(box)
        shown, inside = {curve.agent for curve in lane.curves}, box.adjusted(0, 3, 0, -2)
        for curve in lane.curves:
            self._draw_curve(painter, curve, lane.top, inside)
        for fault in self.checker.verdict.violations:
            involved = fault.agent in shown or fault.other_agent in shown
            if fault.kind in lane.faults and involved and fault.begin is not None:
                band = self.band(fault.begin, fault.end or fault.begin, box.top(), box.height())
                painter.fillRect(band, faded(colours.violation, 0.45))
        plotted = any(np.isfinite(curve.values).any() for curve in lane.curves)
        scale = f"0 to {_number(lane.top, lane.top)} {lane.unit}".strip()
        self._draw_scale(painter, scale if plotted else "nothing to plot", box)
        painter.setClipping(False)

    def _draw_scale(self, painter: QPainter, text: str, box: QRectF) -> None:
        label = painter.boundingRect(box.adjusted(0, 0, -14, 0), RIGHT_TEXT, text)
        painter.fillRect(label.adjusted(-3, 0, 3, 0), faded(self.theme.colours.base, 0.75))
        painter.setPen(QColor(self.theme.colours.muted))
        painter.drawText(label, RIGHT_TEXT, text)

    def _draw_curve(self, painter: QPainter, curve: Curve, top: float, box: QRectF) -> None:
        known = np.isfinite(curve.values)
        if known.sum() < 2:
            return
        colour, stale = self.theme.agent_colour(curve.agent), self.document.marked_stale
        xs = np.array([self.axis.x(time) for time in curve.times.tolist()])
        ys = box.bottom() - np.where(known, curve.values, 0) / top * box.height()
        area = pg.arrayToQPath(np.r_[xs[0], xs, xs[-1]], np.r_[box.bottom(), ys, box.bottom()])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # the line hides its edge
        painter.fillPath(area, faded(colour, 0.05 if stale else 0.12))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(faded(colour, 0.5 if stale else 0.9), 1))
        pieces = np.column_stack([xs[:-1], ys[:-1], xs[1:], ys[1:]])[known[:-1] & known[1:]]
        if len(pieces):
            painter.drawLines(*(QLineF(*piece) for piece in pieces.tolist()))


def _top(curves: list[Curve], least: float) -> float:
    return max([least, *(float(c.values[np.isfinite(c.values)].max(initial=0)) for c in curves)])


def _number(value: float, top: float) -> str:
    """Write with decimals that suit the lane, so that a running readout holds still."""
    return f"{value:.{max(0, 2 - int(np.floor(np.log10(top))))}f}"
