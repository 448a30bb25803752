"""The map widget: axes, panning and zooming around a stack of layers."""

from typing import Any, TypeVar

import pyqtgraph as pg
from PyQt6.QtCore import QPointF, QRectF, QTimer
from PyQt6.QtGui import QColor, QPainter
from PyQt6.QtWidgets import QGraphicsItem

from gui.canvas.axis import MapAxis
from gui.canvas.layer import Frame, Layer, Viewport
from gui.canvas.layers.agents import AgentLayer, DepotLayer
from gui.canvas.layers.exhibit import ExhibitLayer
from gui.canvas.layers.hidden import HiddenLayer
from gui.canvas.layers.labels import LabelLayer
from gui.canvas.layers.legend import LegendLayer
from gui.canvas.layers.obstacles import ObstacleLayer
from gui.canvas.layers.overlays import OverlayAgentLayer, OverlayLayer
from gui.canvas.layers.paths import PathLayer
from gui.canvas.layers.ranges import RangeLayer, SightlineLayer
from gui.canvas.layers.routes import RouteLayer, VisitLayer
from gui.canvas.layers.targets import TargetLayer
from gui.canvas.layers.workspace import WorkspaceLayer
from gui.canvas.place import Place
from gui.canvas.tool import ToolHost
from gui.document.document import Document
from gui.document.playback import Playback
from gui.document.tracks import Tracks
from gui.kit.theme import Theme

STANDARD_LAYERS = (
    WorkspaceLayer,
    PathLayer,
    ObstacleLayer,
    RangeLayer,
    OverlayLayer,
    RouteLayer,
    SightlineLayer,
    DepotLayer,
    TargetLayer,
    VisitLayer,
    ExhibitLayer,
    LabelLayer,
    OverlayAgentLayer,
    AgentLayer,
    HiddenLayer,
    LegendLayer,
)
PATIENCE = 40  # milliseconds that a repaint waits, during a drag, for the mouse to bring one
SomeLayer = TypeVar("SomeLayer", bound=Layer)


class MapView(pg.PlotWidget):  # type: ignore[misc]
    """The scenario and its plan from above, at the time cursor."""

    def __init__(self, document: Document, playback: Playback, theme: Theme) -> None:
        axes = {"bottom": MapAxis("bottom", "x"), "left": MapAxis("left", "y")}
        super().__init__(axisItems=axes, enableMenu=False)
        self._axes = list(axes.values())
        self._document, self._playback, self._theme = document, playback, theme
        self._tracks = Tracks(document.scenario)
        self._fitted = True
        self._held: Place | None = None  # kept through resizes, until the user moves the map
        self.layers: list[Layer] = [make() for make in STANDARD_LAYERS]
        self.setAccessibleName("Map")
        self.plotItem.hideButtons()
        self.plotItem.layout.setContentsMargins(4, 0, 0, 4)
        self.box = self.plotItem.getViewBox()
        self.box.setAspectLocked(True)
        self.box.disableAutoRange()
        self._sheet = _Sheet(self)
        self._patience = QTimer(self)
        self._patience.setSingleShot(True)
        self._patience.timeout.connect(self.refresh_now)
        self.tools = ToolHost(self)

        self.box.sigResized.connect(self._resized)
        self.box.sigRangeChanged.connect(self.refresh_now)
        self.box.sigRangeChangedManually.connect(self._leave_fit)
        document.opened.connect(self.tools.cancel)
        document.opened.connect(self.fit)
        document.scenario_changed.connect(self._restyle)
        document.plan_changed.connect(self.refresh)
        document.overlays_changed.connect(self.refresh)
        document.exhibit_changed.connect(self.refresh)
        document.exhibiting_changed.connect(self._make_room_for_legend)
        document.replanning_changed.connect(self.refresh)
        document.selection_changed.connect(self.refresh)
        document.hidden_changed.connect(self.refresh)
        document.locked_changed.connect(self.refresh)
        playback.time_changed.connect(self.refresh_now)
        theme.changed.connect(self._restyle)
        self._restyle()
        self.fit()

    def add_layer(self, layer: Layer) -> None:
        """Draw one more layer, at its `z`."""
        self.layers = sorted([*self.layers, layer], key=lambda each: each.z)
        self.refresh_now()

    def layer(self, kind: type[SomeLayer]) -> SomeLayer:
        """Return the layer of a class."""
        return next(layer for layer in self.layers if isinstance(layer, kind))

    def refresh(self, *_: object) -> None:
        """Repaint soon. In a drag, share the next move's frame rather than add another."""
        if not self.tools.dragging:
            self.refresh_now()
        elif not self._patience.isActive():
            self._patience.start(PATIENCE)

    def refresh_now(self, *_: object) -> None:
        """Repaint at the next turn of the event loop."""
        self._patience.stop()
        self._sheet.update()

    def fit(self) -> None:
        """Show the whole workspace, and keep doing so as the map is resized."""
        scenario = self._document.scenario
        xmin, ymin, xmax, ymax = scenario.workspace
        self._fitted, self._held = True, None
        width, height = max(self.box.width(), 1), max(self.box.height(), 1)
        if not self._document.exhibit and (room := self.layer(LegendLayer).room(width, height)):
            xmax += room * max((xmax - xmin) / (width - room), (ymax - ymin) / height)
        self.box.setRange(xRange=(xmin, xmax), yRange=(ymin, ymax), padding=0.035)

    def place(self) -> Place | None:
        """Return where the map looks, or None while it fits the workspace."""
        if self._fitted or self._held:
            return self._held
        view = self.current_frame().view
        return Place(*view.to_world(view.width / 2, view.height / 2), view.scale)

    def look_at(self, place: Place | None) -> None:
        """Show what `place()` returned, whatever size the map has or is about to get."""
        if place is None:
            self.fit()
            return
        self._fitted, self._held = False, place
        width, height = (
            max(side, 1) / place.scale for side in (self.box.width(), self.box.height())
        )
        area = QRectF(place.x - width / 2, place.y - height / 2, width, height)
        self.box.setRange(area, padding=0)

    def zoom(self, factor: float) -> None:
        """Magnify about the centre, unless another view has taken the map's place."""
        if not self.isHidden():
            self._leave_fit()
            self.box.scaleBy((1 / factor, 1 / factor))

    def current_frame(self) -> Frame:
        """Return what is on show now."""
        self._tracks = self._tracks.following(self._document.visible)
        (left, right), (_, top) = self.box.viewRange()
        width, height = max(self.box.width(), 1), max(self.box.height(), 1)
        view = Viewport(left, top, width / (right - left), width, height, self.devicePixelRatioF())
        return Frame(self._document, self._tracks, self._playback.time, self._theme, view)

    def to_world(self, position: QPointF) -> tuple[float, float]:
        """Convert the position of a mouse event on `viewport()`."""
        pixel = position - self._origin()
        return self.current_frame().view.to_world(pixel.x(), pixel.y())

    def to_widget(self, point: tuple[float, float]) -> QPointF:
        """Return where a point of the world is on `viewport()`."""
        return QPointF(*self.current_frame().view.to_pixels(point).tolist()) + self._origin()

    def paint_frame(self, painter: QPainter, frame: Frame) -> None:
        """Draw every visible layer, on the screen or on any other device."""
        area = QRectF(0, 0, frame.view.width, frame.view.height)
        painter.fillRect(area.toAlignedRect(), QColor(frame.theme.colours.outside))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for layer in self.layers:
            if layer.visible and not (layer.about_plan and frame.document.exhibit):
                painter.save()
                layer.paint(painter, frame)
                painter.restore()

    def _origin(self) -> QPointF:
        return QPointF(self.viewportTransform().map(self.box.scenePos()))

    def _leave_fit(self, *_: object) -> None:
        self._fitted, self._held = False, None

    def _resized(self) -> None:
        self._sheet.resize(self.box.size())
        if self._fitted or self._held:
            self.look_at(self._held)

    def _make_room_for_legend(self) -> None:
        if not self.tools.dragging:  # the map must not move under the mouse
            self._resized()

    def _restyle(self) -> None:
        units, colours = self._document.scenario.units, self._theme.colours
        if self.backgroundBrush().color() != QColor(colours.panel):
            self.setBackground(colours.panel)
        for axis in self._axes:
            axis.restyle(units.length if units else "", colours)
        self.refresh()


class _Sheet(pg.GraphicsWidget):  # type: ignore[misc]
    """The one item in the scene. It covers the view box, in pixels."""

    def __init__(self, view: MapView) -> None:
        super().__init__(view.box)
        self._view = view
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemClipsToShape)

    def paint(self, painter: QPainter, *_: Any) -> None:
        self._view.paint_frame(painter, self._view.current_frame())
