"""What a right click offers."""

from PyQt6.QtCore import QEvent, QObject, QPointF, Qt
from PyQt6.QtGui import QContextMenuEvent, QMouseEvent

from gui.editing.edit_menu import EditMenu
from gui.editing.edits.values import Point
from gui.editing.picking import key_of
from gui.editing.tools.select import SelectTool
from gui.editing.tools.sketch import SketchTool
from gui.kit.qt import QtObject
from gui.shell.commands import Command

_CLIPBOARD = ["edit.cut", "edit.copy"]
_COPY_OR_REMOVE = ["edit.duplicate", "edit.delete"]
_HIDE_OR_LOCK = ["edit.hide", "edit.lock"]
_EVERY_PART = ["edit.select_all", "edit.show_all", "edit.unlock_all"]
_TOOLS = ["draw.target", "draw.obstacle", "draw.agent"]
MENUS = {
    "map part": [[*_CLIPBOARD, "edit.paste_here", *_COPY_OR_REMOVE], _HIDE_OR_LOCK],
    "map": [["edit.paste_here"], _TOOLS, _EVERY_PART, ["view.fit"]],
    "list part": [[*_CLIPBOARD, "edit.paste", *_COPY_OR_REMOVE], _HIDE_OR_LOCK],
    "list": [["edit.paste"], _EVERY_PART],
}


class ContextMenus(QtObject):
    """Declares the menus of the map and of the object list, and opens the map's."""

    def __init__(self, select: SelectTool, edit_menu: EditMenu) -> None:
        super().__init__(select.editor)
        self._select, self._window = select, select.editor.window
        self._clicked: Point | None = None
        commands = self._window.commands
        commands.add(
            Command("edit.paste_here", "&Paste here", lambda: edit_menu.paste_at(self._clicked))
        )
        commands.context_menus.update(MENUS)
        self._window.map.viewport().installEventFilter(self)

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if isinstance(event, QContextMenuEvent):
            self._open(event)
            return True
        # The menu takes the release, so the map would go on zooming as if the button were down.
        return isinstance(event, QMouseEvent) and event.button() == Qt.MouseButton.RightButton

    def _open(self, event: QContextMenuEvent) -> None:
        window, tool = self._window, self._window.map.tools.current
        if window.map.tools.dragging or (isinstance(tool, SketchTool) and tool.points):
            return
        window.map.tools.cancel()  # or Delete would take the corner that was last clicked
        self._clicked = window.map.to_world(QPointF(event.pos()))
        part = self._select.part_at(self._clicked)
        if part and key_of(part) not in window.document.selection:
            window.document.select([key_of(part)])
        window.commands.pop_up("map part" if part else "map", event.globalPos())
