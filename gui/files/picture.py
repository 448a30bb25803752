"""The whole scene with a caption, as a PNG, an SVG or a GIF."""

import math
import re
from collections.abc import Callable, Iterator
from io import BytesIO

import numpy as np
from PIL import Image
from PyQt6.QtCore import QBuffer, QRect, QSize
from PyQt6.QtGui import QColor, QImage, QPainter
from PyQt6.QtSvg import QSvgGenerator

from gui.canvas.layer import Frame, Viewport
from gui.canvas.layers.legend import LegendLayer
from gui.canvas.layers.paths import PathLayer
from gui.document.document import Document
from gui.document.tracks import Tracks
from gui.files.caption import CAPTION_HEIGHT, paint_caption
from gui.shell.main_window import MainWindow
from planner import Scenario

LARGEST_SCENE = (800, 640)  # in pixels, like the next three
SMALLEST_VIEW = (800, 360)  # the legend hides in much less
MARGIN = 28
LEGEND_ROOM = 180
PNG_SHARPNESS = 2
GIF_FRAMES = 150
GIF_FRAME_MILLISECONDS = 60
GIF_REST_MILLISECONDS = 1500
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")

# Hears the share that is done, and may raise to end the work.
Report = Callable[[float], None]


class Picture:
    """What the window shows now. A solve that ends during an export does not change it."""

    def __init__(self, window: MainWindow) -> None:
        shown = window.document
        self._document = Document(shown.scenario)
        self._document.set_path(shown.path)
        self._document.show_plan(shown.plan, shown.plan_scenario)
        self._tracks = Tracks(shown.scenario)
        self._map, self._theme = window.map, window.theme
        self._time, self._finish = window.playback.time, window.playback.finish
        self._view = _fitted_view(shown.scenario, window.map.layer(LegendLayer).visible)
        self._size = QSize(int(self._view.width), int(self._view.height) + CAPTION_HEIGHT)

    def encode(self, extension: str, report: Report = lambda _: None) -> bytes:
        """Return the content of a file with this extension."""
        encoders = {".png": self._png, ".svg": self._svg, ".gif": lambda: self._gif(report)}
        return encoders[extension]()

    def _png(self) -> bytes:
        content, image = BytesIO(), self._blank(PNG_SHARPNESS)
        with QPainter(image) as painter:
            self._paint_still(painter)
        _for_pillow(image).save(content, "PNG")
        return content.getvalue()

    def _svg(self) -> bytes:
        content, generator = QBuffer(), QSvgGenerator()
        generator.setOutputDevice(content)
        generator.setSize(self._size)
        generator.setViewBox(QRect(0, 0, self._size.width(), self._size.height()))
        generator.setResolution(self._map.logicalDpiY())  # or text is not the size it was measured
        generator.setTitle(self._document.title)
        generator.setDescription("Drawn by Chronotour")
        with QPainter(generator) as painter:
            self._paint_still(painter)
        return _NOT_IN_XML.sub("\ufffd", content.data().data().decode(errors="replace")).encode()

    def _gif(self, report: Report) -> bytes:
        frames = self._gif_frames(report)
        durations = [GIF_FRAME_MILLISECONDS] * (GIF_FRAMES - 1) + [GIF_REST_MILLISECONDS]
        content = BytesIO()
        next(frames).save(
            content,
            "GIF",
            save_all=True,
            append_images=frames,
            duration=durations,
            loop=0,
            optimize=True,
        )
        return content.getvalue()

    def _gif_frames(self, report: Report) -> Iterator[Image.Image]:
        # The paths and all below them hold still, and are most of the work in a large scene.
        still = self._blank()
        with QPainter(still) as painter:
            self._paint_layers(painter, 0.0, -math.inf, PathLayer.z)

        def frame_at(time: float) -> Image.Image:
            image = still.copy()
            with QPainter(image) as painter:
                self._paint_layers(painter, time, PathLayer.z, math.inf)
                paint_caption(painter, self._frame(time))
            return _for_pillow(image)

        # One palette for all frames keeps still things from flickering, and the file small.
        # The 256th colour stays free, to mark the pixels that a frame leaves as they were.
        samples = [np.asarray(frame_at(share * self._finish)) for share in (0, 0.5, 1)]
        palette = Image.fromarray(np.vstack(samples)).quantize(255, Image.Quantize.FASTOCTREE)
        for index, time in enumerate(np.linspace(0, self._finish, GIF_FRAMES).tolist()):
            report(index / GIF_FRAMES)
            yield frame_at(time).quantize(palette=palette, dither=Image.Dither.NONE)

    def _blank(self, sharpness: int = 1) -> QImage:
        image = QImage(self._size * sharpness, QImage.Format.Format_RGBX8888)
        image.setDevicePixelRatio(sharpness)
        image.fill(QColor(self._theme.colours.outside))
        return image

    def _frame(self, time: float) -> Frame:
        return Frame(self._document, self._tracks, time, self._theme, self._view, on_screen=False)

    def _paint_still(self, painter: QPainter) -> None:
        frame = self._frame(self._time)
        self._map.paint_frame(painter, frame)
        paint_caption(painter, frame)

    def _paint_layers(self, painter: QPainter, time: float, above: float, up_to: float) -> None:
        frame = self._frame(time)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for layer in self._map.layers:
            if layer.visible and above < layer.z <= up_to:
                painter.save()
                layer.paint(painter, frame)
                painter.restore()


def _for_pillow(image: QImage) -> Image.Image:
    bits = image.constBits()
    assert bits is not None
    pixels = bits.asstring(image.sizeInBytes())
    return Image.frombytes("RGB", (image.width(), image.height()), pixels, "raw", "RGBX")


def _fitted_view(scenario: Scenario, with_legend: bool) -> Viewport:
    """Fit the workspace, with room beside it so that the legend covers none of it."""
    xmin, ymin, xmax, ymax = scenario.workspace
    scale = min(LARGEST_SCENE[0] / (xmax - xmin), LARGEST_SCENE[1] / (ymax - ymin))
    beside = LEGEND_ROOM if with_legend else 0
    width = max(round((xmax - xmin) * scale) + 2 * MARGIN + beside, SMALLEST_VIEW[0])
    height = max(round((ymax - ymin) * scale) + 2 * MARGIN, SMALLEST_VIEW[1])
    left = (xmin + xmax - (width - beside) / scale) / 2
    return Viewport(left, (ymin + ymax + height / scale) / 2, scale, width, height)
