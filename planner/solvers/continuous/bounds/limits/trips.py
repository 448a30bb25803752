"""How soon a vehicle can meet one target, and finish after it, with no obstacles in the way."""

import math
from collections.abc import Callable

import numpy as np

from planner.geometry.safe_intervals import TimeRange, speed_limits
from planner.kernels.arrays import Floats
from planner.model.scenario import Agent, Scenario, Target
from planner.solvers.continuous.bounds.limits.parameters import LIMITS, Bisection
from planner.solvers.continuous.bounds.limits.speeds import least_time, top_speed
from planner.solvers.continuous.bounds.limits.turns import (
    Places,
    length_between,
    length_to_discs,
    length_to_turn_back,
    turns_of,
)
from planner.solvers.continuous.bounds.work import Work

_TOLERANCES = 3  # lengths by which a route may miss: at either end, and by speeding
_CLEARLY_AWAY = 100  # tolerances; a route that goes so far out and back has surely turned round


class Trips:
    """Lower bounds for one agent. They hold for every route that the verifier accepts."""

    def __init__(self, scenario: Scenario, agent: Agent) -> None:
        self._agent, self._turns = agent, turns_of(scenario, agent)
        self._slack, self._instant = (
            _TOLERANCES * scenario.length_tolerance,
            scenario.time_tolerance,
        )
        self._start, self._end = complex(*agent.start), complex(*(agent.destination or agent.start))

    def direct(self) -> float:
        """Bound the finish of an agent that meets no target."""
        if self._agent.destination is None:
            return 0.0
        return float(least_time(self._agent, self._length_home(), 2))

    def first_visit(self, target: Target, intervals: list[TimeRange]) -> Work[float]:
        """Bound when a visit can begin in these intervals. It is infinite if none can."""

        def bound(opens: Floats, closes: Floats) -> Floats:
            lengths = self._out(*self._discs(target, opens, closes))
            return self._visits(lengths, opens, closes)

        return _least(bound, intervals, LIMITS.first_visit)

    def finish(self, target: Target, intervals: list[TimeRange], search: Bisection) -> Work[float]:
        """Bound the finish of a route that meets the target in these intervals."""
        return _least(
            lambda opens, closes: self._finishes(target, opens, closes), intervals, search
        )

    def _discs(self, target: Target, opens: Floats, closes: Floats) -> tuple[Places, Floats]:
        """Return discs that hold the agent whenever it is with the target in each bucket."""
        x, y = target.motion.at((opens + closes) / 2).T
        moved = speed_limits(target.motion).max(initial=0.0) * (closes - opens) / 2
        return x + 1j * y, moved + target.range + self._slack

    def _visits(self, lengths: Floats, opens: Floats, closes: Floats) -> Floats:
        soonest = least_time(self._agent, lengths, 1) - self._instant
        return np.where(soonest <= closes, np.maximum(soonest, opens), np.inf)

    def _finishes(self, target: Target, opens: Floats, closes: Floats) -> Floats:
        agent, service = self._agent, target.service
        centres, radii = self._discs(target, opens, closes)
        out = self._out(centres, radii)
        visits = self._visits(out, opens, closes)
        if agent.destination is None:
            return visits + service
        after = self._back(*self._discs(target, opens + service, closes + service))
        reached = top_speed(agent) * closes + self._slack
        nearest = _distance_to_lens(self._end - self._start, centres - self._start, radii, reached)
        whole = np.maximum(out + self._back(centres, radii), self._round_trip(centres, radii))
        bounds = [
            visits + service + least_time(agent, after, 1),
            visits + least_time(agent, nearest - self._slack, 1),
            least_time(agent, whole, 2),
            self._turning_back(centres, radii),
        ]
        return np.maximum.reduce(bounds)  # type: ignore[no-any-return]

    def _out(self, centres: Places, radii: Floats) -> Floats:
        return self._lengths(centres - self._start, radii, self._agent.heading)

    def _back(self, centres: Places, radii: Floats) -> Floats:
        """Run backward, and turned by a half circle, it is a route from the end."""
        return self._lengths(self._end - centres, radii, self._agent.end_heading)

    def _lengths(self, centres: Places, radii: Floats, heading: float | None) -> Floats:
        straight: Floats = np.maximum(np.abs(centres) - radii, 0.0)
        if self._turns is None or heading is None:
            return straight
        turning = length_to_discs(self._turns, math.radians(heading), centres, radii)
        return np.maximum(straight, turning)

    def _length_home(self, loops: bool = False) -> float:
        agent, turns, slack = self._agent, self._turns, np.array([self._slack])
        lengths = [
            *self._out(np.array([self._end]), slack),
            *self._back(np.array([self._start]), slack),
        ]
        if turns and loops:
            lengths.append(turns.by_chords(math.tau * turns.radius - turns.stray - self._slack))
        if turns and agent.heading is not None and agent.end_heading is not None:
            loose = turns.widened(self._slack)
            leaves, arrives = math.radians(agent.heading), math.radians(agent.end_heading)
            if loops or abs(self._end - self._start) > self._slack:  # or it may stay idle
                lengths.append(
                    length_between(loose, leaves, self._end - self._start, arrives, loops)
                )
        return float(max(lengths))

    def _round_trip(self, centres: Places, radii: Floats) -> Floats | float:
        """Bound the length from the start to the end, which is a loop if they are one place."""
        if self._turns is None or self._start != self._end:
            return self._length_home()
        away = np.abs(centres - self._start) - radii
        leaves = away > 2 * self._turns.stray + _CLEARLY_AWAY * self._slack
        return np.where(leaves, self._length_home(loops=True), 0.0)

    def _turning_back(self, centres: Places, radii: Floats) -> Floats:
        """Bound the finish by the direction in which a disc lies beyond both start and end."""
        steps = centres - np.array([[self._start], [self._end]])
        axis = np.exp(1j * np.angle(np.exp(1j * np.angle(steps)).sum(axis=0)))
        depths = (steps / axis).real - radii
        times = least_time(self._agent, depths, 2, turns_back=True).sum(axis=0)
        if self._turns:
            length = length_to_turn_back(self._turns, depths).sum(axis=0)
            times = np.maximum(times, least_time(self._agent, length, 2))
        return np.where((depths > 0).all(axis=0), times, 0.0)


def _distance_to_lens(place: complex, centres: Places, radii: Floats, reached: Floats) -> Floats:
    """Return the distance from a place to each disc's part within `reached` of the origin."""
    to_disc = np.maximum(np.abs(place - centres) - radii, 0.0)
    to_reach = np.maximum(abs(place) - reached, 0.0)
    in_disc = place + to_disc * np.exp(1j * np.angle(centres - place))
    in_reach = place + to_reach * np.exp(1j * np.angle(-place))
    rounding, apart = 1e-9 * (radii + reached), np.maximum(np.abs(centres), 1e-9 * reached)
    is_plain = (np.abs(in_disc) <= reached + rounding) | (
        np.abs(in_reach - centres) <= radii + rounding
    )
    along = np.clip((apart**2 + reached**2 - radii**2) / (2 * apart), -reached, reached)
    seen = place * np.exp(-1j * np.angle(centres))
    to_corner = np.hypot(seen.real - along, np.abs(seen.imag) - np.sqrt(reached**2 - along**2))
    return np.where(is_plain, np.maximum(to_disc, to_reach), to_corner)


def _least(
    bound: Callable[[Floats, Floats], Floats], intervals: list[TimeRange], search: Bisection
) -> Work[float]:
    """Return the least bound over buckets of time, after cutting the lowest ones ever finer."""
    buckets = np.array(intervals).reshape(-1, 2)
    values, shares = np.zeros(len(buckets)), np.linspace(0, 1, search.parts + 1)
    count = len(buckets)
    for _ in range(search.rounds):
        order = np.argsort(values, kind="stable")[: np.isfinite(values).sum()]
        cut, kept = order[:count], order[count:]
        times = buckets[cut, :1] * (1 - shares) + buckets[cut, 1:] * shares
        parts = np.column_stack([times[:, :-1].ravel(), times[:, 1:].ravel()])
        values = np.concatenate([values[kept], bound(*parts.T)])
        buckets, count = np.concatenate([buckets[kept], parts]), search.buckets
        yield LIMITS.round_effort + LIMITS.bucket_effort * len(parts)
    return float(values.min(initial=math.inf))
