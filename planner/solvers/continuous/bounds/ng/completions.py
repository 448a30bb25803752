"""Completion bounds: the most that an ng-route can still collect from a visit on."""

from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Ints, starts
from planner.kernels.jit import inline
from planner.kernels.records import Record, Table
from planner.solvers.continuous.bounds.ng.neighbourhoods import Neighbourhoods
from planner.solvers.continuous.bounds.ng.routes import Routes
from planner.solvers.continuous.bounds.work import Work


class _Completion(Record):
    prize: int
    running_best: int  # over this one and those that may leave its member later
    remembered: int  # a bit for each member that it is known to visit


class Completions(NamedTuple):
    """The ends of ng-routes, by the member that they leave, and then latest first."""

    rows: Table[_Completion]
    first: Ints  # member m has rows first[m] to first[m + 1]
    until: Ints  # [member, bucket] -> the first of its rows that must leave earlier
    prizes: Ints


def index_completions(
    routes: Routes, neighbourhoods: Neighbourhoods, prizes: Ints
) -> Work[Completions]:
    """Sort the routes that these neighbourhoods and prizes gave."""
    members, parts, counts = routes.visits["member"].astype(np.int8), [], []
    for member, neighbours in enumerate(neighbourhoods.of):
        own = routes.visits[np.flatnonzero(members == member)]
        part = _Completion.table(len(own), prize=own["prize"])
        part["running_best"] = np.maximum.accumulate(own["prize"])
        for place, neighbour in enumerate(neighbours):
            part["remembered"] |= (own["memory"] >> place & 1) << neighbour
        parts.append(part)
        counts.append(np.bincount(own["bucket"], minlength=len(routes.finishers)).cumsum()[::-1])
        yield 150 + 0.1 * len(own)
    first = starts([len(part) for part in parts])
    return Completions(
        _Completion.joined(parts), first, np.array(counts) + first[:-1, None], prizes
    )


@inline
def can_collect(completions: Completions, member: int, bucket: int, met: int, owed: int) -> bool:
    """Whether a route from a visit on collects `owed`, and is not known to repeat any of `met`."""
    rows, row = completions.rows, completions.until[member, bucket] - 1
    while row >= completions.first[member] and rows[row].running_best >= owed:
        if rows[row].prize >= owed and rows[row].remembered & met == 0:
            return True
        row -= 1
    return False
