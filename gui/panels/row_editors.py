"""Editors for lists of rows, and for lists of holes."""

from collections.abc import Callable
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QAbstractItemDelegate, QLineEdit, QToolButton

from gui.kit.choices import Choices
from gui.kit.numbers import Row, Rows
from gui.kit.text import plain_label
from gui.panels.editors import Change, Editor
from gui.panels.table import RowsModel, RowsTable


def small_button(text: str, tip: str, run: Callable[[], object]) -> QToolButton:
    """Make a button that fits beside a heading."""
    button = QToolButton()
    button.setText(text)
    button.setToolTip(tip)
    button.setStyleSheet("QToolButton { padding: 1px 5px; } :enabled { color: palette(link); }")
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    button.clicked.connect(lambda: run())
    return button


class RowsEditor(Editor):
    """A table under its title. `grow` returns the rows with one more after a given row."""

    wide = True

    def __init__(
        self,
        title: str,
        columns: tuple[str, ...],
        grow: Callable[[Rows, int], Rows],
        when_empty: str = "",
    ) -> None:
        super().__init__()
        self._grow = grow
        self.model = RowsModel(columns)
        self.model.offered.connect(self.offered)
        self.table = RowsTable(self.model, self._remove)
        self.table.setAccessibleName(title)
        self.add = small_button("Add", "Add a row after the current one", self._add)
        self.remove = small_button("Remove", "Remove the selected rows, or the last", self._remove)
        self._empty = plain_label(when_empty, "muted")
        self.grid.addWidget(plain_label(title), 0, 0)
        self.grid.addWidget(self.add, 0, 1)
        self.grid.addWidget(self.remove, 0, 2)
        self.grid.addWidget(self.table, 1, 0, 1, 3)
        self.grid.addWidget(self._empty, 2, 0, 1, 3)
        self.grid.setColumnStretch(0, 1)

    def show_value(self, value: Any) -> None:
        self.model.show_rows(value or ())
        self.table.setVisible(bool(value))
        self.remove.setEnabled(bool(value))
        self._empty.setVisible(not value)

    def drop_typing(self) -> None:
        for box in self.table.findChildren(QLineEdit):
            self.table.closeEditor(box, QAbstractItemDelegate.EndEditHint.RevertModelCache)
        self.table.reset()

    def _chosen(self) -> set[int]:
        return {cell.row() for cell in self.table.selectedIndexes()} or {len(self.model.rows) - 1}

    def _add(self) -> None:
        rows, after = self.model.rows, max(self._chosen())
        self.offered.emit(lambda _: self._grow(rows, after))
        if len(self.model.rows) > len(rows):
            self.table.setCurrentIndex(self.model.index(after + 1, 0))
            self.table.setFocus()

    def _remove(self) -> None:
        gone = self._chosen()
        kept = tuple(row for place, row in enumerate(self.model.rows) if place not in gone)
        self.offered.emit(lambda _: kept)


class HolesEditor(Editor):
    """A choice of hole, and the corners of the chosen one."""

    wide = True

    def __init__(
        self, new_hole: Callable[[], tuple[Row, ...]], grow: Callable[[Rows, int], Rows]
    ) -> None:
        super().__init__()
        self._holes: tuple[Rows, ...] = ()
        self._new_hole = new_hole
        self.choice = Choices()
        self.choice.activated.connect(lambda: self.show_value(self._holes))
        self.add = small_button("Add", "Cut a hole where there is most room", self._add)
        self.remove = small_button("Remove", "Fill the chosen hole", self._remove)
        self.corners = RowsEditor("Corners of the hole", ("x", "y"), grow)
        self.corners.offered.connect(self._change_corners)
        for column, widget in enumerate([plain_label("Holes"), self.choice, self.add, self.remove]):
            self.grid.addWidget(widget, 0, column)
        self.grid.addWidget(self.corners, 1, 0, 1, 4)
        self.grid.setColumnStretch(1, 1)

    def show_value(self, value: Any) -> None:
        self._holes = value
        if self.choice.count() != len(value):
            self.choice.clear()
            self.choice.addItems([f"{place + 1} of {len(value)}" for place in range(len(value))])
            self.choice.setCurrentIndex(len(value) - 1)
        self.choice.setVisible(bool(value))
        self.corners.setVisible(bool(value))
        self.remove.setEnabled(bool(value))
        self.corners.show_value(value[self.choice.currentIndex()] if value else ())

    def drop_typing(self) -> None:
        self.corners.drop_typing()

    def _add(self) -> None:
        self.offered.emit(lambda holes: (*holes, self._new_hole()))

    def _remove(self) -> None:
        place = self.choice.currentIndex()
        self.offered.emit(lambda holes: holes[:place] + holes[place + 1 :])

    def _change_corners(self, change: Change) -> None:
        place = self.choice.currentIndex()
        self.offered.emit(lambda holes: (*holes[:place], change(holes[place]), *holes[place + 1 :]))
