"""Auto-solve: the plan follows the edits."""

from dataclasses import replace

from PyQt6.QtCore import QObject, QTimer

import planner
from gui.document.document import Document
from gui.kit.qt import QtObject
from gui.solving.controller import SolveController, SolveOptions
from planner import Plan

REST = 300  # milliseconds without an edit, after which the search gets its full effort
NEXT_EDIT = 30  # milliseconds that a drag gets to bring a fresher scenario to solve
OVERDUE = 1000  # milliseconds without an answer, after which the plan is marked out of date
FIRST_PATIENCE = 0.3  # seconds that a superseded solve may take over its first plan
SLOW = 0.25  # seconds to a first plan; a solver that needs more cannot follow the mouse
LIMIT = 10.0  # seconds, in place of "no limit"
MOST_REMEMBERED = 50


class AutoSolve(QtObject):
    """Keeps one solve in flight during a run of edits, and starts a thorough one when they rest.

    A superseded solve may still deliver its first plan, or a steady drag would never see any.
    """

    def __init__(self, document: Document, solving: SolveController, parent: QObject) -> None:
        super().__init__(parent)
        self.enabled = False
        self._document, self._solving = document, solving
        self._wanted: str | None = None  # the fingerprint of the latest request
        self._asked: str | None = None  # and of the latest solve
        self._plans: dict[str, Plan] = {}  # by fingerprint, so that undo gets its plan back
        self._previous: Plan | None = None
        self._slow: set[str] = set()
        self._patience = FIRST_PATIENCE
        self._editing = False
        self._rest, self._overdue, self._turn = QTimer(self), QTimer(self), QTimer(self)
        for timer, then in [
            (self._rest, self._settle),
            (self._overdue, lambda: document.set_replanning(False)),
            (self._turn, self._keep_up),
        ]:
            timer.setSingleShot(True)
            timer.timeout.connect(then)
        document.opened.connect(self._open)
        document.edited.connect(self._follow_edit)
        document.plan_changed.connect(self._follow_plan)
        solving.started.connect(self._give_way)
        solving.finished.connect(lambda: self._turn.start(NEXT_EDIT))
        solving.cancelled.connect(self.stop)
        solving.failed.connect(self.stop)

    def enable(self, enabled: bool) -> None:
        """Switch it on, which solves if need be, or off."""
        self.enabled = enabled
        self.stop()
        self.catch_up()

    def catch_up(self, unfinished: bool = False) -> None:
        """Solve soon, unless there is a solve, or a finished plan for the scenario as it is."""
        document = self._document
        self._wanted = document.scenario.fingerprint
        lacking = unfinished or document.plan is None or document.plan_is_stale
        if self.enabled and lacking and self._solving.state == "idle":
            self._rest.start(0)

    def stop(self) -> None:
        """Leave the shown plan alone until the next edit."""
        self._editing = False
        for timer in (self._rest, self._overdue, self._turn):
            timer.stop()
        if self._solving.live:
            self._solving.abandon()
        self._document.set_replanning(False)

    def _open(self) -> None:
        self._plans, self._previous, self._slow = {}, None, set()
        self.stop()
        self.catch_up()

    def _give_way(self) -> None:
        if not self._solving.live:
            self.stop()

    def _follow_edit(self) -> None:
        fingerprint = self._document.scenario.fingerprint
        if not self.enabled or fingerprint == self._wanted:
            return
        self._wanted = fingerprint
        if not self._editing:
            self._editing, self._patience = True, FIRST_PATIENCE
            self._overdue.start(OVERDUE)
            self._document.set_replanning(True)
        self._rest.start(REST)
        self._keep_up()  # before the frame is drawn, so that the two overlap

    def _follow_plan(self) -> None:
        document, solving = self._document, self._solving
        if (plan := document.plan) is None:
            return
        if plan.routes:
            self._previous = plan
        is_chosen = plan is not solving.delivered  # by the user, or brought back with the file
        if plan.routes and document.plan_scenario and (is_chosen or not self._editing):
            self._plans[document.plan_scenario.fingerprint] = plan
            if len(self._plans) > MOST_REMEMBERED:
                del self._plans[next(iter(self._plans))]
        if is_chosen:
            self.stop()
            return
        if plan.solver and plan.history and plan.history[0][0] > SLOW:
            self._slow.add(plan.solver)
        if self._editing:
            self._overdue.start(OVERDUE)
            self._turn.start(NEXT_EDIT)
        elif not document.plan_is_stale:
            self._overdue.stop()
            document.set_replanning(False)

    def _keep_up(self) -> None:
        solving = self._solving
        if not self._editing or self._asked == self._wanted:
            return
        if solving.is_seeking:
            if solving.elapsed < self._patience:
                return
            self._patience *= 2  # that scenario may have no plan, or every solve may be this slow
        self._start(hurried=True)

    def _settle(self) -> None:
        self._editing = False
        self._start(hurried=False)
        if not self._document.plan_is_stale:
            self._overdue.stop()
            self._document.set_replanning(False)

    def _start(self, hurried: bool) -> None:
        solving, options = self._solving, self._solving.options
        if solving.is_seeking and solving.elapsed > SLOW:
            self._slow.add(options.solver)
        unable = planner.SOLVERS[options.solver].refusal(self._document.scenario)
        if (unable or options.solver in self._slow) and options.solver != planner.DEFAULT_SOLVER:
            options = SolveOptions(time_limit=options.time_limit, seed=options.seed)
        self._asked = self._document.scenario.fingerprint
        options = replace(
            options,
            time_limit=options.time_limit or LIMIT,
            start_from=self._plans.get(self._asked, self._previous),
        )
        solving.start(options, live=True, hurried=hurried)
