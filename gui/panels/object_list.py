"""The panel that lists everything in the scenario."""

from itertools import groupby

from PyQt6.QtCore import QItemSelection, QItemSelectionModel, QPoint, QSize, Qt
from PyQt6.QtWidgets import QFrame, QLineEdit, QListView, QVBoxLayout, QWidget

from gui.document.keys import PartKey
from gui.kit.text import plain_label
from gui.panels.object_model import ObjectModel
from gui.panels.object_toggles import ObjectToggles
from gui.shell.main_window import MainWindow

Select = QItemSelectionModel.SelectionFlag


class ObjectList(QWidget):
    """Its selection is the document's. The scenario's row stands for nothing selected."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self._document, self._theme = window.document, window.theme
        self._commands = window.commands
        self._syncing = False
        self.model = ObjectModel(window)
        self.search = QLineEdit()
        self.search.setPlaceholderText("Find by id")
        self.search.setClearButtonEnabled(True)
        self.view = QListView()
        self.view.setAccessibleName("Objects")
        self.view.setStatusTip("Ctrl or Shift selects several. Double-click or F2 renames.")
        self.view.setModel(self.model)
        self.view.setItemDelegate(ObjectToggles(window, self.view, self.model))
        self.view.setMouseTracking(True)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.setUniformItemSizes(True)
        self.view.setStyleSheet("QListView::item { height: 21px; padding-left: 4px; }")
        self.view.setFrameShape(QFrame.Shape.NoFrame)
        self.view.setSelectionMode(QListView.SelectionMode.ExtendedSelection)
        self.view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.view.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self._selection = QItemSelectionModel(self.model)
        self.view.setSelectionModel(self._selection)
        self.reason = plain_label()
        self.reason.setWordWrap(True)
        self.reason.setMinimumWidth(1)
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 4, 4, 4)
        column.setSpacing(4)
        for widget in (self.search, self.view, self.reason):
            column.addWidget(widget)

        self._selection.selectionChanged.connect(self._select_in_document)
        self.view.customContextMenuRequested.connect(self._open_menu)
        self.search.textChanged.connect(self._update_rows)
        self.model.refused.connect(self._give_reason)
        self._document.opened.connect(self.search.clear)
        self._document.opened.connect(self.view.update)
        self._document.scenario_changed.connect(self._update_rows)
        self._document.selection_changed.connect(self._follow_selection)
        self._theme.changed.connect(self.view.update)
        self._update_rows()

    def sizeHint(self) -> QSize:
        return QSize(170, 380)

    def _open_menu(self, position: QPoint) -> None:
        index, viewport = self.view.indexAt(position), self.view.viewport()
        assert viewport is not None
        row = self.model.rows[index.row()] if index.isValid() else ""
        if isinstance(row, PartKey) and row not in self._document.selection:
            self._document.select([row])
        name = "list part" if isinstance(row, PartKey) else "list"
        self._commands.pop_up(name, viewport.mapToGlobal(position))

    def _give_reason(self, reason: str) -> None:
        self.reason.setText(reason)
        self.reason.setStyleSheet(f"background: {self._theme.colours.notice}; padding: 5px;")
        self.reason.show()

    def _update_rows(self) -> None:
        if self.model.update_rows(self.search.text().strip()):
            self._follow_selection()

    def _select_in_document(self) -> None:
        if self._syncing:
            return
        ranges = self._selection.selection()
        spans = (ranges[place] for place in range(len(ranges)))
        rows = (row for span in spans for row in self.model.rows[span.top() : span.bottom() + 1])
        self._syncing = True
        try:
            self._document.select(row for row in rows if isinstance(row, PartKey))
        finally:
            self._syncing = False

    def _follow_selection(self) -> None:
        self.reason.hide()
        if self._syncing:
            return
        keys, known = self._document.selection, self.model.places
        places = sorted(known[key] for key in keys if key in known) if keys else [0]
        selection = QItemSelection()
        # Qt is slow with many ranges, so neighbouring rows share one.
        for _, pairs in groupby(enumerate(places), key=lambda pair: pair[1] - pair[0]):
            run = [place for _, place in pairs]
            selection.select(self.model.index(run[0]), self.model.index(run[-1]))
        self._syncing = True
        self._selection.clearSelection()
        self._selection.select(selection, Select.Select)
        if keys and places and self._selection.currentIndex().row() not in places:
            self._selection.setCurrentIndex(self.model.index(places[0]), Select.NoUpdate)
            self.view.scrollTo(self.model.index(places[0]))
        self._syncing = False
