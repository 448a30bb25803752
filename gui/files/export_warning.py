"""The warning before a doubtful plan is exported."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QMessageBox

from gui.document.document import Document
from gui.shell.main_window import MainWindow
from planner import count_text

VIOLATIONS_NAMED = 3


def may_export(window: MainWindow) -> bool:
    """Whether the shown plan is sound, or the user wants it exported all the same."""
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
