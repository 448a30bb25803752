"""A speed and a horizon with which an imported scenario can usually be solved."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from planner.importing.wording import round_up
from planner.model.chase import Indices, chase
from planner.model.interception import State, first_interception
from planner.model.motion import Floats
from planner.model.scenario import Target

_OVER_TARGETS = 1.5  # times the fastest target's average speed
_FOR_DETOURS = 1.5
_STEP = 1.5
_MOST_STEPS = 24
_CANDIDATES = 300  # the tour chooses among this many windows, the next to close
# Shares of what is left of a window at which to try a meeting.
_TRIES = np.append(0, np.geomspace(1e-5, 1, 96))


def enough_speed(
    targets: Sequence[Target], start: Floats, least: float, detours: bool, pause: Callable[[], None]
) -> float:
    """Return a speed at which a greedy tour, blind to obstacles, keeps every window.

    `pause` is called often, and may raise to cancel.
    """
    timed = [target for target in targets if target.windows]
    if not timed:
        return least
    tour = _GreedyTour(timed)
    speed = first = _OVER_TARGETS * max(map(_average_speed, timed)) or least
    for _ in range(_MOST_STEPS):
        if tour.keeps_windows(start, speed, pause):
            return round_up(speed * (_FOR_DETOURS if detours else 1))
        speed *= _STEP
    return round_up(first)


def enough_time(targets: Sequence[Target], diagonal: float, speed: float) -> float:
    """Return a horizon with time, after the last fix, to tour the fixed targets and get home."""
    fixed = sum(target.windows is None for target in targets)
    crossings = 2 + 2 * math.sqrt(fixed)
    return round_up(max(target.path[-1][0] for target in targets) + crossings * diagonal / speed, 3)


def _average_speed(target: Target) -> float:
    """The lesser of its mean and its ninth decile, so that a stray fix does not count."""
    lengths, times = np.hypot(*np.diff(target.motion.points, axis=0).T), target.motion.times
    decile = np.quantile(lengths / np.diff(times), 0.9, method="lower")
    return float(min(lengths.sum() / np.ptp(times), decile))


class _GreedyTour:
    """Goes to the nearest target, unless that would lose the most urgent one."""

    def __init__(self, targets: Sequence[Target]) -> None:
        self._motions = [target.motion for target in targets]
        self._opens, self._closes = np.array([each.times[[0, -1]] for each in self._motions]).T
        # Laid end to end on one time line, all the tracks are interpolated in one call.
        self._offsets = np.arange(len(targets)) * 2 * self._closes.max()
        pairs = zip(self._motions, self._offsets, strict=True)
        self._times = np.concatenate([motion.times + offset for motion, offset in pairs])
        self._places = np.concatenate([motion.points for motion in self._motions]) @ [1, 1j]

    def keeps_windows(self, start: Floats, speed: float, pause: Callable[[], None]) -> bool:
        """Whether the tour meets every target at this speed."""

        def meet_next(now: State, waiting: Indices) -> tuple[int, State] | None:
            pause()
            return self._meet_next(now, waiting[:_CANDIDATES], speed)

        tour = chase(State(0.0, start), np.argsort(self._closes), meet_next)
        return sum(1 for _ in tour) == len(self._motions)

    def _meet_next(self, now: State, left: Indices, speed: float) -> tuple[int, State] | None:
        when = np.clip(now.time, self._opens[left], self._closes[left])
        places = np.interp(when + self._offsets[left], self._times, self._places)
        arrivals = np.maximum(now.time + np.abs(places - complex(*now.place)) / speed, when)
        choice, urgent = left[arrivals.argmin()], left[0]
        met = self._meet(choice, now, speed)
        if choice != urgent and not (met and self._meet(urgent, met, speed)):
            choice, met = urgent, self._meet(urgent, now, speed)
        return None if met is None else (choice, met)

    def _meet(self, index: int, now: State, speed: float) -> State | None:
        begin = max(now.time, self._opens[index])
        if begin > self._closes[index]:
            return None
        times = begin + _TRIES * (self._closes[index] - begin)
        return first_interception(self._motions[index], times, now, speed)
