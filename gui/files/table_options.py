"""The question of which table a CSV export holds."""

from PyQt6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLineEdit,
    QRadioButton,
    QWidget,
)

from gui.kit.numbers import read_number
from gui.kit.text import plain_label
from planner import ExportOptions, InputError, Scenario


class TableOptions(QDialog):
    """`options` holds the answer, once it is accepted."""

    def __init__(self, parent: QWidget, scenario: Scenario) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export CSV")
        self.options = ExportOptions()
        self.turns = QRadioButton("The trajectory, with a row at each &turn")
        self.steady = QRadioButton("The trajectory, at a &rate of")
        self.visits = QRadioButton("The &visits")
        self.turns.setChecked(True)
        self.rate = QLineEdit("1")
        self.rate.setAccessibleName("Rate")
        self.rate.setFixedWidth(64)
        self.rate.textEdited.connect(lambda: self.steady.setChecked(True))
        self.reason = plain_label()
        self.reason.setWordWrap(True)
        self.reason.hide()
        unit = (scenario.units.time if scenario.units else "") or "unit of time"
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(self._finish)
        buttons.rejected.connect(self.reject)
        grid = QGridLayout(self)
        grid.addWidget(plain_label("What should the table list?", "heading"), 0, 0, 1, 3)
        grid.addWidget(self.turns, 1, 0, 1, 3)
        grid.addWidget(self.steady, 2, 0)
        grid.addWidget(self.rate, 2, 1)
        grid.addWidget(plain_label(f"rows per {unit}"), 2, 2)
        for row, widget in enumerate((self.visits, self.reason, buttons), 3):
            grid.addWidget(widget, row, 0, 1, 3)

    def _finish(self) -> None:
        try:
            rate = read_number(self.rate.text()) if self.steady.isChecked() else None
            self.options = ExportOptions(self.visits.isChecked(), rate)
        except InputError as error:
            self.reason.setText(str(error))
            self.reason.show()
        else:
            self.accept()
