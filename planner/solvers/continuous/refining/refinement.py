"""Refining one agent's route, a few milliseconds at a time."""

import math
from collections.abc import Generator, Iterator

from planner.model.plan import Route
from planner.solvers.continuous.refining.fitting import fit, way_length
from planner.solvers.continuous.refining.meetings import Meeting, meeting_of
from planner.solvers.continuous.refining.moves import Mover
from planner.solvers.continuous.refining.parameters import RefiningParameters
from planner.solvers.continuous.refining.splicing import joined, split
from planner.solvers.continuous.refining.trajectory import is_all_clear, route_of
from planner.solvers.scene import Scene
from planner.verify.clearance import check_collisions
from planner.verify.trajectory import check_trajectory
from planner.verify.visits import check_visits

# What the parts in Python cost, in rows of a program.
_ROW_WORK = 8  # building or checking a row of a route
_VISIT_WORK = 500  # fitting knots to a leg
_SERVICE_WORK = 5_000  # finding when a target can be followed, or checking that it was


class Refinement:
    """Keeps a route's order of visits and their windows, and moves all else to finish sooner.

    Attributes:
        best: The earliest valid route so far that beats the given one, or None. If the given one
            breaks a rule, any valid route beats it.
        done: Whether further steps would change nothing.
    """

    def __init__(
        self, scene: Scene, route: Route, tuning: RefiningParameters | None = None
    ) -> None:
        self.best: Route | None = None
        self.done = False
        self._scene, self._given, self._tuning = scene, route, tuning or RefiningParameters()
        self._to_beat = math.inf
        self._work = self._refine()

    def step(self) -> None:
        """Do some milliseconds of counted work."""
        done = 0
        for work in self._work:
            if (done := done + work) >= self._tuning.step_work:
                return
        self.done = True

    def _refine(self) -> Iterator[int]:
        if (yield from self._check(self._given)):
            self._to_beat = self._given.finish_time
        # A point's legs are straight, so more knots would gain nothing.
        for fineness in self._tuning.finenesses[: 1 if self._scene.agent.is_point else None]:
            route = self.best or self._given
            meetings = yield from self._meetings(route)
            for kept in _visits_to_keep(meetings):
                if (yield from self._pass(route, meetings, kept, fineness)):
                    break

    def _meetings(self, route: Route) -> Generator[int, None, list[Meeting]]:
        indices = {target.id: index for index, target in enumerate(self._scene.scenario.targets)}
        leeway, meetings = self._tuning.leeway * (route.finish_time - route.trajectory[0][0]), []
        for visit in route.visits:
            meetings.append(meeting_of(self._scene, visit, indices[visit.target], leeway))
            yield _VISIT_WORK + _SERVICE_WORK * meetings[-1].escorts
        return meetings

    def _pass(
        self, route: Route, meetings: list[Meeting], kept: int, fineness: float
    ) -> Generator[int, None, bool]:
        """Refine what follows the first `kept` visits. Return whether it ever kept the rules."""
        scene, head = self._scene, None
        if kept:
            head, route = split(route, kept, meetings[kept - 1].target.service)
        if way_length(route) <= scene.scenario.length_tolerance:
            return False
        course, stops = fit(scene, head, route, meetings[kept:], fineness, self._tuning)
        return (yield from self._descend(Mover(scene, course, stops, self._tuning), head))

    def _descend(self, mover: Mover, head: Route | None) -> Generator[int, None, bool]:
        """Take rounds of strides. One that ends in no earlier route is undone, and damped more."""
        tuning, knots, damping = self._tuning, mover.course.knots, self._tuning.damping
        saved, finish, least = knots.copy(), math.inf, tuning.least_gain * mover.finish
        for _ in range(tuning.most_rounds):
            for stride in range(tuning.strides[finish < math.inf]):
                gain = yield from mover.stride(damping)
                damping = max(damping * tuning.easing, tuning.least_damping)
                if has_stalled := stride > 0 and abs(gain) < least:
                    break
            is_valid = (yield from mover.settle()) and (yield from self._offer(mover, head))
            if is_valid and mover.finish < finish:
                has_stalled |= finish - mover.finish < (stride + 1) * least
                saved, finish = knots.copy(), mover.finish
            else:
                knots[:], damping = saved, damping * tuning.stiffening
            if (is_valid and has_stalled) or damping > tuning.most_damping:
                break
        return finish < math.inf

    def _offer(self, mover: Mover, head: Route | None) -> Generator[int, None, bool]:
        """Publish the mover's route if it is the best. Return False if it proves to be invalid."""
        frame = mover.course.frame
        if frame.time + mover.finish * frame.duration >= self._to_beat:
            return True
        route = route_of(mover.course, mover.stops, self._scene)
        route = joined(head, route) if head else route
        yield _ROW_WORK * len(route.trajectory)
        if not (yield from self._check(route)):
            return False
        if route.finish_time < self._to_beat - self._scene.scenario.time_tolerance:
            self.best, self._to_beat = route, route.finish_time
        return True

    def _check(self, route: Route) -> Generator[int, None, bool]:
        scenario, agent, motion = self._scene.scenario, self._scene.agent, route.motion
        targets = {target.id: target for target in scenario.targets}
        services = sum(targets[visit.target].service > 0 for visit in route.visits)
        work = _ROW_WORK * len(route.trajectory)
        if not is_all_clear(self._scene.world, motion.times, motion.points):
            return False
        for violations, more in (
            (check_trajectory(scenario, agent, route), 0),
            (check_visits(scenario, agent, route, targets), _SERVICE_WORK * services),
            (check_collisions(scenario, [(agent, route)]), work),
        ):
            if any(True for _ in violations):
                return False
            yield work + more
        return True


def _visits_to_keep(meetings: list[Meeting]) -> list[int]:
    """Return how many visits to leave as they are, at each attempt.

    A route may escort a target whose very track the vehicle cannot follow, by staying close.
    """
    escorts = [n for n, meeting in enumerate(meetings, 1) if meeting.escorts]
    pinned = [n for n in escorts if meetings[n - 1].window[0] == meetings[n - 1].window[1]]
    return sorted({0, *pinned[-1:], *escorts[-1:]})
