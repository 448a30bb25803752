"""The toolbar's field for the speed of new paths."""

import pyqtgraph as pg
from PyQt6.QtWidgets import QHBoxLayout, QWidget

from gui.editing.editor import Editor
from gui.kit.numbers import read_speed
from gui.kit.text import plain_label
from planner import InputError


class _Field(pg.SpinBox):  # type: ignore[misc]
    """Takes knots and km/h where the inspector does."""

    def __init__(self, editor: Editor) -> None:
        self._document = editor.document
        super().__init__(
            bounds=(1e-9, 1e9), dec=True, step=0.5, minStep=1e-9, decimals=4, compactHeight=False
        )

    def interpret(self) -> object:
        try:
            return read_speed(self.lineEdit().text(), self._document.scenario)
        except InputError:
            return super().interpret()


class SpeedBox(QWidget):
    """Follows the agents' speed until the user types one."""

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor = editor
        self.field = _Field(editor)
        self.field.setFixedWidth(62)
        self.field.setAccessibleName("Drawing speed")
        self.setToolTip("How fast the targets and obstacles that you draw next will travel")
        row = QHBoxLayout(self)
        row.setContentsMargins(2, 0, 0, 0)
        row.addWidget(plain_label("Speed", "muted"))
        row.addWidget(self.field)
        self._show()
        self.field.valueChanged.connect(self._choose)
        self.field.editingFinished.connect(self._hand_back_keys)
        editor.document.opened.connect(self._reset)
        editor.document.scenario_changed.connect(self._show)

    def _choose(self, speed: float) -> None:
        if speed != self._editor.speed:
            self._editor.chosen_speed = float(speed)

    def _hand_back_keys(self) -> None:
        if self.field.hasFocus():
            self._editor.window.map.setFocus()

    def _reset(self) -> None:
        self._editor.chosen_speed = None

    def _show(self) -> None:
        if self.field.value() != self._editor.speed:
            self.field.setValue(self._editor.speed)
