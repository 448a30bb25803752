"""The dialog that makes a random scenario."""

from functools import partial

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QProgressBar,
    QPushButton,
    QSpinBox,
)

import planner
from gui.document.vehicles import POINT, PRESETS
from gui.kit.numbers import read_number
from gui.kit.task import Task
from gui.kit.text import plain_label, reason_for
from gui.shell.commands import Command
from gui.shell.main_window import MainWindow
from planner import InputError, Scenario

ABOUT = (
    "Targets on smooth paths, each with two windows, among sliding squares. "
    "It always has a plan, and the same numbers give the same scenario."
)


def install(window: MainWindow) -> None:
    """Add File > Random scenario. The dialog keeps its numbers from one use to the next."""

    def show() -> None:
        (window.findChild(RandomDialog) or RandomDialog(window)).open()

    tip = "Make a random scenario that has a plan"
    command = Command("file.random", "Ran&dom scenario…", show, "File", 35, tip=tip)
    window.commands.add(command)


class RandomDialog(QDialog):
    """Generates on another thread, and opens the result unless it is cancelled first."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self.setWindowTitle("Random scenario")
        self._window = window
        self._task: Task[Scenario] | None = None
        self.targets, self.obstacles = _counter(1, 10_000, 10), _counter(0, 10_000, 10)
        self.agents, self.radius = _counter(1, 100, 1), QLineEdit("0")
        self.vehicle, self.range = QComboBox(), QLineEdit("0")
        for name, title in PRESETS.items():
            self.vehicle.addItem(title, None if name == POINT else name)
        self.seed = _counter(0, 2**31 - 1, 0)
        self.windows, self.side, self.horizon = QLineEdit("60"), QLineEdit(), QLineEdit()
        self.side.setPlaceholderText("to suit the targets")
        self.horizon.setPlaceholderText("to suit the targets")
        self.reason = plain_label()
        self.generate = QPushButton("Generate")
        self._busy = QProgressBar()
        self._busy.setRange(0, 0)
        self._lay_out()
        self._poll = QTimer(self)
        self._poll.setInterval(30)
        self._poll.timeout.connect(self._collect)
        self.finished.connect(self._stop_waiting)
        window.closing.connect(self.reject)
        self._stop_waiting()

    def _lay_out(self) -> None:
        about = plain_label(ABOUT, "muted")
        for label in (about, self.reason):
            label.setWordWrap(True)
            label.setFixedWidth(360)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(self.generate, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._start)
        buttons.rejected.connect(self.reject)
        self.generate.setDefault(True)
        form = QFormLayout(self)
        form.setSizeConstraint(QFormLayout.SizeConstraint.SetFixedSize)
        form.setLabelAlignment(Qt.AlignmentFlag.AlignLeft)
        form.addRow(about)
        form.addRow("&Targets", self.targets)
        form.addRow("&Obstacles", self.obstacles)
        form.addRow("&Agents", self.agents)
        form.addRow("Agents' &radius", self.radius)
        form.addRow("&Vehicle", self.vehicle)
        form.addRow("Targets' ran&ge", self.range)
        form.addRow("Total &window time", self.windows)
        form.addRow("Workspace s&ide", self.side)
        form.addRow("&Horizon", self.horizon)
        form.addRow("&Seed", self.seed)
        for widget in (self.reason, self._busy, buttons):
            form.addRow(widget)

    def _start(self) -> None:
        try:
            radius = _number("Agents' radius", self.radius)
            reach = _number("Targets' range", self.range)
            window = _number("Total window time", self.windows)
            side = _number("Workspace side", self.side) if self.side.text().strip() else None
            horizon = _number("Horizon", self.horizon) if self.horizon.text().strip() else None
        except InputError as error:
            self._refuse(error)
            return
        counts = (self.targets.value(), self.obstacles.value())
        work = partial(planner.generate_scenario, *counts, window, self.seed.value(), side, horizon)
        work = partial(work, agents=self.agents.value(), radius=radius)
        self._task = Task(partial(work, vehicle=self.vehicle.currentData(), range=reach))
        self.reason.hide()
        self.generate.setEnabled(False)
        self._busy.show()
        self._poll.start()

    def _collect(self) -> None:
        task = self._task
        if task is None or not task.done:
            return
        self._stop_waiting()
        if isinstance(task.error, ValueError):
            self._refuse(task.error)
        elif task.error:
            raise task.error
        elif task.result and self._window.may_leave_document():
            self.accept()
            self._window.document.open(task.result)

    def _stop_waiting(self) -> None:
        self._task = None
        self._poll.stop()
        self._busy.hide()
        self.reason.hide()
        self.generate.setEnabled(True)

    def _refuse(self, error: ValueError) -> None:
        self.reason.setText(reason_for(error))
        self.reason.setStyleSheet(f"background: {self._window.theme.colours.notice}; padding: 5px;")
        self.reason.show()


def _counter(least: int, most: int, value: int) -> QSpinBox:
    box = QSpinBox()
    box.setRange(least, most)
    box.setValue(value)
    return box


def _number(label: str, box: QLineEdit) -> float:
    try:
        return read_number(box.text())
    except InputError as error:
        raise InputError(f"{label}: {error}.") from None
