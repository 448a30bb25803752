"""What obstacles cost on the legs evaluated so far, for a schedule to add to open-space times.

A delay postpones the departure. It is kept for each pair of stops and slot of time, in a table
that forgets when two collide. Away from the time when it was seen it fades, so that the search
stays hopeful and the leg is evaluated again.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.kernels.jit import inline
from planner.kernels.records import Record, Table
from planner.kernels.rng import hash64
from planner.solvers.continuous.problem import Problem
from planner.solvers.continuous.tours.parameters import EVALUATION

_SLOT_BITS = 26
_SHORTEST_LEG_TIME = 1e-6  # of the horizon, so that a slot's number fits in those bits


class Delay(Record):
    """One entry of the table."""

    key: int
    delay: float
    departure: float  # that it was seen for


class DelayScales(Record):
    """How delays are kept."""

    slot: float
    static_slot: float  # for detours round static obstacles; 0 if there are none
    allowance: float  # the delay of a leg that is not in the table
    least: float  # that is worth storing


class Delays(NamedTuple):
    """A hash table. An empty one stands for a scenario with no obstacles."""

    entries: Table[Delay]
    scales: DelayScales


def new_delays(problem: Problem, diagonal: float, is_static: np.ndarray) -> Delays:
    """Return a table that suits a problem, given for each obstacle whether it is static."""
    stops = problem.stops
    spread = min(math.hypot(stops["x"].std(), stops["y"].std()), diagonal)
    leg_length = max(2 * spread / math.sqrt(len(stops)), EVALUATION.shortest_leg * diagonal)
    leg_time = max(leg_length / problem.agents[0].max_speed, _SHORTEST_LEG_TIME * problem.horizon)
    slot = leg_time / EVALUATION.slots_per_leg
    wanted = min(EVALUATION.delays_per_pair * len(stops) ** 2, EVALUATION.most_delays)
    return Delays(
        Delay.table(1 << wanted.bit_length() if len(is_static) else 0),
        DelayScales.single(slot=slot, static_slot=EVALUATION.static_slots * slot * is_static.any()),
    )


def forget(delays: Delays) -> None:
    """Empty the table."""
    delays.entries["key"] = 0


def set_allowance(delays: Delays, delay: float) -> None:
    """Assume the same delay on every leg, and learn only those that are far longer.

    In a long tour of moving targets any unplanned delay grows from leg to leg, as each target has
    moved on. With an allowance the agent stays ahead of its schedule, which is harmless.
    """
    forget(delays)
    scales = delays.scales
    scales.allowance, scales.least = delay, EVALUATION.allowance_slots * scales.slot
    scales.slot *= EVALUATION.allowance_stretch  # so that a scheduled time finds what was learnt


@inline
def pair_number(problem: Problem, agent: int, source: int, stop: int) -> int:
    """Number an agent's pair of stops, with room in the low bits for a slot."""
    return ((agent * len(problem.stops) + source) * len(problem.stops) + stop) << _SLOT_BITS


@inline
def moving_key(delays: Delays, pair: int, time: float) -> int:
    """Return the key for a leg that begins at `time`. These hash odd numbers."""
    return hash64(pair + 2 * int(time / delays.scales.slot) + 1)


@inline
def static_key(
    problem: Problem, delays: Delays, pair: int, source: int, stop: int, time: float
) -> int:
    """Return the key for a detour round static obstacles, which changes only as stops move."""
    rest = problem.stops[source].top_speed == 0 and problem.stops[stop].top_speed == 0
    return hash64(pair + 2 + (0 if rest else 2 * int(time / delays.scales.static_slot)))


@inline
def _entry(delays: Delays, key: int) -> Delay:
    return delays.entries[key & (len(delays.entries) - 1)]


@inline
def remember(delays: Delays, key: int, delay: float, time: float) -> None:
    """Store a delay."""
    if delay >= delays.scales.least:
        entry = _entry(delays, key)
        entry.key, entry.delay, entry.departure = key, delay, time


@inline
def expected_delay(
    problem: Problem, delays: Delays, agent: int, source: int, stop: int, time: float
) -> float:
    """Guess how much later than in open space a leg arrives."""
    if len(delays.entries) == 0:
        return 0.0
    pair, detour = pair_number(problem, agent, source, stop), -math.inf
    if delays.scales.static_slot:
        key = static_key(problem, delays, pair, source, stop, time)
        entry = _entry(delays, key)
        detour = entry.delay if entry.key == key else detour
    key = moving_key(delays, pair, time)
    entry = _entry(delays, key)
    if entry.key != key:
        return delays.scales.allowance if detour == -math.inf else detour
    faded = entry.delay - EVALUATION.fade * abs(time - entry.departure)
    return max(faded, 0.0 if detour == -math.inf else min(entry.delay, detour))
