"""What editing adds to the map, whichever tool is in use. Exports leave it out."""

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from gui.canvas.layer import Frame, Layer
from gui.canvas.strokes import draw_polyline
from gui.editing import painting
from gui.editing.editor import Editor
from gui.editing.tools.select import SelectTool
from gui.editing.tools.sketch import SketchTool
from gui.kit.theme import faded
from planner import Agent

MOST_PATHS = 20  # any more picked out at once would only hide the map
MOST_OUTLINES = 100
FIRST_STEPS = (
    ("T", "Draw a target: click its waypoints, or drag"),
    ("O", "Draw an obstacle: click its corners, or drag"),
    ("F5", "Solve, then press Space to play"),
)


class SelectionLayer(Layer):
    """Outlines the selected parts."""

    z = 55

    def __init__(self, editor: Editor) -> None:
        self._editor = editor

    def paint(self, painter: QPainter, frame: Frame) -> None:
        selected = self._editor.selected if frame.on_screen else []
        if len(selected) > MOST_OUTLINES:
            painting.highlight_crowd(painter, frame, selected)
            return
        for part in selected:
            if len(selected) <= MOST_PATHS:
                painting.highlight_path(painter, frame, self._editor.picker, part)
                if isinstance(part, Agent):
                    painting.turning_circles(painter, frame, part)
            painting.highlight(painter, frame, part, 1.0)


class WarningLayer(Layer):
    """Gives the reason for a refusal, at the place where it happened."""

    z = 110

    def __init__(self, editor: Editor) -> None:
        self._editor = editor

    def paint(self, painter: QPainter, frame: Frame) -> None:
        warning, at, view = self._editor.warning, self._editor.warning_at, frame.view
        if warning is None or not frame.on_screen:
            return
        if warning.outline:
            draw_polyline(
                painter, view.to_pixels(warning.outline), frame.theme.colours.violation, 2
            )
        x, y = view.to_pixels(at).tolist() if at else (view.width / 2 - 170, 0)
        painting.draw_caption(painter, frame, (x, y), str(warning), warning=True)


class CaptionLayer(Layer):
    """Writes the current tool's numbers beside the mouse, above even the legend."""

    z = 110

    def __init__(self, editor: Editor) -> None:
        self._editor = editor

    def paint(self, painter: QPainter, frame: Frame) -> None:
        tool = self._editor.window.map.tools.current
        if frame.on_screen and isinstance(tool, SelectTool | SketchTool):
            point, text = tool.caption()
            if text and not self._editor.warning:
                painting.draw_caption(painter, frame, frame.view.to_pixels(point).tolist(), text)


class WelcomeLayer(Layer):
    """Says how to begin while the scene is empty and no drawing tool has been picked."""

    z = 96

    def __init__(self, editor: Editor) -> None:
        self._tools = editor.window.map.tools

    def shows(self, frame: Frame) -> bool:
        """Whether there is anything to say."""
        scenario = frame.document.scenario
        empty = not scenario.targets and not scenario.obstacles
        return empty and frame.on_screen and isinstance(self._tools.current, SelectTool)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if not self.shows(frame):
            return
        colours, middle = frame.theme.colours, Qt.AlignmentFlag.AlignVCenter
        width = max(painter.fontMetrics().horizontalAdvance(text) for _, text in FIRST_STEPS) + 80
        painter.translate((frame.view.width - width) // 2, frame.view.height // 2 - 95)
        painter.setPen(QColor(colours.border))
        painter.setBrush(faded(colours.panel, 0.95))
        painter.drawRoundedRect(QRectF(0.5, 0.5, width, 146), 10, 10)
        for row, (key, text) in enumerate(FIRST_STEPS):
            cap = QRectF(18.5, 46.5 + 30 * row, 30, 22)
            painter.setPen(QColor(colours.border))
            painter.setBrush(QColor(colours.base))
            painter.drawRoundedRect(cap, 4, 4)
            painter.setPen(QColor(colours.text))
            painter.drawText(cap, Qt.AlignmentFlag.AlignCenter, key)
            painter.drawText(QRectF(60, cap.top(), width, 22), middle, text)
        font = painter.font()
        font.setBold(True)
        painter.setFont(font)
        painter.drawText(QRectF(18, 12, width, 26), middle, "Begin with something to meet")
