"""The panel that edits whatever is selected, by number."""

from collections import Counter

from PyQt6.QtCore import QSize, Qt, QTimer
from PyQt6.QtGui import QShowEvent
from PyQt6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from gui.kit.text import plain_label
from gui.panels.part_pages import agent_page, obstacle_page, target_page
from gui.panels.scenario_page import scenario_page
from gui.shell.main_window import MainWindow
from planner import count_text

REFRESH_MILLISECONDS = 40  # numbers cannot be read faster, and a drag needs the time


class Inspector(QScrollArea):
    """Shows the page for the selection's kind, or the scenario's while nothing is selected."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self._document = window.document
        self._kinds: list[str] = []
        makers = (scenario_page, agent_page, target_page, obstacle_page)
        self.pages = {page.kind: page for page in (make(window) for make in makers)}
        self.heading = plain_label(style="heading")
        self.heading.setWordWrap(True)
        self._advice = plain_label("Select objects of one kind to edit them together.", "muted")
        self._advice.setWordWrap(True)
        body = QWidget()
        column = QVBoxLayout(body)
        column.setContentsMargins(8, 6, 8, 6)
        for widget in (self.heading, self._advice, *self.pages.values()):
            column.addWidget(widget)
        column.addStretch(1)
        self.setWidget(body)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.setInterval(REFRESH_MILLISECONDS)
        self._timer.timeout.connect(self.refresh)
        for page in self.pages.values():
            page.refused.connect(self.ensureWidgetVisible)
        self._document.scenario_changed.connect(self._refresh_soon)
        self._document.selection_changed.connect(self._refresh_soon)
        self.refresh()

    def sizeHint(self) -> QSize:
        return QSize(290, 380)

    def showEvent(self, event: QShowEvent | None) -> None:
        self.refresh()
        super().showEvent(event)

    def refresh(self) -> None:
        """Show the selection as it is now."""
        self._timer.stop()
        selection = self._document.selection
        counts: Counter[str] = Counter(key.kind for key in selection)
        kinds = sorted(counts) or ["scenario"]
        if kinds != self._kinds and (bar := self.verticalScrollBar()):
            bar.setValue(0)
        self._kinds = kinds
        if len(selection) > 1:
            self.heading.setText(", ".join(count_text(counts[kind], kind[:-1]) for kind in kinds))
        else:
            self.heading.setText(kinds[0].removesuffix("s").title())
        self._advice.setVisible(len(kinds) > 1)
        for kind, page in self.pages.items():
            if kinds != [kind]:
                page.hide()
        if len(kinds) == 1:
            self.pages[kinds[0]].show_parts(selection)
            self.pages[kinds[0]].show()

    def _refresh_soon(self) -> None:
        if self.isVisible() and not self._timer.isActive():
            self._timer.start()
