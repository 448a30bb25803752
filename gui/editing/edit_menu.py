"""Undo, the clipboard and the other commands that work on the selection."""

from collections.abc import Callable

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QClipboard, QGuiApplication, QKeySequence

from gui.editing.edits import copies, parts
from gui.editing.edits.values import Part, Point, minus
from gui.editing.snapping import fine_step, rounded
from gui.editing.tools.select import SelectTool
from gui.editing.tools.sketch import SketchTool
from gui.kit.qt import QtObject
from gui.shell.commands import Command
from planner import Scenario

NEED_SELECTION = ("cut", "copy", "duplicate", "delete")


class EditMenu(QtObject):
    """The Edit menu's commands."""

    def __init__(self, select: SelectTool) -> None:
        super().__init__(select.editor)
        self._select, self._editor = select, select.editor
        self._window, self._document = select.editor.window, select.editor.document
        commands, stack = self._window.commands, self._document.undo_stack
        for name, run, keys in [
            ("undo", self._undo, "Ctrl+Z"),
            ("redo", self._redo, "Ctrl+Shift+Z"),
        ]:
            commands.add(
                Command(
                    f"edit.{name}", f"&{name.title()}", run, "Edit", 0, 100, keys, f"mdi6.{name}"
                )
            )
        commands["edit.redo"].setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
        for name, text, run, keys in [
            ("cut", "Cu&t", self._cut, "Ctrl+X"),
            ("copy", "&Copy", self._copy, "Ctrl+C"),
            ("paste", "&Paste", self._paste, "Ctrl+V"),
            ("duplicate", "D&uplicate", self._duplicate, "Ctrl+D"),
            ("delete", "&Delete", self._delete, "Del"),
            ("select_all", "Select &all", self._select_all, "Ctrl+A"),
        ]:
            commands.add(Command(f"edit.{name}", text, run, "Edit", 100, shortcut=keys))
        stack.indexChanged.connect(self._update)
        self._document.selection_changed.connect(self._update)
        self._window.map.tools.changed.connect(self._update)
        # A stack that is being destroyed clears itself, and would signal to dead actions.
        self._window.closing.connect(lambda: stack.blockSignals(True))
        self._update()

    def paste_at(self, point: Point | None) -> None:
        """Paste with the middle of the parts at `point`, or with none, where they were copied."""

        def originals() -> list[Part]:
            copied, frame = copies.from_text(_clipboard().text()), self._editor.frame
            if point is None:
                return copied
            x, y = minus(point, copies.middle(copied, frame.time))
            grid = fine_step(frame)  # by whole steps, so that what was on the grid stays on it
            step = (round(x / grid) * grid, round(y / grid) * grid)
            step = step if self._editor.snapping else rounded(frame, (x, y))
            return [parts.shifted(self._document.scenario, part, step) for part in copied]

        self._add(originals, "Paste")

    def _update(self, *_: object) -> None:
        commands, stack = self._window.commands, self._document.undo_stack
        sketching = isinstance(self._window.map.tools.current, SketchTool)
        for name, possible, step in [
            ("undo", stack.canUndo() or sketching, stack.undoText()),
            ("redo", stack.canRedo(), stack.redoText()),
        ]:
            step = (step[:1].lower() + step[1:]).replace("&", "&&")
            commands[f"edit.{name}"].setEnabled(possible)
            commands[f"edit.{name}"].setText(f"&{name.title()} {step}".strip())
        for name in NEED_SELECTION:
            commands[f"edit.{name}"].setEnabled(bool(self._document.selection))

    def _drop_sketched_point(self) -> bool:
        tool = self._window.map.tools.current
        if not isinstance(tool, SketchTool) or not tool.points:
            return False
        self._window.map.refresh()
        return tool.key(Qt.Key.Key_Backspace, Qt.KeyboardModifier.NoModifier)

    def _undo(self) -> None:
        if not self._drop_sketched_point():
            self._window.map.tools.cancel()
            self._document.undo_stack.undo()

    def _redo(self) -> None:
        self._window.map.tools.cancel()
        self._document.undo_stack.redo()

    def _copy(self) -> None:
        _clipboard().setText(copies.to_text(self._editor.selected))

    def _cut(self) -> None:
        self._copy()
        self._remove("Cut")

    def _delete(self) -> None:
        if not self._drop_sketched_point() and not self._select.remove_picked():
            self._remove("Delete")

    def _remove(self, text: str) -> None:
        self._window.map.tools.cancel()
        scenario, keys = self._document.scenario, self._document.selection
        self._editor.attempt(lambda: parts.remove(scenario, keys), text)

    def _paste(self) -> None:
        self.paste_at(self._window.map.tools.mouse)

    def _duplicate(self) -> None:
        self._add(lambda: self._editor.selected, "Duplicate")

    def _add(self, originals: Callable[[], list[Part]], text: str) -> None:
        self._window.map.tools.cancel()
        step, added = 2 * fine_step(self._editor.frame), list[Part]()

        def change() -> Scenario:
            scenario, added[:] = copies.paste(self._document.scenario, originals(), (step, -step))
            return scenario

        if self._editor.attempt(change, text):
            self._editor.select(added)
            self._window.commands["draw.select"].trigger()

    def _select_all(self) -> None:
        scenario = self._document.scenario
        every: list[Part] = [*scenario.agents, *scenario.targets, *scenario.obstacles]
        self._editor.select(filter(self._editor.is_free, every))
        self._window.commands["draw.select"].trigger()


def _clipboard() -> QClipboard:
    clipboard = QGuiApplication.clipboard()
    assert clipboard is not None
    return clipboard
