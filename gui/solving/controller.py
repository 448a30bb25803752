"""One solve at a time, in the background, with its plans passed to the document."""

import logging
import threading
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from time import perf_counter
from typing import Any, Literal

from PyQt6.QtCore import QTimer

import planner
from gui.document.document import Document
from gui.kit.qt import QtObject, Signal
from gui.kit.task import Task
from gui.solving.kernels import Kernels, Need
from planner import Plan, Progress, Scenario

State = Literal["idle", "waiting", "running"]

POLL_MILLISECONDS = 30
EAGER_POLL_MILLISECONDS = 2  # while a drag waits for its plan
# A plan within such a factor of the shown one is no step back.
SAME_FINISH, SAME_LIVE_FINISH = 1 + 1e-9, 1 + 1e-4
# For any solver that has such settings: leave the window a core, and spend nothing on bounds.
HURRIED = {"threads": 1, "prove": False}


@dataclass(frozen=True)
class SolveOptions:
    """The arguments of `planner.solve`, apart from the scenario."""

    solver: str = planner.DEFAULT_SOLVER
    time_limit: float | None = 10.0
    seed: int = 0
    max_iterations: int | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    start_from: Plan | None = None


@dataclass
class _Job:
    """One call of `planner.solve`, on its own thread."""

    scenario: Scenario
    options: SolveOptions
    is_hurried: bool = False
    is_stopgap: bool = False  # it runs uncompiled, only to have a plan to show meanwhile
    cancel: threading.Event = field(default_factory=threading.Event)
    task: Task[Plan] | None = None
    launched: float = 0.0
    latest: Progress | None = None  # written by the solver's thread
    shown: Progress | None = None

    @property
    def need(self) -> Need:
        return Need(self.options.solver, self.scenario)

    @property
    def is_refused(self) -> bool:
        return bool(planner.SOLVERS[self.options.solver].refusal(self.scenario))

    def launch(self) -> None:
        self.task, self.launched = Task(self._solve), perf_counter()

    def _solve(self) -> Plan:
        options, known = self.options, planner.SOLVERS[self.options.solver].settings.model_fields
        haste = {name: each for name, each in HURRIED.items() if self.is_hurried and name in known}
        return planner.solve(
            self.scenario,
            **vars(replace(options, settings={**options.settings, **haste})),
            progress=self._note,
            cancel=self.cancel,
            interpret=self.is_stopgap,
        )

    def _note(self, progress: Progress) -> None:
        self.latest = progress
        if progress.plan and self.is_hurried:
            self.cancel.set()


class SolveController(QtObject):
    """Starts and stops solves. Reports are polled, so a flood of them cannot swamp the window."""

    state_changed = Signal()
    started = Signal(object)  # SolveOptions
    progressed = Signal(object)  # Progress
    finished = Signal(object, object)  # Plan, and the Scenario that it is for
    failed = Signal(str)
    cancelled = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.options = SolveOptions()
        self.kernels = Kernels(self)
        self.live = False  # whether the latest solve is Auto-solve's, and not the user's
        self.series = ""  # the latest solve's place among several, such as "TPBS, 2 of 4"
        self.delivered: Plan | None = None  # the latest plan passed to the document
        self._document = document
        self._job: _Job | None = None
        self._stopgap: _Job | None = None  # works while the job waits for the compiler
        self._abandoned: list[Task[Plan]] = []
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._poll)
        document.opened.connect(self.abandon)
        document.plan_opened.connect(self.abandon)  # or its next plan would replace that one
        document.scenario_changed.connect(self._abandon_if_outdated)

    @property
    def state(self) -> State:
        """Whether a solve is running, or waiting for its kernels."""
        if self._job is None:
            return "idle"
        return "running" if self._job.task else "waiting"

    @property
    def is_seeking(self) -> bool:
        """Whether a solve is at work, and has yet to report a plan."""
        job = self._stopgap or self._job
        return bool(job and job.task and not (job.shown and job.shown.plan))

    @property
    def elapsed(self) -> float:
        """Seconds for which the solve has been running."""
        job = self._stopgap or self._job
        return perf_counter() - job.launched if job and job.task else 0.0

    @property
    def lower_bound(self) -> float | None:
        """The running solve's bound, if it is for the present scenario."""
        job = self._job
        if job and job.shown and job.scenario.fingerprint == self._document.scenario.fingerprint:
            return job.shown.lower_bound
        return None

    def start(
        self,
        options: SolveOptions | None = None,
        live: bool = False,
        hurried: bool = False,
        series: str = "",
    ) -> None:
        """Solve the present scenario, in place of any solve under way.

        An edit ends a solve, unless it is `live`. A `hurried` one works only until its first plan,
        and then waits to be replaced. Whoever starts a `series` tells the user of its results.
        """
        if live and self.live:
            self._drop()  # one follows another, with no idle moment to flicker
        else:
            self.abandon()
        self.live, self.series = live, series
        self._job = _Job(self._document.scenario, options or self.options, hurried)
        if not self._is_ready(self._job):
            self.kernels.prepare(self._job.need)
        self._timer.start(EAGER_POLL_MILLISECONDS if live else POLL_MILLISECONDS)
        self._launch_if_ready(self._job)
        self.started.emit(self._job.options)
        self.state_changed.emit()

    def keep_prepared(self) -> None:
        """Prepare every solver, and from now on whatever more the scenario comes to need."""
        self.kernels.prepare_all()
        self._document.scenario_changed.connect(self._prepare_for_scenario)
        self._prepare_for_scenario()

    def cancel(self) -> None:
        """Stop, and keep the best plan so far."""
        if self._job and self._job.task and not self._job.is_hurried:
            self._job.cancel.set()
        else:
            self.abandon()
        self.cancelled.emit()

    def abandon(self) -> None:
        """Stop, and ignore whatever the solve still finds."""
        if self._job:
            self._drop()
            self._become_idle()

    def shut_down(self) -> None:
        """End all background work promptly."""
        self.abandon()
        self.kernels.shut_down()
        deadline = perf_counter() + 1.0
        for task in self._abandoned:
            task.wait(max(deadline - perf_counter(), 0.0))

    def _drop(self) -> None:
        self._let_go(self._job)
        self._let_go(self._stopgap)
        self._stopgap = None

    def _let_go(self, job: _Job | None) -> None:
        if job:
            job.cancel.set()
            tasks = (*self._abandoned, job.task)
            self._abandoned = [task for task in tasks if task and not task.done]

    def _abandon_if_outdated(self) -> None:
        job = None if self.live else self._job
        if job and job.scenario.fingerprint != self._document.scenario.fingerprint:
            self.abandon()

    def _become_idle(self) -> None:
        self._job = None
        self._timer.stop()
        self.state_changed.emit()

    def _prepare_for_scenario(self) -> None:
        need = Need(planner.DEFAULT_SOLVER, self._document.scenario)
        if need.is_extra and need.name not in self.kernels.ready:
            self.kernels.prepare(need)

    def _is_ready(self, job: _Job) -> bool:
        """A refusal comes before any kernel is called, so it need not wait for them."""
        return job.need.name in self.kernels.ready or job.is_refused

    def _launch_if_ready(self, job: _Job) -> bool:
        solver = job.options.solver
        if self._is_ready(job):
            self._let_go(self._stopgap)
            self._stopgap = None
            job.launch()
        elif self.kernels.is_compiling and solver == planner.DEFAULT_SOLVER and not self._stopgap:
            options = replace(job.options, time_limit=None, max_iterations=None)
            self._stopgap = _Job(job.scenario, options, is_hurried=True, is_stopgap=True)
            self._stopgap.launch()
        return job.task is not None

    def _poll(self) -> None:
        if (job := self._job) is None:
            return
        if not self.is_seeking or self.elapsed > 1:
            self._timer.setInterval(POLL_MILLISECONDS)
        if job.task is None:
            if self._launch_if_ready(job):
                self.state_changed.emit()
            elif self._stopgap:
                self._follow_stopgap(self._stopgap)
            return
        done = job.task.done
        self._pass_on_progress(job)
        if job is not self._job:  # showing its plan has ended it
            return
        if job.is_hurried and not self.is_seeking:
            self._timer.stop()
        elif done:
            self._become_idle()
            if job.task.result:
                self._land(job.task.result, job.scenario)
            else:
                self._fail(job.task.error)

    def _follow_stopgap(self, stopgap: _Job) -> None:
        """A failure is left for the compiled solve to meet and report."""
        self._pass_on_progress(stopgap)
        result = stopgap.task.result if stopgap.task else None
        if result and not result.routes and not stopgap.cancel.is_set():
            stopgap.cancel.set()  # so that it is shown once
            self._deliver(result, stopgap.scenario)

    def _pass_on_progress(self, job: _Job) -> None:
        if (progress := job.latest) and progress is not job.shown:
            before, job.shown = job.shown, progress
            if progress.plan and (before is None or progress.plan is not before.plan):
                self._deliver(progress.plan, job.scenario)
            self.progressed.emit(progress)

    def _land(self, plan: Plan, scenario: Scenario) -> None:
        self._deliver(plan, scenario)
        self.finished.emit(plan, scenario)

    def _deliver(self, plan: Plan, scenario: Scenario) -> None:
        if not self._is_step_back(plan, scenario):
            self.delivered = plan
            self._document.show_plan(plan, scenario, verified=True)

    def _is_step_back(self, plan: Plan, scenario: Scenario) -> bool:
        """Whether a valid plan on show is better, and the user has asked for no other solver's."""
        document = self._document
        shown, made_for = document.plan, document.plan_scenario
        if not (shown and made_for and shown.routes):
            return False
        if plan.finish_time is None or shown.finish_time is None:
            return not document.plan_is_stale
        if made_for.fingerprint != scenario.fingerprint:
            return False
        if not self.live and shown.solver != plan.solver and shown.solver in planner.SOLVERS:
            return False
        same = SAME_LIVE_FINISH if self.live else SAME_FINISH
        is_later = plan.finish_time > same * shown.finish_time
        loses_proof = shown.status == "optimal" != plan.status
        is_worse = is_later or (loses_proof and same * plan.finish_time >= shown.finish_time)
        return is_worse and (shown is self.delivered or not document.violations)

    def _fail(self, error: Exception | None) -> None:
        if isinstance(error, planner.InputError):
            self.failed.emit(str(error))
        else:
            logging.getLogger(__name__).error("The solver failed", exc_info=error)
            self.failed.emit(f"The solver failed with {type(error).__name__}: {error}")
