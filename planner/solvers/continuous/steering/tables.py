"""The tables that the search works in."""

from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import inline
from planner.kernels.records import Record, Table
from planner.kernels.rng import new_generator, uniform
from planner.solvers.continuous.paths.leg import NONE
from planner.solvers.continuous.steering.parameters import STEERING
from planner.solvers.continuous.vehicles.phases import Manoeuvre, new_manoeuvre
from planner.solvers.continuous.vehicles.state import StateRecord

VIA, START = -1, -2  # in place of a stop


class Aim(Record):
    """A state to steer for, at whatever time it can first be reached."""

    x: float  # from the stop, or from the origin for a via
    y: float
    heading: float
    speed: float
    not_before: float
    variant: int  # of the ways to lose time
    escorts: bool  # it takes the stop's own velocity, in place of `heading` and `speed`


class Sample(Record):
    """An aim of the leg in hand: at its stop, or at a via on the way."""

    aim: Aim
    stop: int
    rank: int  # along a known way; the leg's sources have 0
    retries: int
    misses: int  # links to it that were blocked near it
    misses_from_sources: int
    is_open: bool  # it has yet to be reached, or given up
    is_replay: bool  # it repeats a known state and its time, so that a pass loses no ground


class Label(Record):
    """A sample that is reached, at the earliest time found. A route is a chain of them."""

    aim: Aim
    stop: int
    rank: int
    arrival: StateRecord
    departure: StateRecord  # after any service
    parent: int
    travel: float  # since the start, as the crow flies from label to label
    was_held_up: bool  # by an obstacle, since the last stop
    met_static: bool  # and a static one blocked some link of its leg
    misses_to_visits: int  # links from it that were blocked
    misses_to_vias: int


class Link(Record):
    """A way from a label to a sample that is yet to be tested."""

    key: float  # when the stop could be met by way of it
    time: float  # of its arrival if it `is_timed`, and otherwise a lower bound
    label: int
    sample: int
    retries: int
    is_timed: bool


class Vertex(Record):
    """A turn in a point's way to the stop."""

    not_before: float
    x: float
    y: float


class Stage(Record):
    """How a route stands before one of its legs."""

    source: int  # the stop last met; the agent's end stands for its start
    first: int  # the labels that the leg may start from are among these
    last: int  # one past it
    skipped: float


class Leg(Record):
    """The leg in hand, and how far its route has got."""

    agent: int
    position: int  # among the route's stops
    stage: Stage
    stop: int
    following: int  # the stop after it, or NONE
    not_before: float
    effort: int
    spread: float  # of the samples round a known aim, up to 1; with 0, none if that aim will do
    may_skip: bool

    labels: int  # of the route; its own follow those of its stage
    samples: int
    queued: int
    vias: int
    visits: int  # labels at its stop
    last_rank: int
    cutoff: float  # the greatest key that is still of use
    first_visit: float  # the time of the earliest
    soonest: float  # the earliest visit that was timed, whether or not it was clear
    met_static: bool
    met_obstacle: bool
    guidance: int  # how many guides it has asked for
    guide_vertices: int  # the first is a source, and the last a visit

    backtracks: int
    boosted_until: int  # the position up to which legs get more effort, after a backtrack
    work: int  # on all routes


class Itinerary(NamedTuple):
    """What one agent is to do."""

    stops: Ints
    not_before: Floats  # for each stop of the problem
    latest: Floats  # likewise; a later visit is of no use
    until: int  # the position at which to pause


class KnownRoutes(NamedTuple):
    """Routes round whose aims the search draws most of its samples."""

    labels: Table[Label]  # each route's chain, from its start
    places: Ints  # of each stop among them, and then of each agent's start; NONE if it has none


class Search(NamedTuple):
    """Room for one route after another."""

    leg: Leg
    stages: Table[Stage]
    labels: Table[Label]
    samples: Table[Sample]
    queue: Table[Link]
    guide: Table[Vertex]
    room: Manoeuvre
    rng: Ints


def new_search(stops: int, seeds: tuple[int, ...]) -> Search:
    """Make room for routes of up to so many stops."""
    return Search(
        leg=Leg.single(),
        stages=Stage.table(stops + 1),
        labels=Label.scratch(min(STEERING.labels_per_stop * (stops + 1), STEERING.most_labels)),
        samples=Sample.scratch(STEERING.most_samples),
        queue=Link.scratch(STEERING.most_links),
        guide=Vertex.scratch(STEERING.most_guide_vertices),
        room=new_manoeuvre(),
        rng=new_generator(*seeds),
    )


def known_routes(stops: int, chains: list[Table[Label]]) -> KnownRoutes:
    """Index one chain for each agent, given how many stops there are. Any chain may be empty."""
    labels, places = Label.joined(chains), np.full(stops + len(chains), NONE)
    visits = np.flatnonzero(labels["stop"] >= 0)
    places[labels["stop"][visits]] = visits
    agents = [agent for agent, chain in enumerate(chains) if len(chain)]
    places[stops + np.array(agents, np.int64)] = np.flatnonzero(labels["stop"] == START)
    return KnownRoutes(labels, places)


@inline
def scaled(leg: Leg, amount: int) -> int:
    """Return a budget or a count of samples at a leg's effort."""
    for _ in range(leg.effort + (leg.position < leg.boosted_until)):
        amount *= STEERING.effort_growth
    return amount


@inline
def noise(rng: Ints) -> float:
    """Draw a number about 0, with a standard deviation of 1."""
    return 2.45 * (uniform(rng) - uniform(rng))


@inline
def any_scale(rng: Ints, least: float) -> float:
    """Draw from `least` to 1, with each octave as likely as another."""
    return float(least ** uniform(rng))
