"""From a route's rows to knots: close together where it turns or brakes, and near its visits."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.kernels.arrays import Floats
from planner.model import tolerances
from planner.solvers.continuous.refining.curves import ARC, STRAIGHT, WIDTH, A, B, ScaledLimits
from planner.solvers.continuous.refining.parameters import RefiningParameters

_NO_MOVE = 1e-7  # of the longest leg; a shorter one has no heading
_GRADES = 9  # times near each end of a stretch at which its need for knots is reckoned


@dataclass(frozen=True)
class Mesher:
    """Fits knots to a trajectory in the units of a frame. They keep the rules only roughly."""

    times: Floats
    places: Floats
    limits: ScaledLimits
    rests: tuple[bool, bool]  # at its start, and at its end
    is_obstructed: bool  # there are obstacles
    fineness: float
    tuning: RefiningParameters

    def knots_at(self, times: Floats) -> Floats:
        """Return the knots at these times."""
        knots, profile = np.empty((len(times), WIDTH)), self._profile
        knots[:, 0] = times
        for axis in range(2):
            knots[:, 1 + axis] = np.interp(times, self.times, self.places[:, axis])
            knots[:, A + axis] = np.interp(times, profile[:, 0], profile[:, 1 + axis])
        return knots

    def times_between(self, begin: float, end: float) -> Floats:
        """Return the times for the knots of a leg or a service, without that at its end."""
        tuning, gap = self.tuning, self.tuning.shortest_span
        if end - begin < tuning.fewest_spans * gap:
            return np.array([begin])
        if self.limits.curve == STRAIGHT:
            corners = self.times[slice(*np.searchsorted(self.times, (begin + gap, end - gap)))]
            needs_knee = self.is_obstructed and not len(corners)  # for one that moves into its way
            return np.append(begin, (begin + end) / 2 if needs_knee else corners)
        agility = max(self.limits.turn_radius, self.limits.inertia) / 2  # a manoeuvre's duration
        half, marks = (end - begin) / 2, self._profile[:, 0]
        near = agility * np.expm1(np.linspace(0, math.log1p(half / agility), _GRADES))
        inside = marks[slice(*np.searchsorted(marks, (begin, end)))]
        at = np.sort(np.concatenate([begin + near, end - near, inside])).clip(begin, end)
        early, late = np.minimum(at - begin, half), np.minimum(end - at, half)
        need = np.interp(at, marks, self._need)
        need += tuning.knots_by_visit * np.log((agility + early) / (agility + late))
        count = math.ceil(self.fineness * max(need[-1] - need[0], tuning.fewest_spans))
        return np.interp(np.linspace(need[0], need[-1], count, endpoint=False), need, at)

    @cached_property
    def _profile(self) -> Floats:
        """Rows of a time, an `a` and a `b`, between which these change steadily."""
        times, limits, steps = self.times, self.limits, np.diff(self.places, axis=0)
        durations, lengths = np.diff(times), np.hypot(*steps.T)
        values = steps / durations[:, None]
        # A long leg is steady, but for the ends that a curve rounds off.
        easing = np.full(len(steps), tolerances.LEG_SPEED_CHANGE * limits.inertia)
        if limits.curve == ARC:
            moves, speeds = lengths > _NO_MOVE * lengths.max(), lengths / durations
            headings = np.unwrap(np.arctan2(steps[moves, 1], steps[moves, 0]))
            values = np.column_stack([headings[(np.cumsum(moves) - 1).clip(0)], speeds])
            turning = tolerances.LEG_TURN * limits.turn_radius / speeds.clip(_NO_MOVE)
            easing = np.maximum(easing, turning)
        easing, rims = np.minimum(easing, durations) / 2, values[[0, -1]]
        rims[np.array(self.rests), B - A if limits.curve == ARC else 0 :] = 0.0
        at = np.column_stack([times[:-1] + easing, times[1:] - easing]).ravel()
        at = np.maximum.accumulate(np.concatenate([times[:1], at, times[-1:]]))
        return np.column_stack([at, np.concatenate([rims[:1], values.repeat(2, axis=0), rims[1:]])])

    @cached_property
    def _need(self) -> Floats:
        """How many knots the trajectory needs up to each row of the profile."""
        tuning, limits = self.tuning, self.limits
        da, db = np.diff(self._profile[:, 1:], axis=0).T
        da = da / (tuning.knot_turn if limits.curve == ARC else tuning.knot_speed_change)
        db = db * (limits.inertia > 0) / tuning.knot_speed_change
        flown = np.append(0.0, np.cumsum(np.hypot(*np.diff(self.places, axis=0).T)))
        by_length = np.interp(self._profile[:, 0], self.times, flown) / tuning.knot_length
        return np.append(0.0, np.cumsum(np.hypot(da, db))) + by_length
