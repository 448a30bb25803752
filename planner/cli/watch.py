"""The user's side of a running solve: a notice while it compiles, a progress bar and Ctrl-C."""

import signal
import sys
import threading
from contextlib import ExitStack
from types import FrameType
from typing import TYPE_CHECKING, Self

from planner import Progress, Scenario
from planner.cli.output import printable, say

if TYPE_CHECKING:
    import rich.progress

SECONDS_TO_LOAD_KERNELS = 3.0  # any longer, and they are being compiled or the machine is busy
COMPILING = "Loading the solver, outside the time limit. The first time, this can take a minute."


class Watch:
    """A context in which to call `solve`, with `report` and `cancelled` as its callbacks."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._searching = False
        self._interrupted = False
        self._notice = threading.Timer(SECONDS_TO_LOAD_KERNELS, say, [COMPILING])
        self._bar: rich.progress.Progress | None = None
        self._cleanup = ExitStack()

    def __enter__(self) -> Self:
        previous = signal.signal(signal.SIGINT, self._interrupt)
        self._cleanup.callback(signal.signal, signal.SIGINT, previous)
        self._notice.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.end_display()
        self._cleanup.close()

    def cancelled(self) -> bool:
        """Whether the user has pressed Ctrl-C."""
        self._note_searching()
        return self._interrupted

    def report(self, progress: Progress) -> None:
        """Show `progress`, if there is a terminal to show it on."""
        self._note_searching()
        if not sys.stderr.isatty():
            return
        self._bar = self._bar or _start_bar()
        self._bar.update(
            self._bar.task_ids[0],
            description=progress.phase,
            completed=progress.fraction,
            note=printable(f"{progress.elapsed:.1f} s, {standing(self._scenario, progress)}"),
        )

    def end_display(self) -> None:
        """Clear the bar, to make way for the result. Ctrl-C stays harmless until the exit."""
        self._notice.cancel()
        self._notice.join()
        if self._bar:
            self._bar.stop()
            self._bar = None

    def _note_searching(self) -> None:
        if not self._searching:
            self._searching = True
            self._notice.cancel()

    def _interrupt(self, _signal: int, _frame: FrameType | None) -> None:
        self._interrupted = True
        if not self._searching:
            raise KeyboardInterrupt  # there is no plan to keep, so do not wait for the compiler


def standing(scenario: Scenario, progress: Progress) -> str:
    """Write the best finish time so far, with the lower bound and the gap if there is one."""
    plan, bound = progress.plan, progress.lower_bound
    if plan is None or plan.finish_time is None:
        return "no plan yet"
    best = f"best {scenario.time_text(plan.finish_time)}"
    if plan.status == "optimal":
        return f"{best}, optimal"
    if not (bound and plan.finish_time):
        return best
    return f"{best}, bound {scenario.time_text(bound)}, gap {1 - bound / plan.finish_time:z.2%}"


def _start_bar() -> "rich.progress.Progress":
    # Imported here, so that scripts and pipes do not pay for it.
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(bar_width=24),
        TextColumn("{task.fields[note]}", markup=False),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    bar.add_task("", total=1.0, note="")
    bar.start()
    return bar
