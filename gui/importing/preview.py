"""The files' contents on a map, in their own coordinates."""

import math
from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
import shapely
from numpy.typing import ArrayLike
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QPainterPath, QPolygonF
from PyQt6.QtWidgets import QGraphicsPathItem

from gui.canvas.axis import MapAxis
from gui.document.tracks import Floats
from gui.kit.qt import Signal
from gui.kit.theme import Colours, faded
from planner import Scenario
from planner.importing import Source, Track

MOST_POINTS = 60_000  # tracks are thinned to this, to draw at once
GAP = np.full((1, 2), np.nan)


class Preview(pg.PlotWidget):  # type: ignore[misc]
    """A click offers a start, and a drag with Shift an area."""

    start_picked = Signal(str)
    area_picked = Signal(str)

    def __init__(self, colours: Colours) -> None:
        self._axes = {"bottom": MapAxis("bottom", "x"), "left": MapAxis("left", "y", 50)}
        self.box = _Box()
        super().__init__(None, colours.base, viewBox=self.box, axisItems=self._axes)
        self.setAccessibleName("Preview")
        self.plotItem.hideButtons()
        self._colours = colours
        self._sources: Sequence[Source] = ()
        self._lines: list[tuple[str, Floats]] = []
        self._middle: float | None = None  # the longitude in the centre, if there are longitudes
        self._land = QGraphicsPathItem()
        self._land.setPen(pg.mkPen(colours.obstacle_edge))
        self._land.setBrush(faded(colours.obstacle, 0.5))
        self.addItem(self._land)
        self.others = self._add_tracks(colours.obstacle_edge, 1, 4)
        self.targets = self._add_tracks(colours.accent, 1, 7)
        self._pointed = self._add_tracks(colours.targets[1], 3, 11)
        self.start = _Dots(symbol="s", size=12, brush=colours.text, pen=colours.base)
        self.addItem(self.start, ignoreBounds=True)
        self.box.clicked.connect(lambda at: self.start_picked.emit(self._text(at)))
        self.box.framed.connect(self._offer_area)
        self._name_axes()

    def show_sources(self, sources: Sequence[Source], tracks: Sequence[Track]) -> None:
        """Draw these files and their tracks, and fit the view, unless they are on show."""
        if list(map(id, sources)) == list(map(id, self._sources)):
            return
        self._sources = sources
        tracks = [*tracks, *(track for source in sources for track in _benchmark(source))]
        shapes = [shape for source in sources for area in source.areas for shape in area.shapes]
        stride = 1 + sum(len(track.points) for track in tracks) // MOST_POINTS
        lines = [track.points[::stride] for track in tracks]
        points = np.vstack([*lines, shapely.get_coordinates(shapes)])
        geographic = len(points) > 0 and any(source.geographic for source in sources)
        turns = np.exp(1j * np.radians(points[:, 0]))
        self._middle = float(np.angle(turns.sum(), deg=True)) if geographic else None
        self._lines = [(t.id, self._placed(line)) for t, line in zip(tracks, lines, strict=True)]
        self._land.setPath(self._outline(shapes))
        self._name_axes()
        self.point_at("")
        if len(points):
            self._fit(self._placed(points))

    def show_targets(self, chosen: Collection[str] | None) -> None:
        """Colour the targets, which None means are all."""
        _draw(self.targets, [line for id, line in self._lines if chosen is None or id in chosen])
        _draw(
            self.others, [ln for id, ln in self._lines if chosen is not None and id not in chosen]
        )

    def point_at(self, track: str) -> None:
        """Make one track stand out."""
        _draw(self._pointed, [line for id, line in self._lines if id == track])

    def show_start(self, scenario: Scenario | None) -> None:
        """Mark where the scenario's vehicle starts."""
        starts: ArrayLike = [agent.start for agent in scenario.agents] if scenario else []
        if scenario and scenario.geo and scenario.geo.projection:
            starts = scenario.geo.to_lonlat(starts)
        self.start.setData(pos=self._placed(starts))

    def _add_tracks(self, colour: str, width: int, size: int) -> tuple[Any, Any]:
        lines = pg.PlotCurveItem(pen=pg.mkPen(colour, width=width), antialias=True)
        ends = _Dots(size=size, brush=colour, pen=None)
        self.addItem(lines)
        self.addItem(ends)
        return lines, ends

    def _placed(self, points: ArrayLike) -> Floats:
        """Keep what crosses 180 degrees whole."""
        placed = np.array(points, dtype=float).reshape(-1, 2)
        if self._middle is not None:
            placed[:, 0] = (placed[:, 0] - self._middle + 180) % 360 + self._middle - 180
        return placed

    def _outline(self, shapes: Iterable[shapely.Polygon]) -> QPainterPath:
        path = QPainterPath()
        path.setFillRule(Qt.FillRule.WindingFill)  # so that overlaps are not holes
        for shape in map(shapely.geometry.polygon.orient, shapes):
            for ring in (shape.exterior, *shape.interiors):
                corners = self._placed(shapely.get_coordinates(ring)).tolist()
                path.addPolygon(QPolygonF([QPointF(x, y) for x, y in corners]))
        return path

    def _fit(self, points: Floats) -> None:
        low, high = points.min(axis=0), points.max(axis=0)
        latitude = 0 if self._middle is None else min(abs(low[1] + high[1]) / 2, 85)
        self.box.setAspectLocked(True, math.cos(math.radians(latitude)))
        self.box.setRange(xRange=(low[0], high[0]), yRange=(low[1], high[1]), padding=0.05)

    def _name_axes(self) -> None:
        names = ("x", "y") if self._middle is None else ("longitude (°)", "latitude (°)")
        for axis, name in zip(self._axes.values(), names, strict=True):
            axis.restyle("", self._colours)
            axis.setLabel(name, color=self._colours.muted)

    def _text(self, at: QPointF) -> str:
        """Write a point with the digits that a pixel is worth."""
        x = at.x() if self._middle is None else (at.x() + 180) % 360 - 180
        decimals = max(0, -math.floor(math.log10(self.box.viewPixelSize()[1])))
        return f"{x:.{decimals}f}, {at.y():.{decimals}f}"

    def _offer_area(self, area: QRectF) -> None:
        self.area_picked.emit(f"{self._text(area.topLeft())}, {self._text(area.bottomRight())}")


class _Dots(pg.ScatterPlotItem):  # type: ignore[misc]
    def mouseClickEvent(self, event: Any) -> None:
        event.ignore()  # a start may lie on a track


class _Box(pg.ViewBox):  # type: ignore[misc]
    clicked = Signal(QPointF)
    framed = Signal(QRectF)

    def __init__(self) -> None:
        super().__init__(enableMenu=False)

    def mouseClickEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            event.accept()
            self.clicked.emit(self.mapToView(event.pos()))

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        if event.isStart():
            self._framing = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if not self._framing:
            super().mouseDragEvent(event, axis)
            return
        event.accept()
        self.updateScaleBox(event.buttonDownPos(), event.pos())
        if event.isFinish():
            self.rbScaleBox.hide()
            corners = self.mapToView(event.buttonDownPos()), self.mapToView(event.pos())
            self.framed.emit(QRectF(*corners).normalized())


def _benchmark(source: Source) -> Sequence[Track]:
    if source.scenario is None:
        return ()
    return [Track(each.id, None, each.motion.points) for each in source.scenario.targets]


def _draw(items: tuple[Any, Any], lines: Sequence[Floats]) -> None:
    curve, ends = items
    joined = np.vstack([GAP[:0], *(part for line in lines for part in (line, GAP))])
    curve.setData(joined[:, 0], joined[:, 1], connect="finite")
    ends.setData(pos=np.reshape([line[-1] for line in lines], (-1, 2)))
