"""Puts the drawing tools and their commands in the window."""

from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QActionGroup
from PyQt6.QtWidgets import QToolButton

from gui.canvas.tool import Tool
from gui.editing.context_menus import ContextMenus
from gui.editing.edit_menu import EditMenu
from gui.editing.editor import Editor
from gui.editing.hide_and_lock import HideAndLock
from gui.editing.layers import CaptionLayer, SelectionLayer, WarningLayer, WelcomeLayer
from gui.editing.speed_box import SpeedBox
from gui.editing.tools.agent import AgentTool, DepotTool
from gui.editing.tools.obstacle import ObstacleTool
from gui.editing.tools.select import SelectTool
from gui.editing.tools.target import TargetTool
from gui.shell.commands import Command
from gui.shell.main_window import MainWindow


def install(window: MainWindow) -> None:
    """Add the Edit and Draw menus, and begin with the Select tool."""
    editor = Editor(window)
    select = SelectTool(editor)
    for layer in (SelectionLayer, CaptionLayer, WarningLayer, WelcomeLayer):
        window.map.add_layer(layer(editor))
    ContextMenus(select, EditMenu(select))
    HideAndLock(window)
    _add_tools(window, select)
    _add_snapping(editor)
    window.commands.add_widget(SpeedBox(editor), 310)
    window.map.tools.use(select)

    def put_down_tool() -> None:
        if window.map.tools.current is not select:
            window.map.tools.use(select)

    window.document.opened.connect(put_down_tool)


def _add_tools(window: MainWindow, select: SelectTool) -> None:
    tools: list[tuple[str, Tool, str, str]] = [
        ("select", select, "V", "cursor-default-outline"),
        ("target", TargetTool(select), "T", "target"),
        ("obstacle", ObstacleTool(select), "O", "vector-polygon"),
        ("agent", AgentTool(select.editor), "A", "home-plus-outline"),
        ("depot", DepotTool(select.editor), "D", "home-outline"),
    ]
    group = QActionGroup(window)

    def use(tool: Tool) -> None:
        if tool is not window.map.tools.current or not window.map.isVisible():
            window.map.tools.use(tool)
        window.map.setFocus()

    def show_current() -> None:
        for name, tool, *_ in tools:
            window.commands[f"draw.{name}"].setChecked(tool is window.map.tools.current)

    for name, tool, key, icon in tools:
        command = Command(
            f"draw.{name}",
            f"&{name.title()}",
            partial(use, tool),
            menu="Draw",
            toolbar=None if name == "depot" else 200,
            shortcut=key,
            icon=f"mdi6.{icon}",
            tip=tool.hint,
            checked=False,
        )
        group.addAction(action := window.commands.add(command))
        button = window.commands.toolbar.widgetForAction(action)
        if isinstance(button, QToolButton) and name in ("target", "obstacle", "agent"):
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    window.map.tools.changed.connect(show_current)


def _add_snapping(editor: Editor) -> None:
    window = editor.window
    editor.snapping = window.settings.value("snapping", True, bool)

    def switch() -> None:
        editor.snapping = window.commands["draw.snap"].isChecked()
        window.settings.setValue("snapping", editor.snapping)

    window.commands.add(
        Command(
            "draw.snap",
            "S&nap",
            switch,
            menu="Draw",
            order=100,
            toolbar=300,
            icon="mdi6.magnet",
            tip="Snap to corners, the border and round numbers. Hold Ctrl for the opposite",
            checked=editor.snapping,
        )
    )
