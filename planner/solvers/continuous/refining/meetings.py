"""What each of a route's visits allows: when it may begin, and from how far."""

import math
from dataclasses import dataclass

from planner.geometry.safe_intervals import TimeRange, service_rows
from planner.kernels.arrays import Floats
from planner.model.plan import Route, Visit
from planner.model.scenario import Target
from planner.solvers.scene import Scene
from planner.verify.limits import limit_faults

_FINE = 0.25  # length tolerances by which a vehicle's legs stray from a track that it follows


@dataclass(frozen=True)
class Meeting:
    """One visit."""

    index: int  # of the target in the scenario
    target: Target
    window: TimeRange
    range: float

    @property
    def escorts(self) -> bool:
        """Whether the agent follows the target's very track for a while."""
        return self.target.service > 0 and not self.target.range


def meeting_of(scene: Scene, visit: Visit, index: int, leeway: float) -> Meeting:
    """Describe a visit to the target of an index. An escort shifts by `leeway` at most."""
    scenario, target, time = scene.scenario, scene.scenario.targets[index], visit.time
    escorts = target.service > 0 and not target.range
    # The obstacles' part in an escort is settled here, once and for all.
    windows = scene.visit_intervals[index] if escorts else target.open_spans(scenario.horizon)
    window = min(windows or [(time, time)], key=lambda w: max(w[0] - time, time - w[1]))
    if escorts and not (scene.agent.is_point or target.motion.is_still):
        time = min(max(time, window[0]), window[1])
        near = max(window[0], time - leeway), min(window[1], time + leeway)
        window = _followable(scene, target, time, near)
    # A start that is out of range by mere rounding can still be the place of a visit.
    reach = target.range
    gap = math.dist(scene.agent.start, target.motion.place(visit.time))
    if reach and reach < gap < reach + scenario.length_tolerance:
        reach = gap
    return Meeting(index, target, window, reach)


def escort_rows(scene: Scene, target: Target, time: float) -> Floats:
    """Return the `[t, x, y]` rows of an escort that begins at `time`."""
    if scene.agent.is_point:
        return service_rows(scene.scenario, scene.world, target, time)
    tolerance = _FINE * scene.scenario.length_tolerance
    return target.motion.polyline(time, time + target.service, tolerance)


def _followable(scene: Scene, target: Target, time: float, window: TimeRange) -> TimeRange:
    """Narrow a window round `time`, until no escort in it asks too much of the vehicle."""
    (opens, closes), tolerance = window, _FINE * scene.scenario.length_tolerance
    follower = scene.agent.replace(heading=None, end_heading=None, end=None)
    for _ in range(2):  # slight faults are named only once the grave ones are out of the way
        rows = target.motion.polyline(opens, closes + target.service, tolerance)
        track = Route(agent=follower.id, trajectory=rows.tolist())
        for _, _, begin, end in limit_faults(scene.scenario, follower, track):
            if begin + end < 2 * time + target.service:
                opens = max(opens, min(end, time))
            else:
                closes = min(closes, max(begin - target.service, time))
    return opens, closes
