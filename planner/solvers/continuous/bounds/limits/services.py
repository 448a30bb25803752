"""When a vehicle cannot stay with a target for a whole service.

Each rule finds spans of time throughout which no route keeps within range. No service holds one.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.geometry.safe_intervals import TimeRange, speed_limits, without
from planner.kernels.arrays import Floats
from planner.model import tolerances
from planner.model.scenario import Agent, Scenario, Target
from planner.solvers.continuous.bounds.limits.parameters import LIMITS
from planner.solvers.continuous.bounds.limits.speeds import top_speed
from planner.solvers.continuous.bounds.limits.turns import Places, Turns, least_speed, turns_of

_Flags = NDArray[np.bool_]


class _Spans(NamedTuple):
    """Stretches of a target's motion."""

    begins: Floats
    durations: Floats
    first: Places  # its step in the first half
    second: Places
    travelled: Floats  # at most
    reach: float  # how far from it the agent may be, with the tolerances


def _outruns(spans: _Spans, agent: Agent, _: Turns | None) -> _Flags:
    return np.abs(spans.first + spans.second) > top_speed(agent) * spans.durations + 2 * spans.reach


def _swerves(spans: _Spans, agent: Agent, _: Turns | None) -> _Flags:
    """Its mean velocity changes from one half to the next by more than the agent's can."""
    half = spans.durations / 2
    jumps = (tolerances.LEG_SPEED_CHANGE + tolerances.VELOCITY) * agent.max_speed
    change = (agent.max_acceleration or 0.0) * half + jumps
    return np.abs(spans.second - spans.first) > change * half + 4 * spans.reach


def _lingers(spans: _Spans, agent: Agent, turns: Turns | None) -> _Flags:
    """Even the tightest turn at the least speed takes the agent out of range."""
    assert turns
    angles = np.minimum(least_speed(agent) * spans.durations / turns.radius, math.pi)
    chords = 2 * turns.radius * np.sin(angles / 2) - turns.stray
    return chords > spans.travelled + 2 * spans.reach  # type: ignore[no-any-return]


def _turns_sharply(spans: _Spans, agent: Agent, turns: Turns | None) -> _Flags:
    """Its two steps are at a greater angle than the chords of the agent's tightest turn."""
    assert turns
    # A route that keeps within a circle narrower than its turn is no longer than an arc across it.
    width = (spans.travelled + 2 * spans.reach + turns.stray) / (2 * turns.radius)
    confined = np.where(width < 1, 2 * np.arcsin(np.minimum(width, 1)), np.inf)
    arcs = np.minimum((top_speed(agent) * spans.durations + spans.reach) / turns.radius, confined)
    steps = np.maximum(np.abs([spans.first, spans.second]), 2 * spans.reach)
    angles = np.abs(np.angle(spans.second * spans.first.conj()))
    angles -= np.arcsin(2 * spans.reach / steps).sum(axis=0)
    is_clear = (steps > 2 * spans.reach).all(axis=0) & (arcs < math.pi)
    return is_clear & (angles > arcs / 2 + 3 * turns.leeway + turns.excess)  # type: ignore[no-any-return]


_RULES: dict[str, Callable[[_Spans, Agent, Turns | None], _Flags]] = {
    "max_speed": _outruns,
    "min_speed": _lingers,
    "max_acceleration": _swerves,
    "turn_radius": _turns_sharply,
}


def servable(
    scenario: Scenario, agent: Agent, target: Target, intervals: list[TimeRange]
) -> tuple[list[TimeRange], list[str]]:
    """Trim the intervals in which a visit can begin, and name the limits that trim them."""
    turns, kept, blamed = turns_of(scenario, agent), [], {}
    for interval in intervals:
        spans, left = _spans(scenario, target, interval), [interval]
        for key, rule in _RULES.items():
            if left and getattr(agent, key):
                gaps = _gaps(spans, rule(spans, agent, turns), target.service)
                if gaps and target.motion.is_still:  # then one time is like any other
                    gaps = [(-math.inf, math.inf)]
                if (rest := without(left, gaps)) != left:
                    left, blamed[key] = rest, True
        kept += [(left[0][0], left[-1][1])] if left else []
    return kept, list(blamed)


def _spans(scenario: Scenario, target: Target, interval: TimeRange) -> _Spans:
    motion = target.motion
    begins, durations = np.concatenate(list(_samples(target, interval)), axis=1)
    x, y = motion.at(begins + np.array([[0], [0.5], [1]]) * durations).transpose(2, 0, 1)
    lengths = np.append(0.0, np.cumsum(speed_limits(motion) * np.diff(motion.times)))
    before, after = np.interp([begins, begins + durations], motion.times, lengths)
    reach = target.range + tolerances.SERVICE_LENGTH * scenario.diagonal + scenario.length_tolerance
    first, second = np.diff(x + 1j * y, axis=0)
    return _Spans(begins, durations, first, second, after - before, reach)


def _samples(target: Target, interval: TimeRange) -> Iterator[Floats]:
    """Yield the beginnings and durations of spans: evenly spread, and across the target's rows."""
    (opens, closes), service, rows = interval, target.service, target.motion.times
    rows = rows[(rows > opens) & (rows < closes + service)][: LIMITS.most_samples]
    for duration in LIMITS.longest_span * service * 0.5 ** (np.arange(LIMITS.spans) / 2):
        spare = service - duration
        count = min(2 * (closes - opens) / spare + 3, LIMITS.most_samples)
        evenly = np.linspace(opens, closes + spare, 1 if target.motion.is_still else int(count))
        begins = np.append(evenly, rows - duration / 2)
        yield np.array([begins, np.full(len(begins), duration)])


def _gaps(spans: _Spans, is_lost: _Flags, service: float) -> list[TimeRange]:
    """Return, sorted and merged, the times from which a service would hold a span that is lost."""
    if not is_lost.any():
        return []
    since, until = (spans.begins + spans.durations - service)[is_lost], spans.begins[is_lost]
    order = np.argsort(since)
    since, until = since[order], np.maximum.accumulate(until[order])
    breaks = since[1:] >= until[:-1]
    return list(
        zip(since[np.r_[True, breaks]].tolist(), until[np.r_[breaks, True]].tolist(), strict=True)
    )
