"""The stretch of time on show, which the ruler, the plot and the rows share."""

import math

from gui.document.document import Document
from gui.kit.qt import QtObject, Signal

GUTTER = 176  # pixels for names, left of the time axis
MARGIN = 10  # pixels at each end, so that a mark at time 0 or the horizon is whole
DEEPEST_ZOOM = 1e5
TICK_PIXELS = 64


class TimeAxis(QtObject):
    """Turns times into pixels and back."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.horizon = document.scenario.horizon
        self.begin, self.end = 0.0, self.horizon
        self.left, self.right = GUTTER + MARGIN, GUTTER + MARGIN + 1
        document.opened.connect(self.fit)
        document.scenario_changed.connect(self._follow_horizon)

    @property
    def length(self) -> float:
        """How much time is on show."""
        return self.end - self.begin

    @property
    def zoomed(self) -> bool:
        """Whether some of the horizon is out of view."""
        return self.length < self.horizon

    @property
    def pixel(self) -> float:
        """The time that one pixel stands for."""
        return self.length / (self.right - self.left)

    @property
    def step(self) -> float:
        """A round time of about a hundredth of the view: what one key press moves."""
        return _round_above(self.length / 101)

    def x(self, time: float) -> float:
        """Return the pixel of a time, held near the view so that Qt's integers cannot overflow."""
        return min(max(self.left + (time - self.begin) / self.pixel, -1e4), self.right + 1e4)

    def time(self, x: float) -> float:
        """Return the time under a pixel."""
        return self.begin + (x - self.left) * self.pixel

    def rounded(self, time: float) -> float:
        """Drop the digits that are finer than the mouse can point."""
        return round(time, -math.floor(math.log10(2 * self.pixel)))

    def ticks(self) -> list[tuple[float, str]]:
        """Return the round times in view, each with its label."""
        step = _round_above(TICK_PIXELS * self.pixel)
        decimals = max(0, -math.floor(math.log10(step)))
        counts = range(math.ceil(self.begin / step), math.floor(self.end / step + 1e-9) + 1)
        return [(count * step, f"{count * step:.{decimals}f}") for count in counts]

    def set_width(self, width: int) -> None:
        """Spread the view over strips of this width."""
        self.right = max(width - MARGIN, self.left + 1)
        self.changed.emit()

    def show(self, begin: float, length: float) -> None:
        """Show a stretch of time, or the nearest one within the horizon."""
        length = self._allowed(length)
        begin = min(max(begin, 0.0), self.horizon - length)
        if (begin, begin + length) != (self.begin, self.end):
            self.begin, self.end = begin, begin + length
            self.changed.emit()

    def fit(self) -> None:
        """Show the whole horizon."""
        self.horizon = self._document.scenario.horizon
        self.show(0.0, self.horizon)

    def zoom(self, factor: float, about: float) -> None:
        """Magnify, keeping the time `about` in its place."""
        length = self._allowed(self.length / factor)
        self.show(about - (about - self.begin) * length / self.length, length)

    def pan(self, pixels: float) -> None:
        """Move the view towards later times."""
        self.show(self.begin + pixels * self.pixel, self.length)

    def reveal(self, time: float) -> None:
        """Turn the page if `time` is out of view."""
        if not self.begin - MARGIN * self.pixel <= time <= self.end + MARGIN * self.pixel:
            self.show(time - self.length * (0.1 if time > self.end else 0.9), self.length)

    def _allowed(self, length: float) -> float:
        return min(max(length, self.horizon / DEEPEST_ZOOM), self.horizon)

    def _follow_horizon(self) -> None:
        if (horizon := self._document.scenario.horizon) != self.horizon:
            length = self.length if self.zoomed else horizon
            self.horizon = horizon
            self.show(self.begin, length)
            self.changed.emit()


def _round_above(value: float) -> float:
    """Return the least of 1, 2 and 5 times a power of ten that is at least `value`."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(power * digit for digit in (1, 2, 5, 10, 20) if power * digit >= value)
