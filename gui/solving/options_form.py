"""Choosing the solver, its limits and its settings."""

from PyQt6.QtCore import QSettings, Qt
from PyQt6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QSpinBox,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

import planner
from gui.document.document import Document
from gui.kit.text import plain_label
from gui.solving.controller import SolveController, SolveOptions
from gui.solving.option_memory import LARGEST_INTEGER, LONGEST_LIMIT, Remembered, recall, remember
from gui.solving.settings_form import SettingsForm, row_label


class OptionsForm(QWidget):
    """Writes the options of the next solve. Each solver keeps its own settings."""

    def __init__(self, solving: SolveController, store: QSettings, document: Document) -> None:
        super().__init__()
        self._solving, self._store = solving, store
        kept = recall(store)
        self._kept_settings = kept.settings
        self._forms: dict[str, SettingsForm] = {}
        self.solver = QComboBox()
        self.solver.setAccessibleName("Solver")
        for name, solver in planner.SOLVERS.items():
            self.solver.addItem(solver.title, name)
            last = self.solver.count() - 1
            self.solver.setItemData(last, solver.summary, Qt.ItemDataRole.ToolTipRole)
        self.solver.setCurrentIndex(self.solver.findData(kept.solver))
        self.time_limit = QDoubleSpinBox()
        self.time_limit.setAccessibleName("Time limit")
        self.time_limit.setToolTip("Time limit. With 0, the search runs until you cancel it.")
        self.time_limit.setDecimals(1)
        self.time_limit.setRange(0, LONGEST_LIMIT)
        self.time_limit.setSuffix(" s")
        self.time_limit.setSpecialValueText("No limit")
        self.time_limit.setValue(kept.time_limit)
        self.seed = _whole_number("Another seed gives another search")
        self.iterations = _whole_number("A limit that gives the same plan on any machine")
        self.iterations.setSpecialValueText("No limit")
        self.seed.setValue(kept.seed)
        self.iterations.setValue(kept.iterations)
        self.more = QToolButton()
        self._summary = plain_label(style="muted")
        self._summary.setWordWrap(True)
        self._document = document
        self.refusal = plain_label(style="heading")
        self.refusal.setWordWrap(True)
        self._details = QWidget()
        self._rows = QFormLayout(self._details)
        self._lay_out()

        document.scenario_changed.connect(self._show_refusal)
        self.more.toggled.connect(self._unfold)
        self.solver.currentIndexChanged.connect(self._switch_solver)
        for box in (self.time_limit, self.seed, self.iterations):
            box.valueChanged.connect(self._write)
        self._unfold(False)
        self._switch_solver()

    @property
    def settings(self) -> SettingsForm:
        """The chosen solver's form."""
        name = self.solver.currentData()
        if name not in self._forms:
            model, kept = planner.SOLVERS[name].settings, self._kept_settings.get(name)
            form = self._forms[name] = SettingsForm(model, kept)
            form.changed.connect(self._write)
            self._rows.addRow(form)
        return self._forms[name]

    def _lay_out(self) -> None:
        self.more.setText("Seed and settings")
        self.more.setCheckable(True)
        self.more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.more.setStyleSheet("padding: 1px; background: transparent")
        top = QHBoxLayout()
        top.addWidget(self.solver, 1)
        top.addWidget(plain_label("for"))
        top.addWidget(self.time_limit)
        self._rows.setContentsMargins(0, 0, 0, 6)
        self._rows.addRow(self._summary)
        self._rows.addRow(row_label("Seed"), self.seed)
        self._rows.addRow(row_label("Iterations"), self.iterations)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        column.addLayout(top)
        column.addWidget(self.refusal)
        column.addWidget(self.more)
        column.addWidget(self._details)

    def _unfold(self, unfolded: bool) -> None:
        self.more.setArrowType(Qt.ArrowType.DownArrow if unfolded else Qt.ArrowType.RightArrow)
        self._details.setVisible(unfolded)

    def _switch_solver(self) -> None:
        chosen, summary = self.settings, planner.SOLVERS[self.solver.currentData()].summary
        for form in self._forms.values():
            self._rows.setRowVisible(form, form is chosen)
        self._summary.setText(summary)
        self.solver.setToolTip(summary)
        self._show_refusal()
        self._write()

    def _show_refusal(self) -> None:
        refusal = planner.SOLVERS[self.solver.currentData()].refusal(self._document.scenario)
        self.refusal.setText(refusal)
        self.refusal.setVisible(bool(refusal))

    def _write(self) -> None:
        self._solving.options = SolveOptions(
            solver=self.solver.currentData(),
            time_limit=self.time_limit.value() or None,
            seed=self.seed.value(),
            max_iterations=self.iterations.value() or None,
            settings=self.settings.values,
        )
        self._kept_settings[self.solver.currentData()] = self.settings.values
        kept = Remembered(
            solver=self.solver.currentData(),
            time_limit=self.time_limit.value(),
            seed=self.seed.value(),
            iterations=self.iterations.value(),
            settings=self._kept_settings,
        )
        remember(self._store, kept)


def _whole_number(tip: str) -> QSpinBox:
    box = QSpinBox()
    box.setRange(0, LARGEST_INTEGER)
    box.setToolTip(tip)
    return box
