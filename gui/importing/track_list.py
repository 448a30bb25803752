"""The list in which targets are ticked."""

from collections.abc import Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import (
    QGridLayout,
    QHeaderView,
    QLineEdit,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from gui.kit.qt import Signal
from gui.kit.text import plain_label
from planner.importing import Track

State = Qt.CheckState


class TrackList(QWidget):
    """`chosen` holds the ids of the targets, or None while all tracks are."""

    changed = Signal()
    pointed = Signal(str)  # the id of the current row

    def __init__(self) -> None:
        super().__init__()
        self.chosen: set[str] | None = None
        self.items: dict[str, QTreeWidgetItem] = {}
        self._rows: list[tuple[str, str, int]] = []
        self.search = QLineEdit()
        self.search.setPlaceholderText("Search by id or name")
        self.search.setClearButtonEnabled(True)
        self.tree = QTreeWidget()
        self.tree.setAccessibleName("Targets")
        self.tree.setHeaderLabels(["Id", "Name", "Fixes"])
        self.tree.setRootIsDecorated(False)
        self.tree.setUniformRowHeights(True)
        self.tree.setSortingEnabled(True)
        self.tree.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
        if header := self.tree.header():
            header.setStretchLastSection(False)
            header.setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
            header.resizeSection(0, 112)
            header.resizeSection(2, 52)
        self.all, self.none = QPushButton("All"), QPushButton("None")
        self.count = plain_label(style="muted")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.search, 0, 0)
        for column, (button, verb) in enumerate([(self.all, "Tick"), (self.none, "Untick")], 1):
            button.setAutoDefault(False)
            button.setFixedWidth(52)
            button.setToolTip(f"{verb} every track that the search shows")
            grid.addWidget(button, 0, column)
        grid.addWidget(self.tree, 1, 0, 1, 3)
        grid.addWidget(self.count, 2, 0, 1, 3)
        self.setEnabled(False)
        self.search.textChanged.connect(self._filter)
        self.all.clicked.connect(lambda: self._tick_shown(State.Checked))
        self.none.clicked.connect(lambda: self._tick_shown(State.Unchecked))
        self.tree.itemChanged.connect(self._collect)
        self.tree.currentItemChanged.connect(
            lambda item: self.pointed.emit(item.text(0) if item else "")
        )

    def show_tracks(self, tracks: Sequence[Track]) -> None:
        """List these tracks. Ticks that were made stay."""
        rows = [(track.id, track.name, len(track.points)) for track in tracks]
        if rows == self._rows:
            return
        self._rows, self.items = rows, {}
        if self.chosen and self.chosen.isdisjoint(track.id for track in tracks) and tracks:
            self.chosen = None  # other ids altogether, as when the id column is corrected
            self.changed.emit()
        self.setEnabled(bool(rows))
        self.tree.clear()
        for id, name, fixes in rows:
            item = self.items[id] = QTreeWidgetItem([id, name])
            item.setData(2, Qt.ItemDataRole.DisplayRole, fixes)
            ticked = self.chosen is None or id in self.chosen
            item.setCheckState(0, State.Checked if ticked else State.Unchecked)
        self.tree.setSortingEnabled(False)  # or Qt adds the rows in reverse
        self.tree.addTopLevelItems(self.items.values())
        self.tree.setSortingEnabled(True)
        self._filter()
        self._recount()

    def _filter(self) -> None:
        words = self.search.text().casefold().split()
        for id, item in self.items.items():
            text = f"{id} {item.text(1)}".casefold()
            item.setHidden(not all(word in text for word in words))

    def _tick_shown(self, state: State) -> None:
        self.tree.blockSignals(True)
        for item in self.items.values():
            if not item.isHidden():
                item.setCheckState(0, state)
        self.tree.blockSignals(False)
        self._collect()

    def _collect(self) -> None:
        ticked = {id for id, item in self.items.items() if item.checkState(0) == State.Checked}
        self.chosen = None if len(ticked) == len(self.items) else ticked
        self._recount()
        self.changed.emit()

    def _recount(self) -> None:
        total = len(self.items)
        ticked = total if self.chosen is None else len(self.chosen & self.items.keys())
        rest = "The rest" if ticked < total else "Unticked tracks"
        self.count.setText(f"{ticked} of {total} ticked. {rest} become obstacles." if total else "")
