"""Moving the knots of one course, by one convex program at a time."""

import math
from collections.abc import Generator

import numpy as np

from planner.kernels.arrays import Floats, starts
from planner.solvers.continuous.refining.contacts import SLOTS, Contact, Surroundings
from planner.solvers.continuous.refining.cost import write_cost
from planner.solvers.continuous.refining.course import Course
from planner.solvers.continuous.refining.curves import ARC, MEASURES, TIME, WIDTH, B, X, Y
from planner.solvers.continuous.refining.draft import FIELDS, Draft
from planner.solvers.continuous.refining.fitting import Stop
from planner.solvers.continuous.refining.interior import iterate
from planner.solvers.continuous.refining.parameters import RefiningParameters
from planner.solvers.continuous.refining.program import new_program
from planner.solvers.continuous.refining.rules import ROWS_OF_KNOT, ROWS_OF_LEG, linearise
from planner.solvers.continuous.refining.trajectory import leg_counts, rows_of
from planner.solvers.scene import Scene


class Mover:
    """Its methods are generators, which yield the work that they have just done."""

    def __init__(
        self, scene: Scene, course: Course, stops: list[Stop], tuning: RefiningParameters
    ) -> None:
        self.scene, self.course, self.stops, self.tuning = scene, course, stops, tuning
        scenario, pieces, frame = scene.scenario, scene.world.pieces, course.frame
        active = [obstacle.active or (-math.inf, math.inf) for obstacle in scenario.obstacles]
        self.around = Surroundings(
            scene.world,
            np.array(active, np.float64).reshape(-1, 2),
            tuning.clearance * scenario.length_tolerance,
            Contact.table(SLOTS),
        )
        fastest = np.hypot(pieces["vx"], pieces["vy"]).max()
        self.obstacle_speed = min(fastest * frame.duration / frame.length, 1.0)
        self.program = new_program(len(course.knots), 0, tuning.penalty)
        self.probes = np.zeros((FIELDS + 1, MEASURES))

    @property
    def finish(self) -> float:
        """When the last knot is reached."""
        return float(self.course.knots[-1, TIME])

    def stride(self, damping: float) -> Generator[int, None, float]:
        """Move towards an earlier finish, and return the time gained."""
        course, tuning, before = self.course, self.tuning, self.finish
        if course.limits.curve == ARC and course.limits.inertia:
            # Above this speed the acceleration limits a turn, and below it the radius.
            corner = math.sqrt(course.limits.turn_radius / course.limits.inertia)
            slower = np.minimum(course.knots[:-1, B], course.knots[1:, B])
            course.ties["is_spiral"][:-1] = slower > corner
        course.ties["row"] = starts(leg_counts(course, self.stops, self.scene.scenario, tuning))
        reach = tuning.reach * min(1.0, math.sqrt(tuning.damping / damping))
        yield from self._linearise(reach)
        write_cost(self.program, course, damping, 1.0, tuning)
        move = yield from self._solve(*tuning.stride_barriers)
        # It goes no further than it has looked for obstacles.
        shift = (np.hypot(move[:, X], move[:, Y]) + self.obstacle_speed * abs(move[:, TIME])).max()
        share = min(1.0, reach / shift) if self.scene.scenario.obstacles and shift else 1.0
        course.knots[:] += share * move
        return before - self.finish

    def settle(self) -> Generator[int, None, bool]:
        """Move as little as will restore the rules, and return whether they all but hold."""
        course, tuning, worst, setbacks = self.course, self.tuning, math.inf, 0
        for _ in range(tuning.most_settlings):
            # Legs are only added, or a count that flips would keep moving the contacts.
            counts = leg_counts(course, self.stops, self.scene.scenario, tuning)
            course.ties["row"] = starts(np.maximum(counts, np.diff(course.ties["row"])))
            nearest, farthest = tuning.settling_reaches
            before, worst = worst, (yield from self._linearise(min(nearest + worst, farthest)))
            setbacks += worst > before / 2
            if worst <= tuning.settled or setbacks > tuning.most_setbacks:
                break
            write_cost(self.program, course, tuning.settling_damping, 0.0, tuning)
            # The barrier pushes knots off their bounds, so it must vanish faster than the faults.
            size = min(worst, farthest)
            goal = max(size**3 * tuning.settling_barrier, tuning.last_barrier)
            course.knots[:] += yield from self._solve(size * tuning.settling_barrier, goal)
        return worst < tuning.nearly_settled

    def _linearise(self, reach: float) -> Generator[int, None, float]:
        """Write the constraints, and return the worst violation."""
        course, rows, knot = self.course, rows_of(self.course), 0
        served = np.diff(course.ties["row"])[course.ties["tube"][:-1] > 0].sum()
        size = ROWS_OF_KNOT * len(course.knots) + ROWS_OF_LEG * served
        if size > len(self.program.rows):
            self.program = new_program(len(course.knots), size, self.tuning.penalty)
        draft, tracks = Draft(course, rows, self.program, self.probes), self.scene.tracks
        while knot < len(course.knots):
            knot, work = linearise(draft, self.around, tracks, reach, knot, self.tuning.step_work)
            yield work
        return float(course.ties["violation"].max())

    def _solve(self, first: float, last: float) -> Generator[int, None, Floats]:
        """Return each knot's move, by a barrier that falls from `first` to `last`."""
        for iteration in range(self.tuning.most_iterations):
            is_solved = iterate(self.program, 0.0 if iteration else first, last)
            yield self.program.progress.rows
            if is_solved:
                break
        move = self.program.move.reshape(-1, WIDTH)[:-1]
        # Rounding can wreck a program that is all but infeasible. The round then gains nothing.
        return move if np.isfinite(move).all() else np.zeros_like(move)
