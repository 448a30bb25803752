"""Widgets that show one value and offer a new one. They know nothing of scenarios."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PyQt6.QtCore import QEvent, Qt
from PyQt6.QtGui import QKeyEvent
from PyQt6.QtWidgets import QGridLayout, QLineEdit, QWidget

from gui.kit.choices import Choices
from gui.kit.numbers import read_number, short_text
from gui.kit.qt import Signal
from gui.kit.text import plain_label

MIXED = object()  # shown when the selected parts differ
OFF = ("", "off", "none")  # what can be typed to switch a number off

Change = Callable[[Any], Any]


class Editor(QWidget):
    """Offers a function from the old value to the new, so that what was not typed is kept exactly.

    The function may raise ValueError.
    """

    offered = Signal(object)
    wide = False  # whether it needs the panel's whole width

    def __init__(self) -> None:
        super().__init__()
        self.grid = QGridLayout(self)
        self.grid.setContentsMargins(0, 0, 0, 0)
        self.grid.setSpacing(4)

    def show_value(self, value: Any) -> None:
        """Show `value`, or MIXED, without disturbing what is being typed."""
        raise NotImplementedError

    def drop_typing(self) -> None:
        """Forget an unfinished entry: it was meant for something else."""
        for box in self.findChildren(Box):
            box.revert()


class Box(QLineEdit):
    """A line that is entered with Enter or by leaving it, and given up with Esc."""

    entered = Signal(str)

    def __init__(self, hint: str = "") -> None:
        super().__init__()
        self._hint, self._shown = hint, ""
        self.setMinimumWidth(40)
        self.editingFinished.connect(self._finish)

    def show_text(self, text: str | None) -> None:
        """Show `text`, or with None that the values differ."""
        self.setPlaceholderText("mixed" if text is None else self._hint)
        self._shown = text or ""
        if not self.isModified() and self.text() != self._shown:
            self.revert()

    def revert(self) -> None:
        """Show the value in force again."""
        self.setText(self._shown)
        self.setCursorPosition(0)

    def event(self, event: QEvent | None) -> bool:
        if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape and self.isModified():
            if event.type() == QEvent.Type.KeyPress:
                self.revert()
            event.accept()
            return True
        is_shortcut = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride
        if is_shortcut and isinstance(event, QKeyEvent):
            control = event.modifiers() & Qt.KeyboardModifier.ControlModifier
            if control and event.key() in (Qt.Key.Key_Z, Qt.Key.Key_Y) and not self.isModified():
                return False  # nothing is typed, so undo is the document's
            if event.key() == Qt.Key.Key_F5 or (control and event.key() == Qt.Key.Key_S):
                self._finish()  # solve or save what the user sees
        return super().event(event)

    def _finish(self) -> None:
        if self.isModified():
            text = self.text()
            self.revert()
            self.entered.emit(text)


class TextEditor(Editor):
    """Any text."""

    def __init__(self, hint: str = "") -> None:
        super().__init__()
        self.box = Box(hint)
        self.box.entered.connect(lambda text: self.offered.emit(lambda _: text.strip()))
        self.grid.addWidget(self.box)

    def show_value(self, value: Any) -> None:
        self.box.show_text(None if value is MIXED else value or "")


class NumberEditor(Editor):
    """One number, which `read` makes of the text."""

    def __init__(self, read: Callable[[str], float] = read_number) -> None:
        super().__init__()
        self.box = Box()
        self.box.entered.connect(lambda text: self.offered.emit(lambda _: read(text)))
        self.grid.addWidget(self.box)

    def show_value(self, value: Any) -> None:
        self.box.show_text(None if value is MIXED else short_text(value))


class OptionalEditor(Editor):
    """A number that can be off. The line is then empty, and `hint` says what that means."""

    def __init__(
        self, hint: str, read: Callable[[str], float] = read_number, off: float | None = None
    ) -> None:
        super().__init__()
        self._hint, self._read, self._off = hint, read, off
        self.box = Box(hint)
        self.box.entered.connect(self._offer)
        self.grid.addWidget(self.box)

    def show_value(self, value: Any) -> None:
        is_off = value == self._off
        self.box.show_text(None if value is MIXED else "" if is_off else short_text(value))

    def _offer(self, text: str) -> None:
        is_off = text.strip().lower() in (*OFF, self._hint)
        self.offered.emit(lambda _: self._off if is_off else self._read(text))


class PairEditor(Editor):
    """Two named numbers, such as x and y."""

    def __init__(self, *names: str) -> None:
        super().__init__()
        self.boxes = [Box(), Box()]
        for place, (name, box) in enumerate(zip(names, self.boxes, strict=True)):
            box.setAccessibleName(name)
            box.entered.connect(partial(self._offer, place))
            if name:
                self.grid.addWidget(plain_label(name, "muted"), 0, 2 * place)
            self.grid.addWidget(box, 0, 2 * place + 1)

    def show_value(self, value: Any) -> None:
        for place, box in enumerate(self.boxes):
            box.show_text(None if value is MIXED else short_text(value[place]))

    def _offer(self, place: int, text: str) -> None:
        self.offered.emit(lambda old: (*old[:place], read_number(text), *old[place + 1 :]))


class Remark(Editor):
    """A line to read, about the fields above it."""

    wide = True

    def __init__(self) -> None:
        super().__init__()
        self.label = plain_label(style="muted")
        self.label.setWordWrap(True)
        self.grid.addWidget(self.label)

    def show_value(self, value: Any) -> None:
        self.label.setText(value)


class ChoiceEditor(Editor):
    """One of a few values, each with a caption. Any other value reads as `other`."""

    def __init__(self, choices: Sequence[tuple[Any, str]], other: str = "") -> None:
        super().__init__()
        self._values, self._other = [value for value, _ in choices], other
        self.box = Choices()
        self.box.setPlaceholderText("mixed")
        self.box.addItems([caption for _, caption in choices])
        self.box.activated.connect(lambda place: self.offered.emit(lambda _: self._values[place]))
        self.grid.addWidget(self.box)

    def show_value(self, value: Any) -> None:
        self.box.setPlaceholderText("mixed" if value is MIXED else self._other)
        self.box.setCurrentIndex(self._values.index(value) if value in self._values else -1)
        self.box.update()  # a new placeholder alone does not repaint it
