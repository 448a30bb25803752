"""Saving, the unsaved mark, and the prompt before changes are lost."""

import os
from functools import partial
from pathlib import Path

from PyQt6 import sip
from PyQt6.QtWidgets import QAbstractSpinBox, QLineEdit

import planner
from gui.files.disk import Reading
from gui.files.examples import refuse_example
from gui.files.open_file import OpenFile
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
    return _write_unless_changed(window, path) if path else save_as(window)


def save_as(window: MainWindow, ending: str = "") -> bool:
    """Save the scenario under a name that the user chooses. Return whether it is saved."""
    stem = usual_stem(window) + ending
    path = choose_destination(window, "Save scenario", stem, {".json": "Scenario"})
    return path is not None and _write_unless_changed(window, path)


def settle_conflict(window: MainWindow, path: Path, theirs: Reading, way_out: str) -> bool:
    """Ask what to do about another program's change. Return whether our version is then saved."""
    lines = [
        f"Another program has changed {path}.\n",
        "Keep both: save this window's version under another name.",
        "Reload: show the file's version. Undo brings this one back.",
        "Overwrite: replace the file's version with this one.",
    ]
    answers = {
        Button.Save: "&Keep both…",
        Button.Open: "&Reload",
        Button.Discard: "&Overwrite",
        Button.Cancel: way_out,
    }
    if theirs.scenario is None:
        lines[0] = f"Another program has changed {path}, and it cannot be read as a scenario.\n"
        del lines[2], answers[Button.Open]
    answer = ask(window, "The file has changed", "\n".join(lines), answers)
    file = OpenFile.of(window)
    if answer == Button.Save:
        return save_as(window, "-mine")
    if answer == Button.Open:
        file.reload(theirs)
    elif answer == Button.Discard:
        # The answer was about that version, and another may have come while the question stood.
        return _write_unless_changed(window, path, expendable=theirs.digest)
    return False


def _write_unless_changed(window: MainWindow, path: Path, expendable: str = "") -> bool:
    finish_typing(window)
    own = window.document.path
    if own and os.path.realpath(own) == os.path.realpath(path):
        theirs = OpenFile.of(window).outside_change()
        if theirs and theirs.digest != expendable:
            return settle_conflict(window, path, theirs, "Cancel")
    return _write(window, path)


def _write(window: MainWindow, path: Path) -> bool:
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


def finish_typing(window: MainWindow) -> None:
    """A field hands over its text when it loses the focus, which a shortcut does not take."""
    if isinstance(field := window.focusWidget(), QLineEdit | QAbstractSpinBox):
        field.clearFocus()
        field.setFocus()


def _mark(window: MainWindow, clean: bool) -> None:
    if not sip.isdeleted(window):  # the undo stack signals once more as it is destroyed
        window.setWindowModified(not clean)


def _may_leave(window: MainWindow) -> bool:
    finish_typing(window)
    if window.document.undo_stack.isClean():
        return True
    question = f"Save the changes to “{window.document.title[:80]}”?"
    answers = {Button.Save: "&Save", Button.Discard: "&Discard changes", Button.Cancel: "Cancel"}
    answer = ask(window, "Unsaved changes", question, answers)
    return save(window) if answer == Button.Save else answer == Button.Discard
