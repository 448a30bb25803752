"""The Checks panel: the verdict, and a list of what to look at."""

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QShowEvent
from PyQt6.QtWidgets import QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from gui.document.verdict import Verdict
from gui.inspection import findings
from gui.inspection.findings import Finding
from gui.kit.text import in_field_names, plain_label
from gui.shell.commands import check_box
from gui.shell.main_window import MainWindow

MOST_ROWS = 100  # of one kind


class ChecksPanel(QWidget):
    """Lists violations, closest calls and, on request, what flying straight would hit."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self._window = window
        self._findings: dict[int, Finding] = {}  # by row
        self.headline = plain_label(style="heading")
        self.advice = plain_label(style="muted")
        self.advice.setWordWrap(True)
        self.list = QListWidget()
        self.list.setAccessibleName("Violations and closest calls")
        self.list.setWordWrap(True)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setSpacing(2)
        self.straight = check_box(window.commands["plan.straight"])
        self.nearest = check_box(window.commands["plan.nearest"])
        column = QVBoxLayout(self)
        for widget in (self.headline, self.advice, self.list, self.nearest, self.straight):
            column.addWidget(widget)

        self.list.itemClicked.connect(self._go)
        self.list.itemSelectionChanged.connect(self._go)
        self.straight.toggled.connect(self._fill)
        window.checker.changed.connect(self._fill)
        window.theme.changed.connect(self._fill)

    def showEvent(self, event: QShowEvent | None) -> None:
        self._fill()

    def _go(self) -> None:
        for item in self.list.selectedItems():
            findings.go_to(self._window, self._findings[self.list.row(item)])

    def _fill(self) -> None:
        if not self.isVisible():
            return
        verdict, colours = self._window.checker.verdict, self._window.theme.colours
        self.headline.setText(findings.headline(verdict))
        self.advice.setText(_advice(verdict))
        self.list.blockSignals(True)
        self.list.clear()
        self._findings.clear()
        if verdict.violations:
            found = findings.violations(verdict)
            self._add_section("Violations", found, "close-circle", colours.violation)
        if verdict.routes and self.straight.isChecked():
            found = findings.straight_hits(verdict)
            title = "Flying straight" if found else "Flying straight hits nothing"
            self._add_section(title, found, "close-circle-outline", colours.muted)
        if verdict.calls:
            found = findings.close_calls(verdict)
            self._add_section("Closest calls", found, "arrow-collapse-horizontal", colours.accent)
        self.list.blockSignals(False)

    def _add_section(self, title: str, found: list[Finding], icon: str, colour: str) -> None:
        self._add_caption(title)
        theme = self._window.theme
        picture = theme.icon(f"mdi6.{icon}", colour)
        for finding in found[:MOST_ROWS]:
            self._findings[self.list.count()] = finding
            item = QListWidgetItem(picture, finding.text, self.list)
            if finding.kind == "violation":
                item.setForeground(QColor(theme.colours.violation))
        if len(found) > MOST_ROWS:
            self._add_caption(f"and {len(found) - MOST_ROWS} more")

    def _add_caption(self, text: str) -> None:
        item = QListWidgetItem(text, self.list)
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        item.setForeground(QColor(self._window.theme.colours.muted))
        font = item.font()
        font.setBold(True)
        item.setFont(font)


def _advice(verdict: Verdict) -> str:
    plan = verdict.plan
    if verdict.pending:
        return "The plan is checked when the edits rest."
    if plan and not plan.routes and plan.reason and not verdict.stale:
        return in_field_names(plan.reason)
    if plan is None or not plan.routes:
        return "Press Solve, or choose File > Open plan."
    if verdict.stale:
        return "The scenario has changed. Press Solve for a new plan."
    if plan.scenario_hash not in (None, verdict.scenario.fingerprint):
        return "It was made for another scenario, or another version of this one."
    if verdict.violations or verdict.calls:
        return "Click an entry to go to its instant."
    return "It meets every target, and comes near no obstacle."
