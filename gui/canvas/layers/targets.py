"""The targets at the time cursor."""

from collections.abc import Sequence

from PyQt6.QtGui import QPainter

from gui.canvas import marks
from gui.canvas.layer import Frame, Layer
from gui.canvas.part_backing import PartBacking
from gui.document.tracks import Floats


class TargetLayer(Layer):
    """A target's shape tells its state, so colour is never the only cue."""

    z = 60

    def __init__(self) -> None:
        self._backing = PartBacking()

    def paint(self, painter: QPainter, frame: Frame) -> None:
        def draw(to: QPainter, indices: Sequence[int]) -> None:
            stamp_targets(to, frame, frame.target_pixels, indices)

        self._backing.paint_if_paused(painter, frame, frame.scenario.targets, frame.met, draw)


def stamp_targets(painter: QPainter, frame: Frame, pixels: Floats, indices: Sequence[int]) -> None:
    """Draw the marks of some targets, given the pixels of all."""
    met, targets, places = frame.met, frame.scenario.targets, pixels.tolist()
    seen = frame.view.sees(pixels).tolist()
    for index in indices:
        if seen[index]:
            name, (x, y) = targets[index].id, places[index]
            waiting = marks.open_target if frame.open_targets[index] else marks.closed_target
            mark = marks.met_target if name in met else waiting
            marks.stamp(painter, frame, x, y, mark, frame.theme.target_colour(name))
