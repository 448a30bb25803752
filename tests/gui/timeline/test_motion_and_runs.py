import numpy as np
from PyQt6.QtCore import QPoint, QPointF
from PyQt6.QtGui import QColor

from gui.document.overlay import Overlay, run_colour
from gui.timeline.key import NAMES
from gui.timeline.row_painter import ROW_HEIGHT
from planner import Route, Visit

STOP_AND_GO = [(10, 0, 0), (20, 5, 0), (40, 5, 0), (50, 9, 0)]


def colour_at(strip, point):
    return strip.grab().toImage().pixelColor(point)


def test_a_line_tells_when_a_target_or_an_obstacle_moves(window, scenario, timeline, at):
    boat, rock = scenario.targets[1], scenario.obstacles[0]
    raft = rock.replace(id="raft", path=STOP_AND_GO)
    window.theme.set_mode("light")
    window.document.open(
        scenario.replace(targets=[boat.replace(path=STOP_AND_GO)], obstacles=[rock, raft])
    )
    assert [row.name for row in timeline.rows.rows] == ["drone", "boat", "raft"]
    assert "moving" in NAMES
    for name, kind in [("boat", "targets"), ("raft", "obstacles")]:
        points = [at(name, time, kind) for time in (3, 13, 33, 43, 63)]
        dark = [colour_at(timeline.rows, point).lightness() < 160 for point in points]
        assert dark == [False, True, False, True, False]
        assert [timeline.rows.describe(QPointF(point)) for point in points] == [
            "Parked until 10",
            "Moving from 10 to 20",
            "Parked from 20 until 40",
            "Moving from 40 to 50",
            "Parked from 50 on",
        ]


def test_a_visit_says_that_its_target_is_parked(window, scenario, plan, timeline, at):
    boat = scenario.targets[1].replace(path=[(0, 50, 20), (22, 50, 40)])
    window.document.open(scenario.replace(targets=[scenario.targets[0], boat]))
    window.document.show_plan(plan)
    text = timeline.rows.describe(QPointF(at("boat", 25)))
    assert text == "drone meets boat at 25\nParked from 22 on"


def test_thousands_of_pauses_are_drawn_as_the_few_that_can_be_seen(timeline):
    spans = np.r_[np.linspace(0, 40, 10_000), np.linspace(60, 140, 10_000)].reshape(-1, 2)
    assert len(timeline.rows.bands(spans, 0, 2)) == 2


def test_an_overlaid_run_of_another_version_has_its_rows(window, plan, timeline, click):
    visits = [Visit(target="gone", time=30), Visit(target="boat", time=70)]
    other = Route(agent="<b>old", trajectory=[(0, 0, 0), (150, 9, 9)], visits=visits)
    idle = Route(agent="idle", trajectory=[(0, 0, 0)])
    window.document.set_overlays(
        [Overlay(2, "Fleet", (*plan.routes, other, idle)), Overlay(3, "Failed", ())]
    )
    names = [row.name for row in timeline.rows.rows]
    assert names == ["drone", "2. Fleet · drone", "2. Fleet · <b>old", "3. Failed", "buoy", "boat"]

    def on(row, time):
        return QPoint(round(timeline.axis.x(time)), row * ROW_HEIGHT + ROW_HEIGHT // 2)

    colour = QColor(run_colour(2, window.theme.colours))
    assert colour_at(timeline.rows, on(2, 30) + QPoint(0, 2)) == colour
    assert timeline.rows.describe(QPointF(on(1, 40))) == "drone finishes at 40 in run 2"
    click(on(2, 30))
    assert (window.playback.time, window.document.selection) == (30, set())
    click(on(2, 70))
    assert window.document.selection == {("targets", "boat")}
    window.document.set_overlays([])
    assert len(timeline.rows.rows) == 3
