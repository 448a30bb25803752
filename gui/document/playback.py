"""The time cursor, and the clock that moves it."""

from time import perf_counter

from PyQt6.QtCore import Qt, QTimer

from gui.document.document import Document
from gui.kit.qt import QtObject, Signal

SECONDS_PER_PLAY = 15.0  # so that scenarios in seconds and in hours are equally watchable
FRAME_MILLISECONDS = 16


class Playback(QtObject):
    """The instant that every view shows."""

    time_changed = Signal(float)
    playing_changed = Signal(bool)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.time = 0.0
        self.speed = 1.0  # a multiple of the usual pace
        self.loop = False
        self._document = document
        self._last_tick = 0.0
        self._stops_at_finish = True
        self._timer = QTimer(self)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._timer.setInterval(FRAME_MILLISECONDS)
        self._timer.timeout.connect(self._tick)
        document.opened.connect(self.pause)
        document.opened.connect(self.rewind)
        document.scenario_changed.connect(self._stay_within_horizon)

    @property
    def playing(self) -> bool:
        """Whether time is running."""
        return self._timer.isActive()

    @property
    def finish(self) -> float:
        """Where a play from the start ends: with the last plan on show, or else at the horizon."""
        document = self._document
        plan, horizon = document.plan, document.scenario.horizon
        overlaid = (route.finish_time for each in document.overlays for route in each.routes)
        latest = max([(plan.finish_time if plan else None) or 0.0, *overlaid])
        return min(latest, horizon) if latest else horizon

    @property
    def rate(self) -> float:
        """Scenario time for each second of playing."""
        return self.speed * self.finish / SECONDS_PER_PLAY

    def seek(self, time: float) -> None:
        """Move the cursor, no further than 0 or the horizon."""
        self._move(time)
        self._stops_at_finish = self.time <= self.finish

    def go_to(self, time: float) -> None:
        """Stop, and look at one instant."""
        self.pause()
        self.seek(time)

    def go_to_end(self) -> None:
        """Go to the plan's finish, and from there to the horizon."""
        self.go_to(self.finish if self.time != self.finish else self._document.scenario.horizon)

    def rewind(self) -> None:
        """Go to time 0."""
        self.seek(0.0)

    def play(self) -> None:
        """Let time run, from the start if it has run out."""
        at_end = self.time in (self.finish, self._document.scenario.horizon)
        self.seek(0.0 if at_end else self.time)
        self._last_tick = perf_counter()
        self._timer.start()
        self.playing_changed.emit(True)

    def pause(self) -> None:
        """Hold time still."""
        if self.playing:
            self._timer.stop()
            self.playing_changed.emit(False)

    def toggle(self) -> None:
        """Play or pause."""
        if self.playing:
            self.pause()
        else:
            self.play()

    def _move(self, time: float) -> None:
        time = min(max(float(time), 0.0), self._document.scenario.horizon)
        if time != self.time:
            self.time = time
            self.time_changed.emit(time)

    def _stay_within_horizon(self) -> None:
        self._move(self.time)

    def _tick(self) -> None:
        now = perf_counter()
        time = self.time + (now - self._last_tick) * self.rate
        self._last_tick = now
        end = self.finish if self._stops_at_finish else self._document.scenario.horizon
        if time < end:
            self._move(time)
        elif self.loop:
            self.rewind()
        else:
            self._move(end)
            self.pause()
