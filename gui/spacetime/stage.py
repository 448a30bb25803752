"""The space-time views, which take the map's place."""

from typing import Literal

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QVBoxLayout, QWidget

from gui.kit.text import plain_label
from gui.spacetime import opengl
from gui.spacetime.box import X, Y
from gui.spacetime.key import Key
from gui.spacetime.side_view import SideView
from gui.spacetime.source import SceneSource
from gui.spacetime.volume_view import VolumeView

Mode = Literal["map", "3d", "xt", "yt"]
NO_OPENGL = "3D needs OpenGL 2.1, which is not available here. These side views stand in for it."


class Stage(QWidget):
    """Makes each view when it is first wanted, so that starting never touches OpenGL."""

    def __init__(self, source: SceneSource) -> None:
        super().__init__()
        self.source = source
        self.shown: list[VolumeView | SideView] = []
        self.note = plain_label(NO_OPENGL, "muted")
        self.note.setWordWrap(True)
        self.note.setMargin(4)
        self._views: dict[Mode, VolumeView | SideView] = {}
        self._key = Key(source.document, source.theme)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)
        self._column.addWidget(self.note)
        self._column.addWidget(self._key)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.hide()

    def set_mode(self, mode: Mode) -> None:
        """Show one view, or both side views in place of a 3D view that cannot be had."""
        stand_in = mode == "3d" and opengl.find_renderer() is None
        modes: list[Mode] = ["xt", "yt"] if stand_in else [] if mode == "map" else [mode]
        for view in self.shown:
            view.hide()
        self.shown = [self._view(each) for each in modes]
        for view in self.shown:
            self._column.removeWidget(view)
            self._column.insertWidget(self._column.indexOf(self._key), view, 1)
            view.show()
        self.note.setVisible(stand_in)
        self.setVisible(bool(modes))

    def fit(self) -> None:
        """Show the whole scene."""
        for view in self.shown:
            view.fit()

    def zoom(self, factor: float) -> None:
        """Magnify about the centre."""
        for view in self.shown:
            view.zoom(factor)

    def _view(self, mode: Mode) -> VolumeView | SideView:
        if mode not in self._views:
            if mode == "3d" and (renderer := opengl.find_renderer()):
                self._views[mode] = VolumeView(self.source, renderer)
            else:
                self._views[mode] = SideView(self.source, X if mode == "xt" else Y)
        return self._views[mode]
