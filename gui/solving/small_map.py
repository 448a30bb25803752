"""One run on a small map of its own, as routes that share a map hide each other."""

from PyQt6.QtGui import QPainter, QPaintEvent
from PyQt6.QtWidgets import QWidget

from gui.canvas import marks
from gui.canvas.layer import Frame, Viewport
from gui.canvas.layers.agents import heading_at
from gui.canvas.layers.obstacles import ObstacleLayer
from gui.canvas.layers.workspace import WorkspaceLayer
from gui.canvas.outline import outline
from gui.canvas.strokes import draw_polyline
from gui.document.tracks import Tracks
from gui.shell.main_window import MainWindow
from gui.solving.runs import Run
from planner import Route

MARGIN = 9  # pixels
MOST_DOTS = 80  # more would hide the route


class SmallMap(QWidget):
    """The run's own version of the scenario, at the time cursor."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self._window = window
        self._run: Run | None = None
        self._tracks = Tracks(window.document.scenario)
        self._layers = (WorkspaceLayer(), ObstacleLayer())
        window.playback.time_changed.connect(lambda: self.update())

    def show_run(self, run: Run | None) -> None:
        """Draw this run, or nothing."""
        self._run = run
        if run:
            self._tracks = self._tracks.following(run.scenario)
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        run, window = self._run, self._window
        if not (run and run.plan) or min(self.width(), self.height()) <= 2 * MARGIN:
            return
        frame = Frame(
            window.document, self._tracks, window.playback.time, window.theme, self._fit()
        )
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for layer in self._layers:
                painter.save()
                layer.paint(painter, frame)
                painter.restore()
            for route in run.plan.routes:
                _draw_route(painter, frame, route, run.colour(window.theme.colours))

    def _fit(self) -> Viewport:
        xmin, ymin, xmax, ymax = self._tracks.scenario.workspace
        width, height = self.width(), self.height()
        scale = min((width - 2 * MARGIN) / (xmax - xmin), (height - 2 * MARGIN) / (ymax - ymin))
        left, top = (xmin + xmax - width / scale) / 2, (ymin + ymax + height / scale) / 2
        return Viewport(left, top, scale, width, height, self.devicePixelRatioF())


def _draw_route(painter: QPainter, frame: Frame, route: Route, colour: str) -> None:
    to_pixels, motion = frame.view.to_pixels, route.motion
    draw_polyline(painter, to_pixels(outline(route, frame.view.scale)[1]), colour, 1.8)
    for visit in route.visits if len(frame.scenario.targets) <= MOST_DOTS else ():
        x, y = to_pixels(motion.at(visit.time)).tolist()
        marks.stamp(painter, frame, x, y, marks.dot, frame.theme.target_colour(visit.target))
    x, y = to_pixels(motion.at(frame.time)).tolist()
    marks.stamp(painter, frame, x, y, marks.compared_agent, colour, heading_at(route, frame.time))
