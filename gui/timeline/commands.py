"""Commands that step, jump between events, and zoom the time axis."""

import math
from collections.abc import Callable
from functools import partial

from gui.document.events import events
from gui.kit.text import moment_text
from gui.shell.commands import Command
from gui.shell.main_window import MainWindow
from gui.timeline.axis import TimeAxis


def add_step_commands(window: MainWindow, axis: TimeAxis) -> None:
    """Add the commands that move the time cursor by a step or to an event."""
    step, jump = partial(_step, window, axis), partial(_jump, window)
    by_time = "Step by about a hundredth of the time in view; zoom in for finer steps"
    by_event = "Jump between visits, violations and closest calls"
    moves: list[tuple[str, str, Callable[[], None], str, str, str]] = [
        ("step_back", "Step &back", partial(step, -1), ",", "chevron-left", by_time),
        ("step_forward", "Step &forward", partial(step, 1), ".", "chevron-right", by_time),
        ("previous_event", "P&revious event", partial(jump, -1), "[", "rewind", by_event),
        ("next_event", "&Next event", partial(jump, 1), "]", "fast-forward", by_event),
    ]
    for name, text, run, key, icon, tip in moves:
        window.commands.add(
            Command(f"playback.{name}", text, run, "Playback", 100, None, key, f"mdi6.{icon}", tip)
        )


def add_zoom_commands(window: MainWindow, axis: TimeAxis) -> None:
    """Add the commands that choose the stretch of time in view."""

    def zoom(factor: float) -> None:
        time = window.playback.time
        axis.zoom(factor, time if axis.begin <= time <= axis.end else axis.begin + axis.length / 2)

    def fit_plan() -> None:
        axis.show(0.0, 1.03 * window.playback.finish)

    zooms: list[tuple[str, str, Callable[[], None], str]] = [
        ("zoom_out", "Zoom time &out", partial(zoom, 0.5), "magnify-minus-outline"),
        ("zoom_in", "Zoom time &in", partial(zoom, 2.0), "magnify-plus-outline"),
        ("fit_plan", "Zoom time to t&he plan", fit_plan, "arrow-collapse-right"),
        ("fit", "Show &all time", axis.fit, "arrow-expand-horizontal"),
    ]
    tip = "The wheel over the ruler zooms too, and Shift+wheel pans"
    for name, text, run, icon in zooms:
        window.commands.add(
            Command(f"timeline.{name}", text, run, "Playback", 300, icon=f"mdi6.{icon}", tip=tip)
        )


def _step(window: MainWindow, axis: TimeAxis, direction: int) -> None:
    """Go to the next round time."""
    steps = math.floor(direction * window.playback.time / axis.step + 1e-6) + 1
    window.playback.go_to(axis.rounded(direction * steps * axis.step))


def _jump(window: MainWindow, direction: int) -> None:
    """Go to the next event, select what it concerns, and say what happens."""
    document, now = window.document, window.playback.time
    scenario, tolerance = document.scenario, document.scenario.time_tolerance
    ahead = [
        event
        for event in events(document)[::direction]
        if direction * (event.time - now) > tolerance and 0 <= event.time <= scenario.horizon
    ]
    if not ahead:
        none = f"No {'later' if direction > 0 else 'earlier'} event."
        window.status.showMessage(none if document.routes else "Solve first (F5).", 4000)
        return
    here = [event for event in ahead if abs(event.time - ahead[0].time) <= tolerance]
    window.playback.go_to(here[0].time)
    document.select(key for event in here for key in event.keys)
    texts = " · ".join(event.text for event in here)
    window.status.showMessage(f"{moment_text(scenario, here[0].time)}: {texts}", 8000)
