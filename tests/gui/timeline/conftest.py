import pytest
from PyQt6.QtCore import QPoint, Qt

from gui.document.keys import PartKey
from gui.timeline.panel import Timeline
from gui.timeline.row_painter import ROW_HEIGHT


@pytest.fixture
def timeline(window):
    return window.findChild(Timeline)


@pytest.fixture
def at(timeline):
    """Return the point of a row at a time."""

    def point(name, time, kind="targets"):
        top = timeline.rows.top_of(PartKey(kind, name))
        return QPoint(round(timeline.axis.x(time)), top + ROW_HEIGHT // 2)

    return point


@pytest.fixture
def click(qtbot, timeline):
    return lambda point: qtbot.mouseClick(timeline.rows, Qt.MouseButton.LeftButton, pos=point)


@pytest.fixture
def drag(qtbot, timeline):
    """Drag in a few steps, over the rows unless another strip is given."""

    def run(start, end, strip=None, button=Qt.MouseButton.LeftButton, release=True):
        strip = strip or timeline.rows
        qtbot.mousePress(strip, button, pos=start)
        for share in (0.3, 0.6, 1.0):
            qtbot.mouseMove(strip, start + (end - start) * share)
        if release:
            qtbot.mouseRelease(strip, button, pos=end)

    return run
