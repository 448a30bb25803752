import pytest
from PyQt6.QtCore import QPoint, QPointF, Qt

from gui.document.keys import PartKey
from gui.timeline.waypoint_strip import MIDDLE

LEFT, Cursor = Qt.MouseButton.LeftButton, Qt.CursorShape
GRIP = 8  # pixels beyond an end


@pytest.fixture
def select(window, scenario):
    """Open a scenario whose one part of a kind passes waypoints at these times, and select it."""

    def run(*times, kind="targets"):
        path = [(time, number, 0) for number, time in enumerate(times)]
        part = getattr(scenario, kind)[-1].replace(path=path)
        window.document.open(scenario.replace(**{kind: [part]}))
        window.document.select([PartKey(kind, part.id)])
        return lambda: [row[0] for row in getattr(window.document.scenario, kind)[0].path]

    return run


@pytest.fixture
def on(timeline):
    return lambda time, beyond=0: QPoint(round(timeline.axis.x(time)) + beyond, MIDDLE)


@pytest.mark.parametrize("kind", ["targets", "obstacles"])
@pytest.mark.parametrize(
    ("start", "end", "beyond", "expected"),
    [
        (30, 45, 0, [20, 45, 60]),
        (30, 90, 0, [20, 59.9, 60]),
        (20, 5, 0, [5, 30, 60]),
        (40, 90, 0, [70, 80, 110]),
        (60, 100, GRIP, [20, 40, 100]),
        (20, 40, -GRIP, [40, 45, 60]),
        (60, 5, GRIP, [20, 20, 20.1]),
    ],
)
def test_a_drag_retimes_shifts_or_stretches_in_one_undo_step(
    window, timeline, select, drag, on, kind, start, end, beyond, expected
):
    times = select(20, 30, 60, kind=kind)
    drag(on(start, beyond), on(end, beyond), timeline.waypoints)
    assert times() == pytest.approx(expected, abs=0.2)
    assert window.document.undo_stack.count() == 1


def test_a_waypoint_snaps_to_the_time_cursor(window, timeline, select, drag, on):
    times = select(20, 30, 60)
    window.playback.seek(41.2345)
    drag(on(30), on(41.5), timeline.waypoints)
    assert times() == [20, 41.2345, 60]


def test_a_path_that_outlasts_the_horizon_is_stretched_from_there(timeline, select, drag, on):
    times = select(0, 50, 300)
    drag(on(100, GRIP), on(50, GRIP), timeline.waypoints)
    assert times() == pytest.approx([0, 25, 150], abs=0.5)


def test_crowded_waypoints_move_together_until_zoomed_in(timeline, select, drag, on):
    times = select(*(number / 100 for number in range(5000)))
    assert "zoom in" in timeline.waypoints.describe(QPointF(on(20)))
    drag(on(20), on(30), timeline.waypoints)
    assert times()[::4999] == pytest.approx([10, 60], abs=0.2)
    timeline.axis.show(times()[100] - 0.1, 0.2)
    assert "Waypoint 101" in timeline.waypoints.describe(QPointF(on(times()[100])))


def test_escape_cancels_and_leaves_no_undo_step(qtbot, window, timeline, select, drag, on):
    times, strip = select(20, 30, 60), timeline.waypoints
    drag(on(40), on(50), strip, release=False)
    assert times() != [20, 30, 60]
    qtbot.keyClick(strip, Qt.Key.Key_Escape)
    qtbot.mouseMove(strip, on(55))
    qtbot.mouseRelease(strip, LEFT, pos=on(55))
    assert times() == [20, 30, 60]
    assert window.document.undo_stack.count() == 0


def test_a_click_goes_to_the_waypoint(qtbot, window, timeline, select, on):
    select(20, 30.1234, 60)
    qtbot.mouseClick(timeline.waypoints, LEFT, pos=on(30, 3))
    assert (window.playback.time, window.document.undo_stack.count()) == (30.1234, 0)


def test_the_cursor_and_the_hint_tell_what_a_drag_would_do(qtbot, timeline, select, on):
    select(20, 30, 60)
    for point, cursor, hint in [
        (on(30), Cursor.SplitHCursor, "Waypoint 2 at 30"),
        (on(40), Cursor.OpenHandCursor, "Path from 20 to 60, at speed 0.05"),
        (on(60, GRIP), Cursor.SizeHorCursor, "stretch"),
    ]:
        qtbot.mouseMove(timeline.waypoints, point)
        qtbot.waitUntil(lambda cursor=cursor: timeline.waypoints.cursor().shape() == cursor)
        assert hint in timeline.waypoints.describe(QPointF(point))


def test_a_refused_drag_shows_and_claims_no_change(
    window, timeline, select, drag, on, at, monkeypatch
):
    select(20, 30, 60)
    before = timeline.waypoints.grab().toImage()
    monkeypatch.setattr(window.document, "edit", lambda *_: window.status.showMessage("Locked"))
    drag(on(40), on(50), timeline.waypoints)
    assert window.status.currentMessage() == "Locked"
    drag(at("boat", 40), at("boat", 50))
    assert window.status.currentMessage() == "Locked"
    assert timeline.waypoints.grab().toImage() == before
