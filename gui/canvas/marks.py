"""Small symbols of a fixed size on screen. Each is drawn once and then stamped."""

from collections.abc import Callable, Hashable
from functools import lru_cache

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFont, QPainter, QPen, QPixmap, QPolygonF

from gui.canvas.layer import Frame, make_pixmap

REACH = 13  # no mark goes further from its centre, in pixels

Mark = Callable[..., None]  # takes a painter, a colour, the paper's colour and any details


def stamp(
    painter: QPainter, frame: Frame, x: float, y: float, mark: Mark, colour: str, *details: Hashable
) -> None:
    """Draw a mark centred on a pixel."""
    paper = frame.theme.colours.base
    if frame.on_screen:
        sprite = _sprite(frame.view.pixel_ratio, mark, colour, paper, *details)
        painter.drawPixmap(QPointF(x - REACH, y - REACH), sprite)
    else:
        painter.save()
        painter.translate(x, y)
        mark(painter, QColor(colour), QColor(paper), *details)
        painter.restore()


@lru_cache(maxsize=4096)
def _sprite(ratio: float, mark: Mark, colour: str, paper: str, *details: Hashable) -> QPixmap:
    def draw(painter: QPainter) -> None:
        painter.translate(REACH, REACH)
        mark(painter, QColor(colour), QColor(paper), *details)

    return make_pixmap(2 * REACH, 2 * REACH, ratio, draw)


def _disc(painter: QPainter, radius: float, fill: QColor, edge: QColor, width: float) -> None:
    painter.setPen(QPen(edge, width))
    painter.setBrush(fill)
    painter.drawEllipse(QPointF(), radius, radius)


def _points(*points: tuple[float, float]) -> QPolygonF:
    return QPolygonF([QPointF(*point) for point in points])


def open_target(painter: QPainter, colour: QColor, paper: QColor) -> None:
    """A target that may be met now."""
    halo = QColor(colour)
    halo.setAlpha(70)
    _disc(painter, 10, halo, QColor(Qt.GlobalColor.transparent), 0)
    _disc(painter, 6.5, colour, paper, 1.2)


def closed_target(painter: QPainter, colour: QColor, paper: QColor) -> None:
    """A target outside its windows."""
    _disc(painter, 4.5, paper, colour, 2)


def met_target(painter: QPainter, colour: QColor, paper: QColor) -> None:
    """A target that has been met."""
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for ink, width in [(paper, 5.5), (colour, 2.6)]:
        painter.setPen(QPen(ink, width, cap=Qt.PenCapStyle.RoundCap))
        painter.drawPolyline(_points((-4.5, 0), (-1.5, 3.5), (5, -4)))


def visit(painter: QPainter, colour: QColor, paper: QColor, number: int, done: bool) -> None:
    """The place of a visit, with its number in the route."""
    half = 7.5 if number < 100 else 11
    box = QRectF(-half, -7.5, 2 * half, 15)
    painter.setPen(QPen(colour, 1.5))
    painter.setBrush(colour if done else paper)
    painter.drawRoundedRect(box, 4, 4)
    font = QFont()
    font.setPixelSize(9 if number > 9 else 11)
    font.setBold(True)
    painter.setFont(font)
    on_dark = (colour if done else paper).lightnessF() < 0.42
    painter.setPen(QColor("white" if on_dark else "black"))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, str(number))


def dot(painter: QPainter, colour: QColor, paper: QColor) -> None:
    """A point too crowded or too brief for anything larger."""
    _disc(painter, 3, colour, paper, 0.8)


def depot(painter: QPainter, colour: QColor, paper: QColor) -> None:
    """Where an agent starts."""
    painter.setPen(QPen(colour, 1.8))
    painter.setBrush(paper)
    painter.drawPolygon(_points((0, -11), (10, -3), (10, 9), (-10, 9), (-10, -3)))


def end(painter: QPainter, colour: QColor, paper: QColor) -> None:
    """Where an agent must finish: a chequered flag."""
    painter.setPen(QPen(colour, 1.5))
    painter.setBrush(paper)
    painter.drawRect(QRectF(-7, -7, 14, 14))
    painter.fillRect(QRectF(-7, -7, 7, 7), colour)
    painter.fillRect(QRectF(0, 0, 7, 7), colour)


def onward(painter: QPainter, colour: QColor, paper: QColor, heading: int) -> None:
    """An arrowhead on a route, open so that it is not taken for an agent."""
    painter.rotate(heading)
    painter.setPen(QPen(colour, 1.8, cap=Qt.PenCapStyle.RoundCap))
    painter.drawPolyline(_points((-3, -4), (2, 0), (-3, 4)))


def bearing(painter: QPainter, colour: QColor, paper: QColor, heading: int) -> None:
    """The direction in which an agent must set out or finish."""
    painter.rotate(heading)
    painter.setPen(QPen(paper, 1))
    painter.setBrush(colour)
    painter.drawPolygon(_points((5, 0), (-4, 5), (-4, -5)))


def compared_agent(painter: QPainter, colour: QColor, paper: QColor, heading: int) -> None:
    """The agent of an overlaid run: hollow, and large enough to show round the plan's own."""
    painter.rotate(heading)
    painter.setPen(QPen(colour, 2, join=Qt.PenJoinStyle.RoundJoin))
    painter.setBrush(paper)
    painter.drawPolygon(_points((11.5, 0), (-8, 8.5), (-4.5, 0), (-8, -8.5)))


def agent(painter: QPainter, colour: QColor, paper: QColor, heading: int) -> None:
    """An agent, heading so many degrees clockwise from the right."""
    painter.rotate(heading)
    painter.setPen(QPen(paper, 1.2))
    painter.setBrush(colour)
    painter.drawPolygon(_points((10, 0), (-7, 7.5), (-3.5, 0), (-7, -7.5)))
