"""Keeping the drawing of many parts while a few of them are dragged."""

from collections.abc import Callable, Hashable, Sequence

from PyQt6.QtGui import QPainter

from gui.canvas.layer import Backing, Frame
from gui.document.tracks import same_parts

MOST_LOOSE = 16

DrawParts = Callable[[QPainter, Sequence[int]], None]  # takes the parts' indices


class PartBacking:
    """Keeps parts in a pixmap. The few last edited stay loose, and are drawn over it."""

    def __init__(self) -> None:
        self._backing = Backing()
        self._parts: Sequence[object] = ()  # kept alive, so that no id is used again
        self._baked: set[int] = set()
        self._loose: list[int] = []
        self._version = 0
        self._instant: Hashable = None

    def paint(
        self,
        painter: QPainter,
        frame: Frame,
        parts: Sequence[object],
        key: Hashable,
        draw: DrawParts,
    ) -> None:
        """Show what `draw` draws. `key` is all that it depends on but the parts and the view."""
        if not same_parts(parts, self._parts):
            self._sort(parts)

        def bake(to: QPainter) -> None:
            draw(to, [index for index, part in enumerate(parts) if id(part) in self._baked])

        self._backing.paint(painter, frame, (key, self._version), bake)
        if self._loose:
            draw(painter, self._loose)

    def paint_if_paused(
        self,
        painter: QPainter,
        frame: Frame,
        parts: Sequence[object],
        key: Hashable,
        draw: DrawParts,
    ) -> None:
        """Like `paint`, for what moves. While the time or the view changes, nothing is kept."""
        before, self._instant = self._instant, (key, frame.time, frame.view)
        if frame.on_screen and self._instant == before:
            self.paint(painter, frame, parts, self._instant, draw)
        else:
            draw(painter, range(len(parts)))

    def _sort(self, parts: Sequence[object]) -> None:
        present = set(map(id, parts))
        if not self._baked <= present or len(present - self._baked) > MOST_LOOSE:
            untouched = present.intersection(map(id, self._parts))
            self._baked = untouched if len(present - untouched) <= MOST_LOOSE else present
            self._version += 1
        self._parts = parts
        self._loose = [index for index, part in enumerate(parts) if id(part) not in self._baked]
