"""Chronotour's entry point: it joins the commands and the window."""

import atexit
import gc
import warnings
from pathlib import Path

from planner import Plan, Scenario, SolverFault
from planner.cli.app import run_commands
from planner.cli.window import QtParts


def open_window(scenario: Path | None) -> int:
    """Show the window until it is closed, and return the exit status."""
    from gui.app import run  # only the window needs Qt and a display

    return run(scenario)


def draw(scenario: Scenario, source: Path, plan: Plan, extension: str, time: float | None) -> bytes:
    """Return a picture of a plan. It takes Qt, but no display."""
    from gui.app import draw_unseen

    return draw_unseen(scenario, source, plan, extension, time)


def main() -> None:
    """Do what the command line asks, and exit."""
    # Collections that walk numba's modules, as they load and at exit, are much of a short solve.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    warnings.simplefilter("ignore", SolverFault)  # the plan carries it, to be shown in plain words
    run_commands(QtParts(open_window, draw))


if __name__ == "__main__":
    main()
