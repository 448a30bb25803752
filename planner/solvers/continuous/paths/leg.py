"""A leg, the outcomes of a search for its path, and the tables that the search works in."""

from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Ints
from planner.kernels.records import Record, Table
from planner.solvers.continuous.paths.parameters import PATHS
from planner.solvers.continuous.paths.roadmap import Roadmap
from planner.solvers.continuous.vehicles.state import State, StateRecord

FOUND = 0
IMPOSSIBLE = 1  # the stop cannot be met in time even in open space
NOT_ON_ROADMAP = 2  # every move was tried; a path may still exist between the vertices
OUT_OF_BUDGET = 3  # some moves were never tried

NONE = -1  # in place of an index
TO_STOP, TO_VERTEX, TO_SAMPLE = range(3)


class Leg(NamedTuple):
    """From a state to a stop."""

    agent: int
    stop: int
    start: State
    not_before: float
    latest: float  # a later visit is of no use


class Waypoint(Record):
    """A state that is reached by meeting a point at an offset from a track."""

    state: StateRecord
    track: int
    offset_x: float
    offset_y: float
    not_before: float
    parent: int  # among the search's nodes


class Candidate(Record):
    """A move from a node that is yet to be tested."""

    key: float  # when the stop could be met by way of it
    time: float  # when it ends
    node: int
    kind: int  # TO_STOP, TO_VERTEX or TO_SAMPLE
    index: int  # of the vertex or sample
    interval: int  # the stop's or the vertex's safe interval


class Sample(Record):
    """A free point in space and time, part of the way along a blocked move."""

    time: float
    x: float
    y: float
    reached: bool


class Counters(Record):
    """How much of each table is in use, and the work done."""

    searches: int
    work: int  # of all searches
    queued: int
    dropped: int  # candidates and samples for which there was no room
    nodes: int
    blockers: int
    samples: int


class LegSearch(NamedTuple):
    """Room for one search after another. A stamp counts if it equals `counters.searches`."""

    queue: Table[Candidate]
    nodes: Table[Waypoint]  # the first is the leg's start
    blockers: Ints  # the obstacles that have been in the way
    blocker_stamps: Ints
    samples: Table[Sample]
    counters: Counters
    rng: Ints


def new_leg_search(roadmap: Roadmap) -> LegSearch:
    """Make room for searches on a roadmap, or on a smaller one."""
    entries = PATHS.least_queue + PATHS.queue_per_pair * len(roadmap.vertices) ** 2
    return LegSearch(
        queue=Candidate.scratch(1 + min(entries, PATHS.most_queue)),
        nodes=Waypoint.scratch(PATHS.most_nodes),
        blockers=np.zeros(len(roadmap.first), np.int64),
        blocker_stamps=np.zeros(len(roadmap.first), np.int64),
        samples=Sample.scratch(PATHS.most_samples),
        counters=Counters.single(),
        rng=np.zeros(1, np.int64),
    )
