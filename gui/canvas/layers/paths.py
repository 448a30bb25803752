"""Where targets and obstacles go, with the targets' windows picked out."""

from collections.abc import Iterable

import numpy as np
from PyQt6.QtGui import QPainter

from gui.canvas import marks
from gui.canvas.layer import Backing, Frame, Layer
from gui.canvas.strokes import draw_polyline
from gui.document.tracks import Floats
from gui.kit.theme import faded
from planner import Obstacle, Scenario, Target

MOST_LOOSE = 16
CURVE_TOLERANCE = 5e-5  # of the workspace's diagonal

Part = Target | Obstacle


class PathLayer(Layer):
    """Keeps the paths in a pixmap.

    The few parts last edited stay out of it, so that dragging one does not redraw the rest.
    """

    z = 20

    def __init__(self) -> None:
        self._backing = Backing()
        self._scenario: Scenario | None = None
        self._baked: dict[int, Part] = {}
        self._loose: list[Part] = []
        self._lines: dict[int, list[Floats]] = {}
        self._version = 0

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if frame.scenario is not self._scenario:
            self._sort_parts(frame.scenario)
        baked = self._baked.values()
        self._backing.paint(painter, frame, self._version, lambda to: self._draw(to, frame, baked))
        self._draw(painter, frame, self._loose)

    def _sort_parts(self, scenario: Scenario) -> None:
        before, self._scenario = self._scenario, scenario
        every: list[Part] = [*scenario.obstacles, *scenario.targets]
        parts = {id(part): part for part in every}
        if before is None or before.horizon != scenario.horizon:
            self._lines = {}
        baked = {key: part for key, part in self._baked.items() if key in parts and self._lines}
        if len(parts) - len(baked) > MOST_LOOSE or not baked:
            baked = parts
        if baked.keys() != self._baked.keys() or not self._lines:
            self._version += 1
        self._baked = baked
        self._loose = [part for key, part in parts.items() if key not in baked]
        # `before` keeps the old parts alive until here, so no id can have been used again.
        self._lines = {
            key: self._lines.get(key) or _trace(part, scenario) for key, part in parts.items()
        }

    def _draw(self, painter: QPainter, frame: Frame, parts: Iterable[Part]) -> None:
        scenario, theme = frame.scenario, frame.theme
        crowded = len(scenario.targets) > 25
        for part in parts:
            path, *windows = (frame.view.to_pixels(line) for line in self._lines[id(part)])
            if isinstance(part, Obstacle):
                draw_polyline(painter, path, faded(theme.colours.obstacle_edge, 0.4))
                continue
            colour = theme.target_colour(part.id)
            draw_polyline(painter, path, faded(colour, 0.25 if crowded else 0.5))
            for window in windows:
                if len(window) == 1:
                    marks.stamp(painter, frame, window[0, 0], window[0, 1], marks.dot, colour)
                else:
                    draw_polyline(painter, window, faded(colour, 0.5), 2.5 if crowded else 4)


def _trace(part: Part, scenario: Scenario) -> list[Floats]:
    """Return a part's whole path, and then its path during each window."""
    tolerance = CURVE_TOLERANCE * scenario.diagonal
    if isinstance(part, Target):
        spans = [(0.0, scenario.horizon), *part.open_spans(scenario.horizon)]
        return [part.motion.polyline(*span, tolerance)[:, 1:] for span in spans]
    begin, end = np.clip(part.active or (0.0, scenario.horizon), 0, scenario.horizon)
    return [part.motion.polyline(begin, end, tolerance)[:, 1:] + part.shape.centroid.coords[0]]
