"""Opening a plan for inspection, and the warning before a doubtful one is exported."""

from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QDockWidget, QFileDialog, QMessageBox

import planner
from gui.document.document import Document
from gui.kit.text import count_text, show_problem
from gui.shell.commands import Command
from gui.shell.main_window import MainWindow
from gui.solving.runs import Runs

VIOLATIONS_NAMED = 3


def install(window: MainWindow) -> None:
    """Add Open plan and the export warning."""
    window.commands.add(
        Command(
            "file.open_plan",
            "Open &plan…",
            partial(_choose, window),
            menu="File",
            order=40,
            tip="Check a plan from any tool against the open scenario",
        )
    )
    window.export_guards.append(partial(_may_export, window))


def open_plan(window: MainWindow, path: Path) -> bool:
    """Show a plan file with the open scenario, valid or not, or say why it cannot be read."""
    try:
        plan = planner.load_plan(path)
    except (planner.InputError, OSError) as error:
        show_problem(window, "Cannot open the plan", str(error))
        return False
    window.solving.abandon()  # or its next plan would replace this one
    if runs := window.findChild(Runs):
        runs.add(path.name, window.document.scenario, plan)
    window.document.show_plan(plan)
    if dock := window.findChild(QDockWidget, "problems"):
        dock.show()
        dock.raise_()
    window.status.showMessage(f"Opened the plan {path}", 10_000)
    return True


def _choose(window: MainWindow) -> None:
    folder = str(window.document.path.parent) if window.document.path else ""
    kinds = "Plans (*.json);;All files (*)"
    name, _ = QFileDialog.getOpenFileName(window, "Open plan", folder, kinds)
    if name:
        open_plan(window, Path(name))


def _doubts(document: Document) -> list[str]:
    doubts, violations = [], document.violations
    if document.plan_is_stale:
        doubts.append("The plan is out of date: the scenario has changed since it was made.")
    if document.plan and not document.plan.routes:
        doubts.append("There are no routes. The file would only say that there is no plan.")
    if violations:
        lines = [f"The plan is not valid. It has {count_text(len(violations), 'violation')}:"]
        lines += [f"• {each.message[:300]}" for each in violations[:VIOLATIONS_NAMED]]
        doubts.append("\n".join(lines + ["…"] * (len(violations) > VIOLATIONS_NAMED)))
    return doubts


def _may_export(window: MainWindow) -> bool:
    doubts = _doubts(window.document)
    if not doubts:
        return True
    box = QMessageBox(QMessageBox.Icon.Warning, "Export this plan?", "", parent=window)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText("\n\n".join(doubts))
    export = box.addButton("&Export anyway", QMessageBox.ButtonRole.AcceptRole)
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.exec()
    box.deleteLater()
    return box.clickedButton() is export
