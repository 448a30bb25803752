"""The exact search over (set met, last member), in continuous time, pruned by completion bounds."""

import math
from typing import NamedTuple, cast

import numpy as np

from planner.kernels.arrays import Ints
from planner.kernels.jit import inline, kernel
from planner.kernels.records import Record, Table
from planner.solvers.continuous.bounds.barriers import Barriers
from planner.solvers.continuous.bounds.detours import Node, delayed
from planner.solvers.continuous.bounds.exact import Outcome
from planner.solvers.continuous.bounds.legs import excess_speed, first_visit, leave, start_of
from planner.solvers.continuous.bounds.ng.completions import Completions, can_collect
from planner.solvers.continuous.bounds.ng.leg_table import LegTable
from planner.solvers.continuous.bounds.ng.parameters import NG
from planner.solvers.continuous.bounds.parameters import BOUNDS
from planner.solvers.continuous.bounds.work import Work
from planner.solvers.continuous.problem import Problem

_MEMBER_BITS = 6
_STEP_FIELDS = ["member", "parent", "time"]  # all that a tour needs of a label
_STEP = np.dtype({"names": _STEP_FIELDS, "formats": [np.int8, np.int32, float]})


class _Label(Record):
    """The earliest visit to a member after a set of others. A tour ends at the depot."""

    met: int  # a bit for each member, with this one
    member: int
    time: float
    owed: int  # the prizes of those not met
    parent: int  # in the layer before


class _Layers(NamedTuple):
    parents: Table[_Label]  # sorted by set
    children: Table[_Label]
    due: Ints  # [member] -> its last bucket from which the deadline can be kept
    soonest: Ints  # [member] -> its first bucket after the set in hand
    nodes: Table[Node]


def search(
    problem: Problem, table: LegTable, barriers: Barriers, completions: Completions, deadline: int
) -> Work[Outcome | None]:
    """Find the best relaxed tour of the members with a prize, by a bucket; None if too many."""
    depot, top = len(table.stops) - 1, len(table.after) - 1
    due = top - table.before[top - deadline, depot].astype(np.int64)
    due[depot], late = deadline, (deadline + 1) * table.width
    skipped = np.flatnonzero(completions.prizes == 0)
    parents = _Label.table(1, met=(1 << skipped).sum(), member=depot, owed=completions.prizes.sum())
    children, nodes = (
        _Label.scratch(NG.most_labels + depot + 1),
        Node.scratch(BOUNDS.most_corners + 1),
    )
    history = []
    for _ in range(depot + 1 - len(skipped)):
        layers, done, made = _Layers(parents, children, due, np.empty_like(due), nodes), 0, 0
        while done < len(parents):
            done, made, effort = _extend(
                problem, 0, table, barriers, completions, layers, done, made
            )
            yield 50 + effort
            if made > NG.most_labels:
                return None
        if not made:
            return Outcome(late, None)
        keys = children["met"][:made] << _MEMBER_BITS | children["member"][:made]
        parents = cast(Table[_Label], np.take(children, np.argsort(keys)))  # quicker than [ ]
        history.append(np.asarray(parents)[_STEP_FIELDS].astype(_STEP))
        yield 50 + 0.15 * made
    index, tour = history.pop()[0]["parent"], []
    for steps in reversed(history):
        member, index, time = steps[index].tolist()
        tour.append((int(table.stops[member]), time))
    return Outcome(float(parents[0].time), tour[::-1])


@inline
def _next_visit(
    problem: Problem,
    agent: int,
    table: LegTable,
    barriers: Barriers,
    label: _Label,
    member: int,
    nodes: Table[Node],
) -> tuple[float, float]:
    """Bound the visit to `member` after the label's or any later one; also return the effort.

    The agent can follow a slow target to the end of its safe interval, so the leg from the label,
    with its detours, covers that. The leg table covers all other visits.
    """
    intervals, origin, stop = problem.intervals, table.stops[label.member], table.stops[member]
    start, not_before, later, follows = start_of(problem, agent), 0.0, math.inf, True
    if label.member < len(table.stops) - 1:
        start = leave(problem, agent, origin, label.time, 0.0)
        not_before = label.time + problem.stops[origin].service
        follows = excess_speed(problem, agent, origin) == 0
        for index in range(problem.first[agent, origin], problem.first[agent, origin + 1]):
            if intervals[index].begin > label.time:
                later = min(later, intervals[index].begin)
    if member == len(table.stops) - 1 and problem.agents[agent].open_end:
        return not_before, 0.0
    bucket, tabled, effort = (later if follows else label.time) / table.width, math.inf, 0.0
    if bucket < len(table.after):
        tabled = table.after[int(bucket), label.member, member]
    dodges = len(barriers.rows) > 0 and excess_speed(problem, agent, stop) == 0
    dodges = dodges and problem.stops[origin].range == 0 and problem.stops[stop].range == 0
    for index in range(problem.first[agent, stop], problem.first[agent, stop + 1]):
        opens, closes, time = intervals[index].begin, intervals[index].end, math.inf
        if follows and not_before <= closes:
            visit = first_visit(problem, agent, stop, start, max(not_before, opens))
            time, effort = visit.time, effort + 0.15
            if dodges and time <= closes:
                time, spent = delayed(problem, barriers, stop, start, visit, closes, nodes)
                effort += spent
        if tabled <= closes / table.width:
            time = min(time, max(opens, tabled * table.width), closes)
        if time <= closes:
            return time, effort
    return math.inf, effort


@kernel
def _extend(
    problem: Problem,
    agent: int,
    table: LegTable,
    barriers: Barriers,
    completions: Completions,
    layers: _Layers,
    done: int,
    made: int,
) -> tuple[int, int, float]:
    """Extend whole sets of parents for a slice. Return the new `done`, `made`, and the effort."""
    parents, children, due, soonest, nodes = layers
    depot, width, effort = len(due) - 1, table.width, 0.0
    while done < len(parents) and made + depot < len(children) and effort < BOUNDS.slice_effort:
        begin, met, owed = done, parents[done].met, parents[done].owed
        complete = met == (1 << depot) - 1
        for member in range(depot + 1):
            soonest[member] = len(table.after)
        while done < len(parents) and parents[done].met == met:
            after = table.after[int(parents[done].time / width), parents[done].member]
            missed = 0  # the members that this parent cannot reach in time
            for member in range(depot):
                missed |= (after[member] > due[member]) << member
            if missed & ~met == 0:
                for member in range(depot + 1):
                    soonest[member] = min(soonest[member], after[member])
            done, effort = done + 1, effort + 0.2
        for member in range(depot if complete else 0, depot + complete):
            if met >> member & 1 or soonest[member] > due[member]:
                continue
            effort += 0.07
            if not (complete or can_collect(completions, member, soonest[member], met, owed)):
                continue
            child = children[made]
            child.time = math.inf
            for parent in range(begin, done):
                label = parents[parent]
                bucket = table.after[int(label.time / width), label.member, member]
                if bucket <= min(due[member], child.time / width) and (
                    complete
                    or bucket == soonest[member]
                    or can_collect(completions, member, bucket, met, owed)
                ):
                    time, spent = _next_visit(problem, agent, table, barriers, label, member, nodes)
                    effort += 0.2 + spent
                    if time < child.time:
                        child.time, child.parent = time, parent
            if child.time / width < due[member] + 1 and (
                complete or can_collect(completions, member, int(child.time / width), met, owed)
            ):
                child.met, child.member = met | 1 << member, member
                child.owed = 0 if complete else owed - completions.prizes[member]
                made += 1
    return done, made, effort
