import numpy as np
import pytest
from PyQt6.QtCore import QPointF

from gui.timeline.lanes import motion_lanes
from gui.timeline.profile import Curve
from planner import Units


def test_the_plot_reads_acceleration_and_turn_rate(qtbot, window, timeline, circling):
    window.document.open(circling[0].replace(units=Units(length="m", time="s")))
    window.document.show_plan(circling[1])
    window.playback.seek(20)
    # 60π in 40 s; v² / 30; 360° in 40 s.
    qtbot.waitUntil(lambda: timeline.plot.readouts()[1:] == ["4.71 m/s", "0.74 m/s²", "9.0°/s"])
    text = timeline.plot.describe(QPointF(timeline.axis.x(20), 5))
    assert text == "plane at 20 s: speed 4.71, acceleration 0.74, turn rate 9"


def test_each_lane_has_the_vehicles_limits(circling):
    scenario, plan = circling
    limits = [[each.at(20) for each in lane.limits] for lane in motion_lanes(scenario, plan.routes)]
    assert limits == [[5, 3], [2], [pytest.approx(18)]]


def test_only_limited_quantities_get_a_lane(scenario, plan):
    def titles(**limits):
        changed = scenario.replace(agents=[scenario.agents[0].replace(**limits)])
        return [lane.title for lane in motion_lanes(changed, plan.routes)]

    assert titles() == ["Speed"]
    assert titles(max_acceleration=1) == ["Speed", "Acceleration"]
    assert titles(turn_radius=1) == ["Speed", "Turn rate"]


def test_thinning_keeps_a_spike_and_cutting_keeps_a_slope():
    times = np.linspace(0, 10, 10_001)
    values = times.copy()
    values[[4321, 4325]] = 99, -99
    thinned = Curve("a", times, values).thinned(1)
    assert len(thinned.times) < 30
    assert (thinned.values.min(), thinned.values.max()) == (-99, 99)
    ramp = Curve("a", np.array([0.0, 10.0]), np.array([0.0, 20.0]))
    assert ramp.between(2, 3).values.tolist() == [4, 6]
    assert not len(ramp.between(11, 12).thinned(1).times)
