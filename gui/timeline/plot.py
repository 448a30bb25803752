"""The plot of clearance, speed, acceleration and turn rate under the ruler."""

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPen

from gui.canvas.strokes import draw_segments
from gui.document.calls import nearest_call, other_name
from gui.document.events import gap_text
from gui.document.tracks import Flags, Floats
from gui.kit.theme import faded
from gui.kit.throttle import Throttle
from gui.shell.main_window import MainWindow
from gui.timeline.axis import GUTTER, TimeAxis
from gui.timeline.lanes import CLEARANCE_FAULTS, Lane, clearance_lane, motion_lanes
from gui.timeline.profile import Curve, clearance_curve
from gui.timeline.strip import LEFT_TEXT, RIGHT_TEXT, Strip
from planner import Route

SAMPLES = 400  # of clearance across the view, shared among the agents
FEWEST_SAMPLES = 80
LANE_HEIGHT = 20  # pixels, at the least


class Plot(Strip):
    """Shows the selected agents, or else all of them."""

    def __init__(self, window: MainWindow, axis: TimeAxis) -> None:
        super().__init__(window, axis)
        self.setAccessibleName("Clearance and speed")
        self.setStatusTip(
            "Gap to the nearest obstacle or agent, and motion. A dashed line is a vehicle's limit. "
            "Drag the lower edge to enlarge."
        )
        self.setMinimumHeight(2 * LANE_HEIGHT)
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
        """Return the least clearance, and the greatest of each other quantity, at the cursor."""
        return [_reading(lane, lane.worst_at(self.playback.time)) for lane in self.lanes]

    def describe(self, point: QPointF) -> str:
        scenario, time, lines = self.document.scenario, self.axis.time(point.x()), []
        for route in self.routes[:8] if point.x() >= GUTTER else ():
            readings = [
                f"{lane.title.lower()} {value:.3g}"
                for lane in self.lanes[1:]
                for curve in lane.curves
                if curve.agent == route.agent and (value := curve.at(time)) is not None
            ]
            if readings:
                if gap := nearest_call(scenario, route, self.document.routes, time):
                    readings.append(f"{gap_text(scenario, gap.distance)} from {other_name(gap)}")
                lines.append(f"{route.agent} at {scenario.time_text(time)}: {', '.join(readings)}")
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
        height = self.height() / len(self.lanes)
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
        self.lanes = [clearance_lane(scenario, gaps), *motion_lanes(scenario, routes)]
        self.setMinimumHeight(LANE_HEIGHT * len(self.lanes))
        self.redraw()

    def _draw_lane(self, painter: QPainter, lane: Lane, box: QRectF) -> None:
        colours = self.theme.colours
        painter.setPen(QColor(colours.muted))
        painter.drawText(QRectF(10, box.top(), GUTTER, box.height()), LEFT_TEXT, lane.title)
        painter.fillRect(QRectF(0, box.bottom() - 1, self.width(), 1), QColor(colours.border))
        painter.setClipRect(box)
        shown, inside = {curve.agent for curve in lane.curves}, box.adjusted(0, 3, 0, -2)
        for limit in lane.limits:
            self._draw_limit(painter, limit, lane.top, inside)
        for curve in lane.curves:
            self._draw_curve(painter, curve, lane.top, inside)
        for fault in self.checker.verdict.violations:
            involved = fault.agent in shown or fault.other_agent in shown
            if fault.kind in lane.faults and involved and fault.begin is not None:
                band = self.band(fault.begin, fault.end or fault.begin, box.top(), box.height())
                painter.fillRect(band, faded(colours.violation, 0.45))
        plotted = any(np.isfinite(curve.values).any() for curve in lane.curves)
        scale = f"0 to {_reading(lane, lane.top)}"
        self._draw_scale(painter, scale if plotted else "nothing to plot", box)
        painter.setClipping(False)

    def _draw_scale(self, painter: QPainter, text: str, box: QRectF) -> None:
        label = painter.boundingRect(box.adjusted(0, 0, -14, 0), RIGHT_TEXT, text)
        painter.fillRect(label.adjusted(-3, 0, 3, 0), faded(self.theme.colours.base, 0.75))
        painter.setPen(QColor(self.theme.colours.muted))
        painter.drawText(label, RIGHT_TEXT, text)

    def _draw_curve(self, painter: QPainter, curve: Curve, top: float, box: QRectF) -> None:
        xs, ys, known = self._pixels(curve, top, box)
        if known.sum() < 2:
            return
        colour, stale = self.theme.agent_colour(curve.agent), self.document.marked_stale
        area = pg.arrayToQPath(np.r_[xs[0], xs, xs[-1]], np.r_[box.bottom(), ys, box.bottom()])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # the line hides its edge
        painter.fillPath(area, faded(colour, 0.05 if stale else 0.12))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        pieces = np.column_stack([xs[:-1], ys[:-1], xs[1:], ys[1:]])[known[:-1] & known[1:]]
        draw_segments(painter, pieces, faded(colour, 0.5 if stale else 0.9), 1, dashed=False)

    def _draw_limit(self, painter: QPainter, limit: Curve, top: float, box: QRectF) -> None:
        xs, ys, known = self._pixels(limit, top, box)
        pen = QPen(faded(self.theme.colours.accent, 0.8), 1, Qt.PenStyle.DashLine)
        painter.strokePath(pg.arrayToQPath(xs[known], ys[known]), pen)

    def _pixels(self, curve: Curve, top: float, box: QRectF) -> tuple[Floats, Floats, Flags]:
        """Return a curve's x and y, and where it has a value."""
        axis = self.axis
        in_view = curve.between(axis.time(GUTTER), axis.time(self.width()))
        _, times, values = in_view.thinned(axis.pixel)
        known = np.isfinite(values)
        heights = np.where(known, values / top, 0).clip(max=2) * box.height()
        return axis.left + (times - axis.begin) / axis.pixel, box.bottom() - heights, known


def _reading(lane: Lane, value: float | None) -> str:
    if value is None:
        return "–"
    space = "" if lane.unit.startswith("°") else " "
    return f"{_number(value, lane.top)}{space}{lane.unit}".strip()


def _number(value: float, top: float) -> str:
    """Write with decimals that suit the lane, so that a running readout holds still."""
    return f"{value:.{max(0, 2 - int(np.floor(np.log10(top))))}f}"
