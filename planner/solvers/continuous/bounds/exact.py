"""The exact search of a relaxed problem: a dynamic programme over (set met, slot)."""

from typing import NamedTuple

import numpy as np

from planner.geometry.events import Event
from planner.geometry.intercept import intercept
from planner.kernels.arrays import Floats
from planner.kernels.jit import inline, inner, kernel
from planner.kernels.records import Table
from planner.solvers.continuous.bounds.barriers import Barriers
from planner.solvers.continuous.bounds.deadlines import Deadlines, build_deadlines, no_deadlines
from planner.solvers.continuous.bounds.detours import Node, delayed
from planner.solvers.continuous.bounds.labels import NONE, Labels, draft, is_unmet, keep, new_labels
from planner.solvers.continuous.bounds.legs import arrival, excess_speed, leave, start_of, towards
from planner.solvers.continuous.bounds.parameters import BOUNDS
from planner.solvers.continuous.bounds.slots import Slot, Slots
from planner.solvers.continuous.bounds.timetable import NO_ROW, Timetable, no_timetable, row_for
from planner.solvers.continuous.bounds.work import Work
from planner.solvers.continuous.problem import Problem


class Outcome(NamedTuple):
    """No plan finishes before `finish`. With no tour, none finishes by it."""

    finish: float
    tour: list[tuple[int, float]] | None


def search(
    problem: Problem, slots: Slots, barriers: Barriers, deadline: float, timetable: Timetable
) -> Work[Outcome | None]:
    """Find the best relaxed tour that ends by `deadline`; None if there are too many to try."""
    count, deadlines = len(slots.stops) - 1, no_deadlines()
    if 1 < count <= BOUNDS.most_tabled:
        deadlines = yield from build_deadlines(problem, slots.stops, deadline)
    finish = np.array([deadline])
    labels = yield from _expand(problem, slots, barriers, timetable, deadlines, finish)
    if labels is None:
        return None
    index, tour = labels.counters.winner, []
    if index == NONE:
        return Outcome(deadline, None)
    while index:
        label = labels.rows[index]
        tour.append((int(slots.rows[label.slot].stop), float(label.time)))
        index = label.parent
    return Outcome(float(finish[0]), tour[::-1])


def search_subsets(
    problem: Problem, slots: Slots, barriers: Barriers, deadline: float
) -> Work[Floats | None]:
    """Bound the finish for each set of members, given as bits; it is `deadline` at most."""
    finish = np.full(1 << len(slots.stops) - 1, deadline)
    if (
        yield from _expand(problem, slots, barriers, no_timetable(), no_deadlines(), finish)
    ) is None:
        return None
    return np.minimum(finish[::-1], finish[0])  # no label is made later than the full tour


def _expand(
    problem: Problem,
    slots: Slots,
    barriers: Barriers,
    timetable: Timetable,
    deadlines: Deadlines,
    finish: Floats,
) -> Work[Labels | None]:
    """Lower `finish`, which is indexed by the set left unmet; None if that takes too long."""
    count = len(slots.stops) - 1
    share = 1 if count <= BOUNDS.most_tabled else BOUNDS.untabled_share
    labels = new_labels(count, min((len(slots.rows) << count) + 3, int(share * BOUNDS.most_labels)))
    nodes, spent = Node.scratch(BOUNDS.most_corners + 1), 0.0
    yield 200
    while labels.counters.expanded < labels.counters.made:
        effort = _advance(problem, 0, slots, barriers, timetable, deadlines, labels, finish, nodes)
        spent += effort
        if labels.counters.made == len(labels.rows) or spent > share * BOUNDS.most_effort:
            return None
        yield effort
    return labels


@inner
def _set_out(problem: Problem, agent: int, slot: Slot, time: float) -> tuple[Event, float]:
    """Return a departure that covers all later visits in the slot, and when service ends."""
    start = leave(problem, agent, slot.stop, time, (slot.closes - time) * slot.excess_speed)
    return start, time + problem.stops[slot.stop].service


@inline
def _can_go_on(
    problem: Problem, agent: int, slots: Slots, labels: Labels, time: float, deadline: float
) -> bool:
    """Whether the draft can reach each of its most urgent targets, and the end."""
    child, end, checked = labels.counters.made, len(slots.stops) - 1, 0
    start, not_before = _set_out(problem, agent, slots.rows[labels.rows[child].slot], time)
    for member in range(end + 1):
        if member == end or (checked < BOUNDS.urgent_targets and is_unmet(labels, child, member)):
            if arrival(problem, agent, slots.stops[member], start, not_before) > deadline:
                return False
            checked += 1
    return True


@kernel
def _advance(
    problem: Problem,
    agent: int,
    slots: Slots,
    barriers: Barriers,
    timetable: Timetable,
    deadlines: Deadlines,
    labels: Labels,
    finish: Floats,
    nodes: Table[Node],
) -> float:
    """Expand labels for one slice of effort, or until the pool is full. Return the effort."""
    counters, end, effort = labels.counters, len(slots.stops) - 1, 0.0
    speed, tabled, subsets = (
        problem.agents[agent].max_speed,
        len(deadlines.latest) > 0,
        len(finish) > 1,
    )
    while counters.expanded < counters.made and effort < BOUNDS.slice_effort:
        label = counters.expanded
        counters.expanded += 1
        start, not_before, dodges = start_of(problem, agent), 0.0, len(barriers.rows) > 0
        source, source_stop = len(problem.intervals), NONE
        if label:
            slot = slots.rows[labels.rows[label].slot]
            start, not_before = _set_out(problem, agent, slot, labels.rows[label].time)
            dodges = dodges and slot.excess_speed == 0 and problem.stops[slot.stop].range == 0
            source, source_stop = slot.interval, slot.stop
        proved = row_for(timetable, source, labels.rows[label].time)
        complete, effort = True, effort + 0.1 + 0.005 * end
        unmet = labels.unmet[label, 0] if subsets else 0
        for member in range(end + 1):
            if not (complete or subsets if member == end else is_unmet(labels, label, member)):
                continue
            stop, limit, complete = (
                slots.stops[member],
                finish[unmet if member == end else 0],
                False,
            )
            if member == end and problem.agents[agent].open_end:
                if not_before <= limit:
                    finish[unmet], counters.winner = not_before, label
                break
            if tabled and member < end:
                bucket = deadlines.latest[labels.unmet[label, 0] ^ (1 << member), member]
                if bucket < 0:
                    continue
                limit = min(limit, (bucket + 1) * deadlines.width)
            early, has_range = towards(problem, agent, stop, start), problem.stops[stop].range > 0
            for row in range(slots.first[member], slots.first[member + 1]):
                slot = slots.rows[row]
                opens, until = max(not_before, slot.opens), min(limit, slot.closes)
                if proved != NO_ROW:
                    opens = max(opens, timetable.arrivals[proved, slot.interval])
                if source_stop != NONE and len(timetable.durations):
                    opens = max(opens, not_before + timetable.durations[source_stop, stop])
                if opens > until:
                    continue
                visit = intercept(problem.tracks, stop, early, speed, opens, until, problem.slack)
                time, place, effort = visit.time, 0, effort + 0.15
                if time > until:
                    continue
                if member < end:
                    place = draft(labels, label, member, row)
                    if labels.table[place]:
                        until = min(until, labels.rows[labels.table[place]].time)
                if time <= until and dodges and slot.excess_speed == 0 and not has_range:
                    time, spent = delayed(problem, barriers, stop, start, visit, until, nodes)
                    effort += spent
                if time <= until and member == end:
                    finish[unmet], counters.winner = time, label
                    break
                effort += 0.3 * (not tabled)
                if time <= until and (
                    tabled or subsets or _can_go_on(problem, agent, slots, labels, time, finish[0])
                ):
                    keep(labels, place, label, time)
                    if counters.made == len(labels.rows):
                        return effort
                in_the_open = len(barriers.rows) == 0 and len(timetable.first) == 0
                if in_the_open and excess_speed(problem, agent, stop) == 0:
                    break  # the agent can follow it to any later slot
    return effort
