"""The Solve button, and what the window says about a solve."""

from PyQt6.QtCore import QSize, Qt, QTimer
from PyQt6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QProgressBar,
    QSizePolicy,
    QToolBar,
    QToolButton,
    QWidget,
)

from gui.kit.qt import QtObject
from gui.kit.text import in_field_names, plain_label, show_problem
from gui.shell.commands import Command, check_box
from gui.shell.main_window import MainWindow
from gui.solving.auto import AutoSolve
from gui.solving.compiling_label import CompilingLabel
from gui.solving.controller import SolveController
from gui.solving.run_wording import result_text
from gui.solving.summary import ChangeLayer, FinishChange, plan_summary
from planner import Plan, Progress

AUTO_KEY = "solving/auto"
TEXT_MILLISECONDS = 150  # between changes of text in a drag, each of which lays the window out


def _auto_switch(window: MainWindow, auto: AutoSolve) -> QCheckBox:
    auto.enabled = window.settings.value(AUTO_KEY, True, type=bool)

    def switch() -> None:
        window.settings.setValue(AUTO_KEY, action.isChecked())
        auto.enable(action.isChecked())

    action = window.commands.add(
        Command(
            "plan.auto",
            "&Auto-solve",
            switch,
            menu="Plan",
            order=10,
            shortcut="F6",
            tip="Solve again after every edit, so that the plan follows the mouse",
            checked=auto.enabled,
        )
    )
    window.launched.connect(auto.catch_up)
    window.closing.connect(auto.stop)
    box = check_box(action)
    box.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return box


def _toolbar_for(switch: QCheckBox, button: QToolButton) -> QToolBar:
    """Give the button its own toolbar, so that a narrow window hides other tools and never it."""
    bar = QToolBar("Solve")
    bar.setObjectName("solve")
    bar.setMovable(False)
    bar.setIconSize(QSize(20, 20))
    bar.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
    holder = QWidget()  # a toolbar never hides its first widget
    holder.setSizePolicy(QSizePolicy.Policy.MinimumExpanding, QSizePolicy.Policy.Preferred)
    row = QHBoxLayout(holder)
    row.setContentsMargins(0, 0, 0, 0)
    row.addStretch()
    row.addWidget(switch)
    row.addWidget(button)
    bar.addWidget(holder)
    return bar


class SolveControls(QtObject):
    """One button that solves or cancels, and the progress and result in the status bar."""

    def __init__(self, window: MainWindow, solving: SolveController, auto: AutoSolve) -> None:
        super().__init__(window)
        self._window, self._solving = window, solving
        commands = window.commands
        self._solve = commands.add(
            Command(
                "plan.solve",
                "&Solve",
                solving.start,
                menu="Plan",
                shortcut="F5",
                icon="mdi6.lightning-bolt",
                tip="Find the earliest tour that meets every target",
                about_plan=True,
            )
        )
        self._cancel = commands.add(
            Command(
                "plan.cancel",
                "&Cancel",
                solving.cancel,
                menu="Plan",
                shortcut="Shift+F5",
                icon="mdi6.stop",
                tip="Stop solving and keep the best plan so far",
            )
        )
        self.phase = plain_label(style="muted")
        self.summary = plain_label(style="heading")
        self.progress = QProgressBar()
        self.progress.setFixedWidth(70)
        self.progress.setTextVisible(False)
        self.button = QToolButton()
        self.button.setObjectName("primary")
        self.button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.button.clicked.connect(self._press)
        self.auto = _auto_switch(window, auto)
        window.addToolBar(_toolbar_for(self.auto, self.button))
        self._change = FinishChange(window.document, solving, self)
        window.map.add_layer(ChangeLayer(self._change))
        self._shown_state: object = None
        self._refusal = ""
        self._later = QTimer(self)
        self._later.setSingleShot(True)
        self._later.timeout.connect(self._write_plan)
        self.compiling = CompilingLabel(solving.kernels)
        for widget in (self.compiling, self.phase, self.progress, self.summary):
            window.status.addPermanentWidget(widget)

        solving.state_changed.connect(self._show_state)
        solving.progressed.connect(self._show_progress)
        solving.finished.connect(self._show_result)
        solving.failed.connect(self._show_failure)
        window.theme.changed.connect(self._show_state)
        window.document.replanning_changed.connect(self._show_state)
        window.document.replanning_changed.connect(self._show_plan)
        window.document.plan_changed.connect(self._forget_refusal)
        window.checker.changed.connect(self._show_plan)
        self.auto.toggled.connect(self._forget_refusal)
        window.document.scenario_changed.connect(self._show_plan)
        window.document.exhibiting_changed.connect(self._write_plan)
        self._show_state()
        self._show_plan()

    def _press(self) -> None:
        (self._solve if self._solve.isEnabled() else self._cancel).trigger()

    def _show_state(self) -> None:
        solving, theme = self._solving, self._window.theme
        replanning = self._window.document.replanning
        state = "running" if replanning else solving.state
        idle = state == "idle"
        may_solve = idle or solving.live or replanning  # Auto-solve never takes the button away
        if (
            shown := (state, may_solve, replanning, solving.series, theme.colours)
        ) == self._shown_state:
            return
        self._shown_state = shown
        self._solve.setEnabled(may_solve)
        self._cancel.setEnabled(not idle)
        action = self._solve if may_solve else self._cancel
        self.button.setText(action.iconText())
        self.button.setToolTip(action.toolTip())
        self.button.setStatusTip(action.statusTip())
        icon = "mdi6.lightning-bolt" if may_solve else "mdi6.stop"
        self.button.setIcon(theme.icon(icon, theme.colours.on_accent))
        self.progress.setVisible(not idle)
        self.phase.setVisible(not idle)
        self.progress.setRange(0, 0 if state == "waiting" else 1000)
        self.progress.setValue(0)
        self._show_phase("Re-planning" if replanning else "Waiting" if state == "waiting" else "")

    def _show_phase(self, phase: str) -> None:
        self.phase.setText(self._solving.series or phase)

    def _show_progress(self, progress: Progress) -> None:
        if not self._window.document.replanning and self._solving.state != "waiting":
            self._show_phase(progress.phase)
            self.progress.setValue(round(1000 * progress.fraction))
            self._write_plan()

    def _show_plan(self) -> None:
        if not self._window.document.replanning:
            self._write_plan()
        elif not self._later.isActive():
            self._later.start(TEXT_MILLISECONDS)

    def _write_plan(self) -> None:
        document, solving = self._window.document, self._solving
        self.summary.setText(plan_summary(document, self._change.text, solving.lower_bound))
        self.summary.setVisible(not document.exhibit)  # it would be taken for the exhibit's
        if not document.replanning:
            plan = None if document.plan_is_stale or document.exhibit else document.plan
            reason = plan.reason if plan and not plan.routes else None
            self._window.notice.say(in_field_names(reason or self._refusal), topic="plan")
            warning = plan.details.get("warning") if plan else None
            self._window.notice.say(f"Warning: {warning}" if warning else "", topic="solver")

    def _show_result(self, plan: Plan) -> None:
        if self._solving.live or self._solving.series:
            return
        message = result_text(plan, shown=plan is self._window.document.plan)
        self._window.status.showMessage(message, 10_000)

    def _show_failure(self, message: str) -> None:
        if self._solving.live:  # nobody asked for this solve, so no box interrupts
            self._refusal = f"Auto-solve cannot plan this. {message}"
            self._write_plan()
        elif not self._solving.series:
            show_problem(self._window, "Cannot solve this scenario", message)

    def _forget_refusal(self) -> None:
        self._refusal = ""
        self._show_plan()
