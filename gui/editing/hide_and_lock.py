"""The commands that hide and lock parts."""

from gui.document.keys import PartKey
from gui.kit.qt import QtObject
from gui.shell.commands import Command
from gui.shell.main_window import MainWindow

MESSAGE_MILLISECONDS = 6000


class HideAndLock(QtObject):
    """Hide and Lock turn into Show and Unlock once they hold for the whole selection."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._document = document = window.document
        for name, text, run, keys, tip in [
            ("hide", "&Hide", self._hide, "H", "Hidden objects still count for the plan"),
            ("lock", "&Lock", self._lock, "Ctrl+L", "Locked objects cannot be moved or changed"),
            ("show_all", "&Show all", self._show_all, "Shift+H", ""),
            ("unlock_all", "Unloc&k all", self._unlock_all, "Ctrl+Shift+L", ""),
        ]:
            window.commands.add(
                Command(f"edit.{name}", text, run, "Edit", 200, shortcut=keys, tip=tip)
            )
        window.resume.add(
            "hidden",
            list[PartKey],
            lambda: sorted(document.hidden),
            lambda keys: document.set_hidden(keys, True),
        )
        window.resume.add(
            "locked",
            list[PartKey],
            lambda: sorted(document.locked),
            lambda keys: document.set_locked(keys, True),
        )
        for signal in (
            document.selection_changed,
            document.hidden_changed,
            document.locked_changed,
        ):
            signal.connect(self._update)
        self._update()

    def _hide(self) -> None:
        document = self._document
        hide = not document.selection <= document.hidden
        self._window.map.tools.cancel()
        document.set_hidden(document.selection, hide)
        if hide:
            message = "Hidden objects still count for the plan. Shift+H shows them all."
            self._window.status.showMessage(message, MESSAGE_MILLISECONDS)

    def _lock(self) -> None:
        document = self._document
        self._window.map.tools.cancel()
        document.set_locked(document.selection, not document.selection <= document.locked)

    def _show_all(self) -> None:
        self._document.set_hidden(self._document.hidden, False)

    def _unlock_all(self) -> None:
        self._document.set_locked(self._document.locked, False)

    def _update(self) -> None:
        commands, document = self._window.commands, self._document
        chosen = document.selection
        for toggle, release, held, texts in [
            ("edit.hide", "edit.show_all", document.hidden, ("&Hide", "S&how")),
            ("edit.lock", "edit.unlock_all", document.locked, ("&Lock", "Un&lock")),
        ]:
            commands[toggle].setEnabled(bool(chosen))
            commands[toggle].setText(texts[bool(chosen) and chosen <= held])
            commands[release].setEnabled(bool(held))
