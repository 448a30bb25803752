"""The padlock and the eye at the end of each row of the object list."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from PyQt6.QtCore import QEvent, QModelIndex, QRect, Qt
from PyQt6.QtGui import QMouseEvent
from PyQt6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QToolTip

from gui.document.keys import PartKey
from gui.panels.object_model import ObjectModel
from gui.shell.main_window import MainWindow

WIDTH, ICON = 20, 15  # pixels
State = QStyle.StateFlag


class Toggle(NamedTuple):
    """One switch of one row."""

    box: QRect
    on: bool
    icon: str
    tip: str
    switch: Callable[[Iterable[PartKey], bool], None]


class ObjectToggles(QStyledItemDelegate):
    """A toggle that is off shows only under the mouse, or on a selected row."""

    def __init__(self, window: MainWindow, view: QListView, model: ObjectModel) -> None:
        super().__init__(view)
        self._document, self._theme = window.document, window.theme
        self._view, self._model = view, model

    def paint(self, painter: Any, option: QStyleOptionViewItem, index: QModelIndex) -> None:
        selected = bool(option.state & State.State_Selected)
        offered = selected or bool(option.state & State.State_MouseOver)
        toggles = [each for each in self._toggles(option.rect, index) if each.on or offered]
        row = QStyleOptionViewItem(option)
        self.initStyleOption(row, index)
        style = self._view.style()
        assert style is not None
        if toggles:
            text = style.subElementRect(QStyle.SubElement.SE_ItemViewItemText, row, self._view)
            room = toggles[0].box.left() - text.left() - 4
            row.text = row.fontMetrics.elidedText(row.text, row.textElideMode, room)
        style.drawControl(QStyle.ControlElement.CE_ItemViewItem, row, painter, self._view)
        colours = self._theme.colours
        for toggle in toggles:
            box = QRect(0, 0, ICON, ICON)
            box.moveCenter(toggle.box.center())
            painter.setOpacity(1 if toggle.on else 0.6)
            ink = colours.on_accent if selected else colours.text
            self._theme.icon(toggle.icon, ink).paint(painter, box)
        painter.setOpacity(1)

    def editorEvent(
        self, event: QEvent | None, model: Any, option: QStyleOptionViewItem, index: QModelIndex
    ) -> bool:
        if not isinstance(event, QMouseEvent) or event.button() == Qt.MouseButton.RightButton:
            return False
        key = self._model.rows[index.row()]
        presses = (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick)
        for toggle in self._toggles(option.rect, index):
            if toggle.box.contains(event.position().toPoint()) and isinstance(key, PartKey):
                if event.type() in presses:
                    chosen = self._document.selection
                    toggle.switch(chosen if key in chosen else [key], not toggle.on)
                return True
        return False

    def helpEvent(
        self, event: Any, view: Any, option: QStyleOptionViewItem, index: QModelIndex
    ) -> bool:
        for toggle in self._toggles(option.rect, index):
            if toggle.box.contains(event.pos()):
                QToolTip.showText(event.globalPos(), toggle.tip, view)
                return True
        return super().helpEvent(event, view, option, index)

    def _toggles(self, row: QRect, index: QModelIndex) -> list[Toggle]:
        document = self._document
        if not index.isValid() or not isinstance(key := self._model.rows[index.row()], PartKey):
            return []
        locked, hidden = key in document.locked, key in document.hidden
        last = QRect(row.right() - WIDTH, row.top(), WIDTH, row.height())
        return [
            Toggle(
                last.translated(-WIDTH, 0),
                locked,
                "mdi6.lock" if locked else "mdi6.lock-open-variant-outline",
                "Unlock" if locked else "Lock against changes",
                document.set_locked,
            ),
            Toggle(
                last,
                hidden,
                "mdi6.eye-off" if hidden else "mdi6.eye-outline",
                f"{'Show' if hidden else 'Hide'}. Hidden objects still count for the plan",
                document.set_hidden,
            ),
        ]
