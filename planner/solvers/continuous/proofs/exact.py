"""The exact search of a relaxed problem: a dynamic programme over (set met, slot)."""

from typing import NamedTuple

import numpy as np

from planner.geometry.intercept import Event, intercept
from planner.kernels.arrays import Floats
from planner.kernels.jit import inline, inner, kernel
from planner.solvers.continuous.problem import OPEN_END, SERVICE, SPEED, Problem, start_of
from planner.solvers.continuous.proofs.barriers import Barriers
from planner.solvers.continuous.proofs.deadlines import (
    MOST_MEMBERS,
    Deadlines,
    build_deadlines,
    no_deadlines,
)
from planner.solvers.continuous.proofs.detours import delayed, detour_scratch
from planner.solvers.continuous.proofs.labels import (
    EXPANDED,
    MADE,
    NONE,
    PARENT,
    SET,
    SLOT,
    WINNER,
    Labels,
    draft,
    is_unmet,
    keep,
    new_labels,
)
from planner.solvers.continuous.proofs.legs import arrival, excess_of, leave
from planner.solvers.continuous.proofs.slots import CLOSES, EXCESS, OPENS, Slots
from planner.solvers.continuous.proofs.work import SLICE, Work

_MOST_LABELS = 300_000
_MOST_EFFORT = 1.5e6
_UNTABLED = 0.2  # of both limits, for a search of more targets than a table holds
_URGENT = 4  # unmet targets that a new label must be seen to reach
_FULL = -1.0


class Outcome(NamedTuple):
    """No plan finishes before `finish`. With no tour, none finishes by it."""

    finish: float
    tour: list[tuple[int, float]] | None


def search(
    problem: Problem, slots: Slots, barriers: Barriers, deadline: float
) -> Work[Outcome | None]:
    """Find the best relaxed tour that ends by `deadline`; None if there are too many to try."""
    count, deadlines = len(slots.stops) - 1, no_deadlines()
    if 1 < count <= MOST_MEMBERS:
        deadlines = yield from build_deadlines(problem, slots.stops, deadline)
    finish = np.array([deadline])
    labels = yield from _expand(problem, slots, barriers, deadlines, finish)
    if labels is None:
        return None
    label, tour = labels.counters[WINNER], []
    if label == NONE:
        return Outcome(deadline, None)
    while label:
        stop = slots.stops[slots.member[labels.links[label, SLOT]]]
        tour.append((int(stop), float(labels.times[label])))
        label = labels.links[label, PARENT]
    return Outcome(float(finish[0]), tour[::-1])


def search_subsets(
    problem: Problem, slots: Slots, barriers: Barriers, deadline: float
) -> Work[Floats | None]:
    """Bound the finish for each set of members, given as bits; it is `deadline` at most."""
    finish = np.full(1 << len(slots.stops) - 1, deadline)
    if (yield from _expand(problem, slots, barriers, no_deadlines(), finish)) is None:
        return None
    return np.minimum(finish[::-1], finish[0])  # no label is made later than the full tour


def _expand(
    problem: Problem, slots: Slots, barriers: Barriers, deadlines: Deadlines, finish: Floats
) -> Work[Labels | None]:
    """Lower `finish`, which is indexed by the set left unmet; None if that takes too long."""
    count = len(slots.stops) - 1
    share = 1 if count <= MOST_MEMBERS else _UNTABLED
    labels = new_labels(count, min((len(slots.rows) << count) + 3, int(share * _MOST_LABELS)))
    nodes, spent = detour_scratch(), 0.0
    yield 200
    while labels.counters[EXPANDED] < labels.counters[MADE]:
        effort = _advance(problem, 0, slots, barriers, deadlines, labels, finish, nodes)
        spent += effort
        if effort == _FULL or spent > share * _MOST_EFFORT:
            return None
        yield effort
    return labels


@inner
def _set_out(problem: Problem, slots: Slots, slot: int, time: float) -> tuple[Event, float]:
    """Return a departure that covers all later visits in the slot, and when service ends."""
    stop = slots.stops[slots.member[slot]]
    lead = (slots.rows[slot, CLOSES] - time) * slots.rows[slot, EXCESS]
    return leave(problem, stop, time, lead), time + problem.stops[stop, SERVICE]


@inline
def _can_go_on(
    problem: Problem, agent: int, slots: Slots, labels: Labels, time: float, deadline: float
) -> bool:
    """Whether the draft can reach each of its most urgent targets, and the end."""
    child, end, checked = labels.counters[MADE], len(slots.stops) - 1, 0
    start, since = _set_out(problem, slots, labels.links[child, SLOT], time)
    for member in range(end + 1):
        if member == end or (checked < _URGENT and is_unmet(labels.links, child, member)):
            if arrival(problem, agent, slots.stops[member], start, since) > deadline:
                return False
            checked += 1
    return True


@kernel
def _advance(
    problem: Problem,
    agent: int,
    slots: Slots,
    barriers: Barriers,
    deadlines: Deadlines,
    labels: Labels,
    finish: Floats,
    nodes: Floats,
) -> float:
    """Expand labels for one slice of effort, and return the effort, or _FULL."""
    links, counters, rows, end = labels.links, labels.counters, slots.rows, len(slots.stops) - 1
    speed, effort, tabled = problem.agents[agent, SPEED], 0.0, len(deadlines.latest) > 0
    subsets = len(finish) > 1
    while counters[EXPANDED] < counters[MADE] and effort < SLICE:
        label = counters[EXPANDED]
        counters[EXPANDED] += 1
        start, since, dodges = start_of(problem, agent), 0.0, len(barriers.facts) > 0
        if label:
            start, since = _set_out(problem, slots, links[label, SLOT], labels.times[label])
            dodges = dodges and rows[links[label, SLOT], EXCESS] == 0
        complete, effort = True, effort + 0.1 + 0.005 * end
        unmet = links[label, SET] if subsets else 0
        for member in range(end + 1):
            if not (complete or subsets if member == end else is_unmet(links, label, member)):
                continue
            stop, limit, complete = (
                slots.stops[member],
                finish[unmet if member == end else 0],
                False,
            )
            if member == end and problem.agents[agent, OPEN_END]:
                if since <= limit:
                    finish[unmet], counters[WINNER] = since, label
                break
            if tabled and member < end:
                bucket = deadlines.latest[links[label, SET] ^ (1 << member), member]
                limit = min(limit, (bucket + 1) * deadlines.width) if bucket >= 0 else -1.0
            for slot in range(slots.first[member], slots.first[member + 1]):
                opens, until = max(since, rows[slot, OPENS]), min(limit, rows[slot, CLOSES])
                if opens > until:
                    continue
                visit = intercept(problem.tracks, stop, start, speed, opens, until, problem.slack)
                time, place, effort = visit[0], 0, effort + 0.15
                if time > until:
                    continue
                if member < end:
                    place = draft(labels, label, member, slot)
                    if labels.table[place]:
                        until = min(until, labels.times[labels.table[place]])
                if time <= until and dodges and rows[slot, EXCESS] == 0:
                    time, spent = delayed(problem, barriers, stop, start, visit, until, nodes)
                    effort += spent
                if time <= until and member == end:
                    finish[unmet], counters[WINNER] = time, label
                    break
                effort += 0.3 * (not tabled)
                if time <= until and (
                    tabled or subsets or _can_go_on(problem, agent, slots, labels, time, finish[0])
                ):
                    keep(labels, place, label, time)
                    if counters[MADE] == len(labels.times):
                        return _FULL
                if len(barriers.facts) == 0 and excess_of(problem, agent, stop) == 0:
                    break  # the agent can follow it to any later slot
    return effort
