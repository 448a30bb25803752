"""A table of numbers: a path, windows or corners."""

from collections.abc import Callable
from typing import Any

from PyQt6.QtCore import QAbstractTableModel, QEvent, QModelIndex, Qt
from PyQt6.QtGui import QKeyEvent, QKeySequence
from PyQt6.QtWidgets import QApplication, QHeaderView, QTableView

from gui.document.timing import shifted_from
from gui.kit.numbers import Rows, full_text, read_number, read_rows, short_text
from gui.kit.qt import Signal

PATH_TIME = "t"  # the heading of a column whose later rows follow a typed value
ROW_HEIGHT = 22
MOST_ROWS_SHOWN = 8
Role = Qt.ItemDataRole
Keys = QKeySequence.StandardKey


class RowsModel(QAbstractTableModel):
    """Shows rows, and offers a change for each cell that is typed in."""

    offered = Signal(object)

    def __init__(self, columns: tuple[str, ...]) -> None:
        super().__init__()
        self.columns = columns
        self.rows: Rows = ()

    def show_rows(self, rows: Rows) -> None:
        """Take new rows, keeping the current cell where that can be done."""
        if len(rows) != len(self.rows):
            self.beginResetModel()
            self.rows = rows
            self.endResetModel()
        elif rows != self.rows:
            self.rows = rows
            self.dataChanged.emit(
                self.index(0, 0), self.index(len(rows) - 1, len(self.columns) - 1)
            )

    def rowCount(self, parent: QModelIndex | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: QModelIndex | None = None) -> int:
        return len(self.columns)

    def flags(self, index: QModelIndex) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def headerData(self, place: int, side: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        return self.columns[place] if side == Qt.Orientation.Horizontal else str(place + 1)

    def data(self, index: QModelIndex, role: int = Role.DisplayRole) -> Any:
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Role.DisplayRole:
            return short_text(self.rows[index.row()][index.column()])
        if role in (Role.EditRole, Role.ToolTipRole):
            return full_text(self.rows[index.row()][index.column()])
        return None

    def setData(self, index: QModelIndex, text: Any, role: int = Role.EditRole) -> bool:
        place, column = index.row(), index.column()

        def change(_: object) -> Rows:
            if self.columns[column] == PATH_TIME:
                return shifted_from(self.rows, place, read_number(text))
            row = self.rows[place]
            row = (*row[:column], read_number(text), *row[column + 1 :])
            return (*self.rows[:place], row, *self.rows[place + 1 :])

        self.offered.emit(change)
        return True


class RowsTable(QTableView):
    """Keeps the keys that mean something in a table from the window's shortcuts."""

    def __init__(self, rows: RowsModel, remove: Callable[[], None]) -> None:
        super().__init__()
        self._rows, self._remove = rows, remove
        self.setModel(rows)
        self.setCornerButtonEnabled(False)
        self.setWordWrap(False)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        typing = "; a time shifts the later rows" if PATH_TIME in rows.columns else ""
        self.setToolTip(
            f"Type over a number{typing}. Ctrl+C copies the table, and Ctrl+V replaces it."
        )
        across, down = self.horizontalHeader(), self.verticalHeader()
        assert across is not None
        assert down is not None
        across.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        across.setFixedHeight(ROW_HEIGHT)
        down.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        down.setMinimumSectionSize(ROW_HEIGHT)
        down.setDefaultSectionSize(ROW_HEIGHT)
        down.setMinimumWidth(24)
        down.setDefaultAlignment(Qt.AlignmentFlag.AlignCenter)
        for header in (across, down):
            header.setHighlightSections(False)
        rows.modelReset.connect(self._fit)

    def event(self, event: QEvent | None) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            ours = (Keys.Copy, Keys.Paste, Keys.Cut, Keys.Delete, Keys.SelectAll)
            if any(map(event.matches, ours)) or event.text() in set("0123456789.,+-\b"):
                event.accept()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        clipboard = QApplication.clipboard()
        if event is None or clipboard is None:
            return
        if event.matches(Keys.Delete):
            self._remove()
        elif event.matches(Keys.Copy):
            clipboard.setText("\n".join("\t".join(map(full_text, row)) for row in self._rows.rows))
        elif event.matches(Keys.Paste):
            self._rows.offered.emit(lambda _: read_rows(clipboard.text(), self._rows.columns))
        else:
            super().keyPressEvent(event)

    def _fit(self) -> None:
        shown = min(len(self._rows.rows), MOST_ROWS_SHOWN)
        self.setFixedHeight((shown + 1) * ROW_HEIGHT + 2 * self.frameWidth())
