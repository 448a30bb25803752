"""The toolbar's field for the speed of new paths."""

from PyQt6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from gui.editing.editor import Editor
from gui.kit.numbers import read_speed, short_text
from gui.kit.text import plain_label
from planner import InputError

AUTO = "Auto"
SLOWEST, FASTEST = 1e-9, 1e9


class SpeedBox(QWidget):
    """Empty until the user types a speed. It takes knots and km/h where the inspector does."""

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor = editor
        self.field = QLineEdit()
        self.field.setPlaceholderText(AUTO)
        self.field.setFixedWidth(62)
        self.field.setAccessibleName("Drawing speed")
        self.setToolTip(
            "How fast the targets and obstacles that you draw next will travel.\n"
            "Leave it empty, and they keep moving until the horizon."
        )
        row = QHBoxLayout(self)
        row.setContentsMargins(2, 0, 0, 0)
        row.addWidget(plain_label("Speed", "muted"))
        row.addWidget(self.field)
        self.field.editingFinished.connect(self._enter)
        editor.document.opened.connect(lambda: self._choose(None))

    def _enter(self) -> None:
        try:
            self._choose(self._typed())
        except InputError as error:
            self._choose(self._editor.chosen_speed)
            self._editor.window.status.showMessage(f"The speed is not changed. {error}.", 5000)
        if self.field.hasFocus():
            self._editor.window.map.setFocus()

    def _typed(self) -> float | None:
        text = self.field.text().strip()
        if text.title() in ("", AUTO):
            return None
        speed = read_speed(text, self._editor.document.scenario)
        if not SLOWEST <= speed <= FASTEST:
            raise InputError(f"Type one above 0 and up to {FASTEST:g}")
        return speed

    def _choose(self, speed: float | None) -> None:
        self._editor.chosen_speed = speed
        self.field.setText(short_text(speed) if speed else "")
