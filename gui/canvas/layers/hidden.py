"""A reminder that the map does not show everything."""

from PyQt6.QtGui import QPainter

from gui.canvas import tags
from gui.canvas.layer import Frame, Layer
from planner import count_text

ROOM = tags.TAG_HEIGHT + 6  # pixels that it takes from the foot of the map


class HiddenLayer(Layer):
    """Counts the hidden parts, or a route would seem to swerve for nothing."""

    z = 97

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if count := len(frame.document.hidden):
            verb = "counts" if count == 1 else "count"
            text = f"{count_text(count, 'hidden object')} still {verb} for the plan"
            left = frame.view.width - tags.tag_width(text) - 10
            top = frame.view.height - tags.TAG_HEIGHT - 10
            tags.tag(painter, left, top, text, frame.theme.colours.text, frame.theme.colours.notice)
