"""What the window says about a run: how it ended, and how it compares with the others."""

import math

from gui.kit.text import in_field_names
from gui.solving.endings import ENDING_CLAUSES, ending_of
from gui.solving.runs import Run, Runs
from planner import Plan


def heading_text(runs: Runs, run: Run | None, replanning: bool) -> str:
    """Give a run's finish time, and call it the best only if no other run beats it."""
    if run is None or run.finish_time is None:
        return "No plan" if run and run.ending else "No plan yet"
    finish = _finish_text(run)
    if run.valid is False:
        return "The plan is not valid"
    if replanning or run.valid is None:
        return f"Finish time: {finish}"
    if not runs.is_current(run):
        return f"Finish time before the changes: {finish}"
    return f"Finish time: {finish}" if _beats(runs.best, run) else f"Best finish time: {finish}"


def ending_text(run: Run | None) -> str:
    """Say how a run ended, and when."""
    if run is None or run.ending is None:
        return "Press Solve (F5) to start a run."
    text = f"Run {run.number} {ENDING_CLAUSES[run.ending]}"
    return f"{text} after {run.seconds:.1f} s" if run.seconds and run.ending != "opened" else text


def comparison_text(runs: Runs) -> str:
    """Say why the latest run's plan is not on show, or that a better one is in the list."""
    shown, latest, best = runs.shown, runs.latest, runs.best
    if shown is None or runs.active or not runs.is_current(shown):
        return ""
    if _beats(best, shown) and best:
        return f"Run {best.number} is better, at {_finish_text(best)}. Click it to show its plan."
    if not (latest and latest.ending and latest in runs.all and runs.is_current(latest)):
        return ""
    if not (shown.valid and _beats(shown, latest)):
        return ""
    ended = f"Run {latest.number} {ENDING_CLAUSES[latest.ending]}"
    if latest.finish_time is None:
        return f"{ended}, with no plan. The plan of run {shown.number} stays."
    return f"{ended}. The earlier, better plan stays; click run {latest.number} to swap."


def result_text(result: Plan, shown: bool) -> str:
    """Announce the end of a solve. Only one that ran its course counts as solved."""
    if not result.routes:
        return in_field_names(result.reason or "")
    ending, seconds = ending_of(result), f"{result.runtime or 0:.1f} s"
    if shown and ending in ("finished", "optimal"):
        text = f"Solved in {seconds}."
    else:
        text = f"The run {ENDING_CLAUSES[ending]} after {seconds}."
    return f"{text} {'Press Space to play the plan.' if shown else 'The earlier plan stays.'}"


def _finish_text(run: Run) -> str:
    return run.scenario.time_text(run.finish_time or 0.0)


def _beats(run: Run | None, other: Run) -> bool:
    """A lead too small to show in the two numbers is none."""
    if run is None or run.finish_time is None:
        return False
    later = math.inf if other.finish_time is None else other.finish_time
    return run.finish_time < later and _finish_text(run) != other.scenario.time_text(later)
