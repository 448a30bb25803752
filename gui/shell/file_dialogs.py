"""Asking for files, from the folder that was used last."""

import os
from collections.abc import Container, Mapping
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFileDialog, QMessageBox, QWidget

from gui.shell.main_window import MainWindow

Button = QMessageBox.StandardButton


def ask(parent: QWidget, heading: str, text: str, answers: Mapping[Button, str]) -> Button:
    """Wait for one of `answers`. Enter gives the first, and Esc the last."""
    box = QMessageBox(QMessageBox.Icon.Question, heading, "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    for answer, label in answers.items():
        if button := box.addButton(answer):
            button.setText(label)
    first, *_, last = answers
    box.setDefaultButton(first)
    box.setEscapeButton(last)
    box.exec()
    chosen = box.standardButton(box.clickedButton())
    box.deleteLater()
    return chosen if chosen in answers else last


def usual_folder(window: MainWindow) -> Path:
    """Return where a file dialog starts: beside the scenario, or where the last one ended."""
    if window.document.path:
        return window.document.path.parent
    last = str(window.settings.value("files/folder", ""))
    return Path(last) if os.path.isdir(last) else Path()


def usual_stem(window: MainWindow) -> str:
    """Return a file name, without an extension, for the scenario."""
    if window.document.path:
        return window.document.path.stem
    words = "".join(c if c.isalnum() else " " for c in window.document.title.lower()).split()
    return "-".join(words)[:60] or "untitled"


def choose_destination(
    window: MainWindow, heading: str, stem: str, kinds: Mapping[str, str], also: Container[str] = ()
) -> Path | None:
    """Ask for a file to write. `kinds` names each extension on offer, the usual one first.

    A name that ends in none of them, nor in one of `also`, gets the chosen extension.
    """
    filters = {f"{name} (*{extension})": extension for extension, name in kinds.items()}
    usual = next(iter(kinds))
    suggestion = str(usual_folder(window) / f"{stem}{usual}")
    name, chosen = QFileDialog.getSaveFileName(window, heading, suggestion, ";;".join(filters))
    if not name:
        return None
    path = Path(name)
    window.settings.setValue("files/folder", str(path.parent))
    if path.suffix.lower() in also or path.suffix.lower() in kinds:
        return path
    path = Path(name + filters.get(chosen, usual))
    if not os.path.exists(path):
        return path
    # The dialog asked only about the name as it was typed.
    answers = {Button.Yes: "&Replace", Button.Cancel: "Cancel"}
    answer = ask(window, heading, f"{path} already exists. Replace it?", answers)
    return path if answer == Button.Yes else None
