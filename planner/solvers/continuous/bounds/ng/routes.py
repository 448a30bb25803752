"""The ng-routes that collect the most prizes: a dynamic programme backward from a deadline.

All here is as seen in reverse: a route begins at the agent's end, and buckets count from the last.
"""

from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Ints
from planner.kernels.jit import kernel
from planner.kernels.records import Record, Table
from planner.solvers.continuous.bounds.labels import NONE
from planner.solvers.continuous.bounds.ng.leg_table import LegTable
from planner.solvers.continuous.bounds.ng.neighbourhoods import Memory
from planner.solvers.continuous.bounds.ng.parameters import NG
from planner.solvers.continuous.bounds.parameters import BOUNDS
from planner.solvers.continuous.bounds.work import Work


class Visit(Record):
    """The end of a partial route."""

    member: int
    memory: int
    prize: int  # collected so far
    parent: int  # among the kept visits
    bucket: int


class _Progress(Record):
    bucket: int
    kept: int
    fresh: int  # the first row of `waiting` that was never used
    free: int  # the first of those that are no longer used


class _Walk(NamedTuple):
    kept: Table[Visit]  # in order of time, from the start
    waiting: Table[Visit]  # in linked lists: one for each bucket, and one of free rows
    heads: Ints
    links: Ints
    richest: Ints  # [member, memory] -> the best prize kept with no more than that in memory
    finishers: Ints
    progress: _Progress


class Routes(NamedTuple):
    """Each partial ng-route has a visit here that is no later, no poorer and remembers no more."""

    visits: Table[Visit]
    finishers: Ints  # [bucket] -> the richest visit in it that can end a route, or NONE

    def richest(self, count: int) -> list[list[int]]:
        """Return the members of a few of the richest routes, in order."""
        ends = self.finishers[self.finishers != NONE]
        ends = ends[np.argsort(-self.visits["prize"][ends], kind="stable")[:count]]
        routes, members, parents = [], self.visits["member"], self.visits["parent"]
        for visit in ends.tolist():
            route = []
            while visit:
                route.append(members.item(visit))
                visit = parents.item(visit)
            routes.append(route[::-1])
        return routes


def find_routes(
    table: LegTable, memory: Memory, prizes: Ints, deadline: int, least_gain: int = 0
) -> Work[Routes | None]:
    """Search the routes that fit the bucket `deadline`; None if there are too many.

    They leave out members with no prize. A `least_gain` drops visits that are hardly richer
    than others, which is quicker but proves nothing.
    """
    last = len(table.before) - 1
    walk = _Walk(
        kept=Visit.scratch(NG.most_visits),
        waiting=Visit.scratch(NG.most_visits),
        heads=np.full(last + 1, NONE),
        links=np.empty(NG.most_visits, np.int64),
        richest=np.full((len(prizes) + 1, 1 << memory.carried.shape[2]), -1),
        finishers=np.full(last + 1, NONE),
        progress=_Progress.single(bucket=last - deadline, fresh=1, free=NONE),
    )
    walk.waiting[0], walk.links[0] = Visit.single(member=len(prizes)), NONE
    walk.heads[last - deadline] = 0
    # Without a ceiling, a cycle that takes less than a bucket would never end.
    ceiling = NG.prize_ceiling * int(prizes.sum())
    while walk.progress.bucket <= last:
        if not (effort := _advance(table, memory, prizes, ceiling, least_gain, walk)):
            return None
        yield effort
    return Routes(walk.kept[: walk.progress.kept], walk.finishers)


@kernel
def _advance(
    table: LegTable, memory: Memory, prizes: Ints, ceiling: int, least_gain: int, walk: _Walk
) -> float:
    """Extend visits for one slice of effort, and return that effort; 0 if there is no room."""
    kept, waiting, heads, links, richest, finishers, progress = walk
    depot, last, effort = len(prizes), len(heads) - 1, 1.0
    while progress.bucket <= last and effort < BOUNDS.slice_effort:
        bucket = progress.bucket
        row = heads[bucket]
        if row == NONE:
            progress.bucket += 1
            continue
        heads[bucket], links[row], progress.free = links[row], progress.free, row
        member, held, prize = waiting[row].member, waiting[row].memory, waiting[row].prize
        effort += 0.06
        if prize <= richest[member, held]:
            continue
        if max(progress.kept, progress.fresh + depot) >= len(kept):
            return 0.0
        visit = progress.kept
        kept[visit] = waiting[row]
        progress.kept += 1
        rival = finishers[bucket]
        if table.before[bucket, member, depot] <= last and kept[max(rival, 0)].prize < prize:
            finishers[bucket] = visit
        for other in range(depot):
            then, ignored = table.before[bucket, member, other], memory.ignored[member, other]
            if then > last or prizes[other] == 0 or held & memory.bit[member, other]:
                continue
            if prize <= richest[member, held | ignored]:
                continue  # an earlier visit has made this leg at least as well
            carried, bits, place = memory.bit[other, member], held & ~ignored, 0
            while bits:
                carried |= memory.carried[member, other, place] * (bits & 1)
                bits, place = bits >> 1, place + 1
            total = min(prize + prizes[other], ceiling)
            if total > richest[other, carried]:
                if progress.free == NONE:
                    row = progress.fresh
                    progress.fresh += 1
                else:
                    row = progress.free
                    progress.free = links[row]
                child = waiting[row]
                child.member, child.memory, child.prize = other, carried, total
                child.parent, child.bucket = visit, then
                links[row], heads[then] = heads[then], row
        superset = held
        while superset < richest.shape[1]:
            richest[member, superset] = max(richest[member, superset], prize + least_gain)
            superset = (superset + 1) | held
        effort += 0.2 + 0.013 * depot
    return effort
