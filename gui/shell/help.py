"""The Help menu: first steps, every shortcut, and the credits."""

from html import escape

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeySequence
from PyQt6.QtWidgets import QDialog, QDialogButtonBox, QMessageBox, QTextBrowser, QVBoxLayout

from gui.shell.commands import Command
from gui.shell.main_window import MainWindow

_FIRST_STEPS = """
<h3>First steps</h3>
<ol>
<li>Press <b>T</b>, click along a target's path, and press <b>Enter</b>.</li>
<li>Drag the ends of its bar in the timeline to set when it may be met.</li>
<li>Press <b>O</b> and drag a rectangle. Drag the obstacle's arrow to make it move.</li>
<li>Press <b>F5</b> to solve, and <b>Space</b> to play.</li>
<li><b>Checks</b> lists the closest calls; click one to go there. <b>Ctrl+E</b> exports.</li>
</ol>
"""
_ABOUT = """
<h3>Chronotour</h3>
<p>Plans the earliest tour of moving targets among moving obstacles. Licensed under GPL-3.0.</p>
<p>The problem and TPBS come from <i>Two-Phase Bilevel Search for the Moving-Target Traveling
Salesman Problem with Moving Obstacles</i> by Allen George Philip, Anoop Bhat, Sivakumar Rathinam
and Howie Choset.</p>
"""


def install(window: MainWindow) -> None:
    """Add the Help menu."""
    add = window.commands.add
    add(Command("help.keys", "&Help and shortcuts", lambda: _show(window), "Help", shortcut="F1"))
    add(Command("help.about", "&About", lambda: QMessageBox.about(window, "About", _ABOUT), "Help"))


def shortcuts(window: MainWindow) -> list[tuple[str, str]]:
    """Return the keys and the name of every command that has a shortcut, menu by menu."""
    commands = sorted(window.commands.commands.values(), key=lambda c: (c.menu or "", c.order))
    actions = [window.commands[command.id] for command in commands if command.shortcut]
    native = QKeySequence.SequenceFormat.NativeText
    return [(action.shortcut().toString(native), action.iconText()) for action in actions]


def _show(window: MainWindow) -> None:
    rows = "".join(
        f"<tr><td><b>{escape(keys)}</b></td><td>{escape(name)}</td></tr>"
        for keys, name in shortcuts(window)
    )
    page = QTextBrowser()
    page.setHtml(f"{_FIRST_STEPS}<h3>Shortcuts</h3><table cellpadding=3>{rows}</table>")
    dialog = QDialog(window)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle("Help and shortcuts")
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    column = QVBoxLayout(dialog)
    column.addWidget(page)
    column.addWidget(buttons)
    dialog.resize(560, 600)
    dialog.show()
