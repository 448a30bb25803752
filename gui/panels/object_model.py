"""The rows of the object list: the scenario, then each kind of part under a heading."""

from functools import lru_cache
from typing import Any

from PyQt6.QtCore import QAbstractListModel, QModelIndex, QRectF, Qt
from PyQt6.QtGui import QColor, QFont, QIcon, QPainter

from gui.canvas.layer import make_pixmap
from gui.document.keys import KINDS, PartKey
from gui.kit.qt import Signal
from gui.panels.changes import rename
from gui.shell.main_window import MainWindow
from planner import InputError

Role = Qt.ItemDataRole


class ObjectModel(QAbstractListModel):
    """A flat list, which stays quick with thousands of rows. A row is a part's key or a caption."""

    refused = Signal(str)

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._document, self._theme = window.document, window.theme
        self.rows: list[PartKey | str] = []
        self.places: dict[PartKey | str, int] = {}
        self._listed: object = None
        self._culprits: frozenset[PartKey] = frozenset()
        document = window.document
        for signal in (
            document.plan_changed,
            document.scenario_changed,
            document.replanning_changed,
        ):
            signal.connect(self._follow_culprits)
        document.hidden_changed.connect(self._redraw)
        document.locked_changed.connect(self._redraw)

    def update_rows(self, wanted: str) -> bool:
        """List the parts whose ids hold `wanted`. Return whether anything changed."""
        ids = [[part.id for part in getattr(self._document.scenario, kind)] for kind in KINDS]
        if (ids, wanted) == self._listed:
            return False
        self._listed = (ids, wanted)
        rows: list[PartKey | str] = ["Scenario"]
        for kind, names in zip(KINDS, ids, strict=True):
            keys = [PartKey(kind, name) for name in names if wanted.casefold() in name.casefold()]
            count = f"{len(keys)} of {len(names)}" if wanted else len(names)
            rows += [f"{kind.title()} ({count})", *keys]
        self.places = {row: place for place, row in enumerate(rows)}
        if len(rows) == len(self.rows):
            self.rows = rows
            self._redraw()
        else:
            self.beginResetModel()
            self.rows = rows
            self.endResetModel()
        return True

    def rowCount(self, parent: QModelIndex | None = None) -> int:
        return len(self.rows)

    def flags(self, index: QModelIndex) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        if isinstance(self.rows[index.row()], PartKey):
            return flags | Qt.ItemFlag.ItemIsEditable
        return flags if index.row() == 0 else Qt.ItemFlag.NoItemFlags

    def data(self, index: QModelIndex, role: int = Role.DisplayRole) -> Any:
        row = self.rows[index.row()]
        if role in (Role.DisplayRole, Role.EditRole):
            return row.id if isinstance(row, PartKey) else row
        if row in self._culprits:
            return self._blame(role)
        if role == Role.ForegroundRole and row in self._document.hidden:
            return QColor(self._theme.colours.muted)
        if isinstance(row, PartKey):
            wanted = role == Role.DecorationRole
            return _swatch(row.kind, self.colour(row), self._theme.colours.base) if wanted else None
        if role == Role.FontRole:
            font = QFont()
            font.setBold(True)
            return font
        if role == Role.ForegroundRole and index.row():
            return QColor(self._theme.colours.muted)
        return None

    def setData(self, index: QModelIndex, text: Any, role: int = Role.EditRole) -> bool:
        if isinstance(key := self.rows[index.row()], PartKey):
            try:
                rename(self._document, key, text)
            except InputError as error:
                self.refused.emit(f"Not renamed. {error}.")
        return True

    def colour(self, key: PartKey) -> str:
        """Return the colour that a part has on the map."""
        if key.kind == "obstacles":
            return self._theme.colours.obstacle_edge
        pick = self._theme.target_colour if key.kind == "targets" else self._theme.agent_colour
        return pick(key.id)

    def _blame(self, role: int) -> Any:
        red = self._theme.colours.violation
        if role == Role.DecorationRole:
            return self._theme.icon("mdi6.alert", red)
        if role == Role.ToolTipRole:
            return "Part of the reason that there is no plan"
        return QColor(red) if role == Role.ForegroundRole else None

    def _follow_culprits(self) -> None:
        if (culprits := self._document.culprits) != self._culprits:
            self._culprits = culprits
            self._redraw()

    def _redraw(self) -> None:
        self.dataChanged.emit(self.index(0), self.index(len(self.rows) - 1))


@lru_cache(maxsize=64)
def _swatch(kind: str, colour: str, rim: str) -> QIcon:
    def draw(painter: QPainter) -> None:
        painter.setPen(QColor(rim))  # sets it off from the selection's own colour
        painter.setBrush(QColor(colour))
        painter.translate(8, 8)
        painter.rotate(45 if kind == "agents" else 0)
        rounding = 5.5 if kind == "targets" else 1.5
        painter.drawRoundedRect(QRectF(-5.5, -5.5, 11, 11), rounding, rounding)

    pixmap = make_pixmap(16, 16, 3, draw)
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)
    return icon
