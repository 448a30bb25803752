"""What the timeline needs in order to be taken up again where it was left."""

from typing import NamedTuple

from pydantic import FiniteFloat

from gui.shell.main_window import MainWindow
from gui.timeline.axis import TimeAxis


class TimelineState(NamedTuple):
    """`zoom` is the beginning and the length of the time in view, unless all of it is."""

    zoom: tuple[FiniteFloat, FiniteFloat] | None
    by_visit: bool


def keep_state(window: MainWindow, axis: TimeAxis) -> None:
    """Have the time cursor, the zoom and the order of the rows kept."""
    playback, sort = window.playback, window.commands["timeline.sort"]

    def read() -> TimelineState:
        return TimelineState((axis.begin, axis.length) if axis.zoomed else None, sort.isChecked())

    def restore(state: TimelineState) -> None:
        axis.show(*state.zoom or (0.0, axis.horizon))
        if state.by_visit != sort.isChecked():
            sort.trigger()

    # The cursor comes first, since the view turns to wherever the cursor goes.
    window.resume.add("time", FiniteFloat, lambda: playback.time, playback.go_to)
    window.resume.add("timeline", TimelineState, read, restore)
