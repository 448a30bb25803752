"""Refining one agent's route, a few milliseconds at a time."""

from collections.abc import Generator, Iterator

from planner.model.plan import Route
from planner.solvers.continuous.refining.fitting import fit, way_length
from planner.solvers.continuous.refining.meetings import meeting_of
from planner.solvers.continuous.refining.moves import Mover
from planner.solvers.continuous.refining import moves
from planner.solvers.continuous.refining.parameters import RefiningParameters
from planner.solvers.continuous.refining.trajectory import is_all_clear, route_of
from planner.solvers.scene import Scene
from planner.verify.clearance import check_collisions
from planner.verify.trajectory import check_trajectory
from planner.verify.visits import check_visits

_ESCORT_WORK = 10_000  # of finding when a target can be followed
_ROW_WORK = 20  # of building or verifying one row of a route


class Refinement:
    """Keeps a route's order of visits and their windows, and moves all else to finish sooner.

    `best` is the earliest valid route that beats the given one. If that one breaks a rule, any
    valid route beats it.
    """

    def __init__(self, scene: Scene, route: Route, tuning: RefiningParameters | None = None) -> None:
        self.best: Route | None = None
        self.done = False
        self._scene, self._given, self._tuning = scene, route, tuning or RefiningParameters()
        self._given_is_valid: bool | None = None
        self._work = self._refine()

    def step(self) -> None:
        """Do some milliseconds of counted work."""
        done = 0
        for work in self._work:
            if (done := done + work) >= self._tuning.step_work:
                return
        self.done = True

    def _refine(self) -> Iterator[int]:
        scene, tuning = self._scene, self._tuning
        if way_length(self._given) <= scene.scenario.length_tolerance:
            return
        indices = {target.id: index for index, target in enumerate(scene.scenario.targets)}
        for fineness in tuning.finenesses[: 1 if scene.agent.is_point else None]:
            route = self.best or self._given
            leeway, meetings = tuning.leeway * (route.finish_time - route.trajectory[0][0]), []
            for visit in route.visits:
                meetings.append(meeting_of(scene, visit, indices[visit.target], leeway))
                yield _ESCORT_WORK * meetings[-1].escorts
            course, stops = fit(scene, route, meetings, fineness, tuning)
            yield _ROW_WORK * len(course.knots)
            yield from self._descend(Mover(scene, course, stops, tuning))

    def _descend(self, mover: Mover) -> Iterator[int]:
        """Take rounds of strides. One that ends in no better route is undone, and damped more."""
        tuning, knots = self._tuning, mover.course.knots
        kept, kept_finish, damping = knots.copy(), float("inf"), tuning.damping
        least = tuning.least_gain * mover.finish
        for _ in range(tuning.most_rounds):
            has_stalled = False
            for stride in range(tuning.strides[self.best is not None]):
                gain = yield from mover.stride(damping)
                damping = max(damping / 1.5, tuning.least_damping)
                if has_stalled := stride > 0 and abs(gain) < least:
                    break
            is_valid = (yield from mover.settle()) and (yield from self._offer(mover))
            if moves.DEBUG: print("round", is_valid, len(knots))
            if is_valid and mover.finish < kept_finish:
                has_stalled |= kept_finish - mover.finish < 3 * least
                kept, kept_finish = knots.copy(), mover.finish
            else:
                knots[:], damping = kept, damping * 30
            if (is_valid and has_stalled) or damping > tuning.most_damping:
                return

    def _offer(self, mover: Mover) -> Generator[int, None, bool]:
        """Publish the mover's route if it is the best. Return whether it is valid."""
        route = route_of(mover.course, mover.stops, self._scene)
        yield _ROW_WORK * len(route.trajectory)
        if not (yield from self._check(route)):
            return False
        if route.finish_time < (self.best or self._given).finish_time:
            self.best = route
        elif self.best is None:
            if self._given_is_valid is None:
                self._given_is_valid = yield from self._check(self._given)
            self.best = None if self._given_is_valid else route
        return True

    def _check(self, route: Route) -> Generator[int, None, bool]:
        scenario, agent, motion = self._scene.scenario, self._scene.agent, route.motion
        if not is_all_clear(self._scene.world, motion.times, motion.points):
            if moves.DEBUG: print("blocked")
            return False
        targets = {target.id: target for target in scenario.targets}
        for violations in (
            check_trajectory(scenario, agent, route),
            check_visits(scenario, agent, route, targets),
            check_collisions(scenario, [(agent, route)]),
        ):
            if (v := next(violations, None)) is not None:
                if moves.DEBUG: print(v.message)
                return False
            yield _ROW_WORK * len(route.trajectory) // 3
        return True
