"""The runs that are compared with the shown plan."""

from collections.abc import Iterator
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QPainter, QPen
from pyqtgraph.functions import arrayToQPath

from gui.canvas import marks
from gui.canvas.layer import Backing, Frame, Layer
from gui.canvas.layers.agents import heading_at
from gui.document.document import Document
from gui.document.overlay import run_colour
from gui.document.tracks import Floats
from gui.kit.theme import Colours
from planner import Route


class OverlayLayer(Layer):
    """The routes of the ticked runs, dashed, under the shown plan."""

    z = 38
    about_plan = True

    def __init__(self) -> None:
        self._backing = Backing()

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if overlays := frame.document.overlays:
            key = (overlays, frame.document.hidden)
            self._backing.paint(painter, frame, key, partial(self._draw, frame))

    def _draw(self, frame: Frame, painter: QPainter) -> None:
        for _, colour, route in overlaid_routes(frame.document, frame.theme.colours):
            draw_dashes(painter, frame.view.to_pixels(route.motion.points), colour)


class OverlayAgentLayer(Layer):
    """Where the agents of the ticked runs are at the time cursor."""

    z = 78

    def paint(self, painter: QPainter, frame: Frame) -> None:
        for _, colour, route in overlaid_routes(frame.document, frame.theme.colours):
            if frame.view.sees(pixel := frame.view.to_pixels(route.motion.at(frame.time))):
                (x, y), heading = pixel.tolist(), heading_at(route, frame.time)
                marks.stamp(painter, frame, x, y, marks.compared_agent, colour, heading)


def overlaid_routes(document: Document, colours: Colours) -> Iterator[tuple[str, str, Route]]:
    """Yield each route of the ticked runs, after its run's label and colour."""
    for overlay in () if document.exhibit else document.overlays:
        for route in overlay.routes:
            if ("agents", route.agent) not in document.hidden:
                yield overlay.label, run_colour(overlay.number, colours), route


def draw_dashes(painter: QPainter, pixels: Floats, colour: str, width: float = 2) -> None:
    """Draw a dashed route, as one path so that short legs do not each restart the dashes."""
    painter.strokePath(arrayToQPath(*pixels.T), QPen(QColor(colour), width, Qt.PenStyle.DashLine))
