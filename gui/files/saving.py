"""Saving, the unsaved mark, and the prompt before changes are lost."""

from functools import partial
from pathlib import Path

from PyQt6 import sip
from PyQt6.QtWidgets import QAbstractSpinBox, QLineEdit

import planner
from gui.files.examples import refuse_example
from gui.kit.text import show_problem
from gui.shell.commands import Command
from gui.shell.file_dialogs import Button, ask, choose_destination, usual_stem
from gui.shell.main_window import MainWindow


def install(window: MainWindow) -> None:
    """Add Save and Save as, and guard unsaved changes."""
    window.commands.add(
        Command(
            "file.save",
            "&Save",
            partial(save, window),
            menu="File",
            order=100,
            toolbar=20,
            shortcut="Ctrl+S",
            icon="mdi6.content-save-outline",
            tip="Save the scenario",
        )
    )
    window.commands.add(
        Command(
            "file.save_as",
            "Save &as…",
            partial(save_as, window),
            menu="File",
            order=110,
            shortcut="Ctrl+Shift+S",
            tip="Save the scenario under another name",
        )
    )
    window.document.undo_stack.cleanChanged.connect(partial(_mark, window))
    window.leave_guards.append(partial(_may_leave, window))


def save(window: MainWindow) -> bool:
    """Save the scenario, asking for a name if it has none. Return whether it is saved."""
    path = window.document.path
    return _write(window, path) if path else save_as(window)


def save_as(window: MainWindow) -> bool:
    """Save the scenario under a name that the user chooses. Return whether it is saved."""
    path = choose_destination(window, "Save scenario", usual_stem(window), {".json": "Scenario"})
    return path is not None and _write(window, path)


def _write(window: MainWindow, path: Path) -> bool:
    _finish_typing(window)
    try:
        refuse_example(path)
        planner.save_scenario(window.document.scenario, path)
    except planner.InputError as error:
        comfort = "No file was changed, and your work is still open. Try File > Save as."
        show_problem(window, "The scenario was not saved", f"{error}\n\n{comfort}")
        return False
    window.document.set_path(path.absolute())
    window.document.undo_stack.setClean()
    window.status.showMessage(f"Saved {path}", 10_000)
    return True


def _finish_typing(window: MainWindow) -> None:
    """A field hands over its text when it loses the focus, which a shortcut does not take."""
    if isinstance(field := window.focusWidget(), QLineEdit | QAbstractSpinBox):
        field.clearFocus()
        field.setFocus()


def _mark(window: MainWindow, clean: bool) -> None:
    if not sip.isdeleted(window):  # the undo stack signals once more as it is destroyed
        window.setWindowModified(not clean)


def _may_leave(window: MainWindow) -> bool:
    _finish_typing(window)
    if window.document.undo_stack.isClean():
        return True
    question = f"Save the changes to “{window.document.title[:80]}”?"
    answers = {Button.Save: "&Save", Button.Discard: "&Discard changes", Button.Cancel: "Cancel"}
    answer = ask(window, "Unsaved changes", question, answers)
    return save(window) if answer == Button.Save else answer == Button.Discard
