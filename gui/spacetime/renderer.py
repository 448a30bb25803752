"""Draws a scene with pyqtgraph.opengl, into an image.

An OpenGL widget would send the whole window through OpenGL, which slows the map where there is
no graphics card. An image can also be kept, so playback redraws only the time cursor.
"""

from collections import defaultdict
from typing import Any

import numpy as np
from OpenGL import GL
from PyQt6.QtCore import QSize
from PyQt6.QtGui import QColor, QImage, QMatrix4x4, QOffscreenSurface, QOpenGLContext
from PyQt6.QtOpenGL import QOpenGLFramebufferObject, QOpenGLFramebufferObjectFormat
from pyqtgraph.opengl import GLLinePlotItem, GLMeshItem
from pyqtgraph.opengl.GLGraphicsItem import GLOptions
from pyqtgraph.opengl.GLViewWidget import GLViewMixin

from gui.document.tracks import Floats
from gui.kit.qt import QtObject
from gui.spacetime.camera import Projection
from gui.spacetime.clipping import segments
from gui.spacetime.scene import Scene

DEPTH = 50.0  # box units in front and behind; things may stray far outside the workspace
LIGHT = np.array([0.35, 0.85, -0.4])
SOLID = {**GLOptions["translucent"], "glDepthMask": (True,), "glDepthFunc": (GL.GL_LEQUAL,)}
# Glass tints the lines behind it, and hides nothing.
GLASS = {**SOLID, "glDepthMask": (False,)}


class Renderer(GLViewMixin, QtObject):  # type: ignore[misc]
    """A pyqtgraph view with no widget. It has one item for the prisms and one for each width."""

    def __init__(self, context: QOpenGLContext, surface: QOffscreenSurface) -> None:
        super().__init__(context)
        self._context, self._surface = context, surface
        self._buffer: QOpenGLFramebufferObject | None = None
        self._loaded: object = None
        self._matrix = QMatrix4x4()
        self.setBackgroundColor(0, 0, 0, 0)
        self._lines: dict[float, GLLinePlotItem] = {}
        self._faces = GLMeshItem(glOptions=GLASS, smooth=False, computeNormals=False)
        self._edges = GLLinePlotItem(glOptions=GLASS, mode="lines")
        for depth, item in enumerate([self._faces, self._edges], 100):
            item.setDepthValue(depth)
            self.addItem(item)
        GLLinePlotItem.getShaderProgram()  # a broken driver fails here, and not while painting

    def render(self, scene: Scene, projection: Projection, ratio: float, quick: bool) -> QImage:
        """Return the scene on a transparent ground. A `quick` one has jagged edges."""
        self._context.makeCurrent(self._surface)
        if (loaded := (scene, projection.low, projection.high, ratio)) != self._loaded:
            self._loaded = loaded
            self._load_strokes(scene, projection, ratio)
            self._load_solids(scene, projection, ratio)
        size = QSize(round(projection.width * ratio), round(projection.height * ratio))
        buffer = self._bind(size, 0 if quick else 4)
        self._matrix = _clip_matrix(projection)
        area = (0, 0, size.width(), size.height())
        GL.glViewport(*area)
        GL.glDepthMask(True)  # or the last picture's depths would stay
        self.paint(region=area, viewport=area)
        image = buffer.toImage()
        image.setDevicePixelRatio(ratio)
        return image

    def projectionMatrix(self, *_: Any) -> QMatrix4x4:
        return self._matrix

    def viewMatrix(self) -> QMatrix4x4:
        return QMatrix4x4()

    def isValid(self) -> bool:
        return True

    def update(self) -> None:
        """Ignore the items' calls for a repaint: pictures are made on demand."""

    def _bind(self, size: QSize, samples: int) -> QOpenGLFramebufferObject:
        if self._buffer is None or (size, samples) != self._buffer_style:
            style = QOpenGLFramebufferObjectFormat()
            style.setAttachment(QOpenGLFramebufferObject.Attachment.Depth)
            style.setSamples(samples)
            self._buffer = QOpenGLFramebufferObject(size, style)
            self._buffer_style: tuple[QSize, int] = (size, samples)
        self._buffer.bind()
        return self._buffer

    def _load_strokes(self, scene: Scene, projection: Projection, ratio: float) -> None:
        by_width = defaultdict(list)
        for stroke in scene.strokes:
            by_width[stroke.width].append((segments(stroke.points), stroke.colour))
        for width in by_width.keys() - self._lines.keys():
            # Hairlines hide nothing, or the pale ones would cut gaps in the rest.
            item = GLLinePlotItem(glOptions=SOLID if width > 1 else GLASS, mode="lines")
            item.setDepthValue(width)
            self._lines[width] = item
            self.addItem(item)
        for width, item in self._lines.items():
            _load_lines(item, by_width[width], projection, width * ratio)

    def _load_solids(self, scene: Scene, projection: Projection, ratio: float) -> None:
        solids = scene.solids
        _load_lines(self._edges, [(s.prism.outline, s.edge) for s in solids], projection, ratio)
        self._faces.setVisible(bool(solids))
        if solids:
            faces = [(part, s.fill) for s in solids for part in (s.prism.walls, s.prism.caps)]
            triangles, colours = _merged(faces, projection)
            colours[..., :3] *= _brightness(triangles)[:, None, None]
            self._faces.setMeshData(vertexes=triangles, vertexColors=colours.clip(0, 1))


def _load_lines(
    item: GLLinePlotItem, parts: list[tuple[Floats, QColor]], projection: Projection, width: float
) -> None:
    item.setVisible(any(len(points) for points, _ in parts))
    if item.visible():
        points, colours = _merged(parts, projection)
        item.setData(pos=points.reshape(-1, 3), color=colours.reshape(-1, 4), width=width)


def _merged(parts: list[tuple[Floats, QColor]], projection: Projection) -> tuple[Floats, Floats]:
    """Join segments or triangles into one array, with a colour for each of their points."""
    points = projection.to_box(np.concatenate([each for each, _ in parts]))
    counts = [len(each) * points.shape[1] for each, _ in parts]
    colours = np.repeat(np.array([colour.getRgbF() for _, colour in parts]), counts, axis=0)
    return points, colours.reshape(*points.shape[:2], 4)


def _brightness(triangles: Floats) -> Floats:
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    lengths = np.linalg.norm(normals, axis=1).clip(1e-30)
    return np.asarray(0.65 + 0.65 * np.abs(normals @ LIGHT) / lengths)


def _clip_matrix(projection: Projection) -> QMatrix4x4:
    width, height, (x, y) = projection.width, projection.height, projection.centre
    stretch = [2 * projection.scale / width, 2 * projection.scale / height, -1 / DEPTH]
    matrix = np.eye(4)
    matrix[:3, :3] = projection.turn * np.array(stretch)[:, None]
    matrix[:2, 3] = 2 * x / width - 1, 1 - 2 * y / height
    return QMatrix4x4(matrix.ravel().tolist())
