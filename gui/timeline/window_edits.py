"""Creating, moving, resizing and deleting a target's windows."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal, NamedTuple

from gui.document.document import Document
from gui.timeline.axis import TimeAxis
from gui.timeline.hidden import Span
from gui.timeline.strip import REACH, magnet_near
from planner import Target


class Grip(NamedTuple):
    """Where the mouse holds one of a target's windows."""

    number: int
    part: Literal["begin", "end", "body", "new"]


def grip_at(target: Target, axis: TimeAxis, x: float) -> Grip:
    """Return what a drag from a pixel takes hold of. Of overlapping windows, the shortest wins."""
    windows = target.windows or ()
    for number in sorted(range(len(windows)), key=lambda n: windows[n][1] - windows[n][0]):
        left, right = map(axis.x, windows[number])
        if left - REACH <= x <= right + REACH:
            rim = min(REACH, (right - left - 4) / 2)  # a narrow bar keeps a middle to move it by
            if left + rim <= x <= right - rim:
                return Grip(number, "body")
            return Grip(number, "begin" if x < left + rim else "end")
    return Grip(len(windows), "new")


def set_windows(
    document: Document, name: str, windows: Sequence[Span], text: str, gesture: object = None
) -> None:
    """Give a target these windows. With none, it may be met at any time."""
    targets = tuple(
        target.replace(windows=tuple(windows) or None) if target.id == name else target
        for target in document.scenario.targets
    )
    document.edit(document.scenario.replace(targets=targets), text, gesture)


def delete_window(document: Document, name: str, number: int) -> None:
    """Remove one of a target's windows."""
    target = next(target for target in document.scenario.targets if target.id == name)
    kept = [span for each, span in enumerate(target.windows or ()) if each != number]
    set_windows(document, name, kept, "Delete window")


def window_choices(
    document: Document, axis: TimeAxis, target: Target, x: float
) -> dict[str, Callable[[], None]]:
    """Return the entries of the menu for a pixel of a target's row."""
    choices: dict[str, Callable[[], None]] = {}
    windows, change = target.windows or (), partial(set_windows, document, target.id)
    if (grip := grip_at(target, axis, x)).part != "new":
        choices["&Delete window"] = partial(delete_window, document, target.id, grip.number)
    begin = min(max(0.0, axis.rounded(axis.time(x))), axis.horizon)
    end = min(axis.rounded(begin + 10 * axis.step), axis.horizon)
    choices["&Add window here"] = partial(change, [*windows, (begin, end)], "Add window")
    if windows:
        choices["Allow any &time"] = partial(change, (), "Remove windows")
    return choices


class WindowDrag:
    """One drag of one window, which is one undo step."""

    def __init__(
        self, document: Document, axis: TimeAxis, target: Target, x: float, magnets: list[float]
    ) -> None:
        self.name, self.grip = target.id, grip_at(target, axis, x)
        self._document, self._axis = document, axis
        self._before, self._from = target.windows or (), axis.time(x)
        self._magnets = magnets
        self._text = {"new": "Add", "body": "Move"}.get(self.grip.part, "Resize") + " window"

    def move(self, x: float, snap: bool) -> Span | None:
        """Follow the mouse. Return the window as it now is, unless the document refused it."""
        span, number = self._span(self._axis.time(x), snap), self.grip.number
        windows = [*self._before[:number], span, *self._before[number + 1 :]]
        set_windows(self._document, self.name, windows, self._text, self)
        targets = (each for each in self._document.scenario.targets if each.id == self.name)
        return span if any(span in (target.windows or ()) for target in targets) else None

    def cancel(self) -> None:
        """Put the windows back, leaving no undo step."""
        set_windows(self._document, self.name, self._before, self._text, self)

    def _span(self, time: float, snap: bool) -> Span:
        if self.grip.part == "new":
            ends = self._place(self._from, snap), self._place(time, snap)
            return min(ends), max(ends)
        begin, end = self._before[self.grip.number]
        shift = time - self._from
        if self.grip.part == "body":
            return self._shifted(begin, end, shift, snap)
        held, fixed = (begin, end) if self.grip.part == "begin" else (end, begin)
        held = self._place(held + shift, snap)
        return min(held, fixed), max(held, fixed)

    def _shifted(self, begin: float, end: float, shift: float, snap: bool) -> Span:
        length = end - begin
        # A window that a file put partly outside the horizon need not jump inside.
        earliest, latest = min(begin, 0.0), max(end, self._axis.horizon) - length
        start = min(max(self._axis.rounded(begin + shift), earliest), latest)
        if snap and (magnet := self._magnet(start)) is not None and magnet <= latest:
            return magnet, max(magnet, _tidy(magnet + length))
        magnet = self._magnet(start + length)
        if snap and magnet is not None and magnet - length >= earliest:
            return min(magnet, _tidy(magnet - length)), magnet
        return _tidy(start), _tidy(start + length)

    def _place(self, time: float, snap: bool) -> float:
        magnet = self._magnet(time) if snap else None
        time = self._axis.rounded(time) if magnet is None else magnet
        return min(max(0.0, time), self._axis.horizon)

    def _magnet(self, time: float) -> float | None:
        return magnet_near(self._axis, self._magnets, time)


def _tidy(time: float) -> float:
    """Drop the noise of a sum, so that the file says 0.3 and not 0.30000000000000004."""
    return float(f"{time:.13g}")
