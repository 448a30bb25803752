"""A fleet's routes as linked lists, and the smooth makespan that they are annealed on.

The nodes are the targets, then each agent's start and end. A route's cost is its time, slightly
weighted, plus the square of its excess over a level just below the makespan. So only routes that
finish nearly last count much, and yet a move may unbalance them a little.
"""

import math
from typing import NamedTuple

from planner.kernels.arrays import Ints
from planner.kernels.jit import inline, inner
from planner.kernels.records import Record, Table
from planner.solvers.tsp.parameters import MIN_MAX

OUT = -1  # the agent of a target that is in no route


class Node(Record):
    """A target, a start or an end."""

    x: float
    y: float
    service: float
    anywhere: bool  # an open end, at no distance from anything
    agent: int
    before: int
    after: int  # -1 at an end
    gap: float  # the distance to the node after
    # These hold only from one call of `number` to the next change.
    position: int
    along: float  # the distance from the start
    served: float  # the service time up to and including its own


class Route(Record):
    """One agent."""

    pace: float  # time for each unit of distance
    time: float


class Figures(Record):
    """The search's running figures."""

    level: float
    width: float  # the excess at which a unit of time costs 1
    makespan: float  # of the best routes
    total: float  # and the sum of their times
    work: int


class Fleet(NamedTuple):
    """The routes, and what the search remembers between calls."""

    nodes: Table[Node]
    routes: Table[Route]
    order: Ints  # the nodes by position, route after route
    near: Ints  # for each target, the nearest others first; -1 pads
    best: Ints  # the order of the best routes
    figures: Figures
    rng: Ints


@inline
def start_of(fleet: Fleet, agent: int) -> int:
    """Return an agent's start. Its end is the next node."""
    return len(fleet.near) + 2 * agent


@inline
def distance(nodes: Table[Node], a: int, b: int) -> float:
    """Return the length of the leg from `a` to `b`."""
    dx, dy = nodes[a].x - nodes[b].x, nodes[a].y - nodes[b].y
    return 0.0 if nodes[b].anywhere else math.sqrt(dx * dx + dy * dy)


@inline
def link(nodes: Table[Node], a: int, b: int) -> None:
    """Make `b` follow `a`."""
    nodes[a].after, nodes[b].before, nodes[a].gap = b, a, distance(nodes, a, b)


@inline
def added_cost(fleet: Fleet, agent: int, delay: float) -> float:
    """Return what it costs if an agent finishes later by `delay`."""
    excess = fleet.routes[agent].time - fleet.figures.level
    old, new = max(excess, 0.0), max(excess + delay, 0.0)
    return MIN_MAX.time_weight * delay + (new * new - old * old) * (0.5 / fleet.figures.width)


@inner
def set_level(fleet: Fleet, width: float) -> None:
    """Find the level over which the mean excess is `width`, by Newton's method from below."""
    agents, level = len(fleet.routes), -width
    for _ in range(agents):
        total, above = 0.0, 0
        for agent in range(agents):
            if fleet.routes[agent].time >= level:
                total, above = total + fleet.routes[agent].time, above + 1
        level, before = (total - agents * width) / above, level
        if level <= before:
            break
    fleet.figures.level, fleet.figures.width = level, width


@inner
def number(fleet: Fleet) -> None:
    """Follow the links, to give each node its agent and position, and each route its time."""
    nodes, position = fleet.nodes, 0
    for agent in range(len(fleet.routes)):
        node, along, served = start_of(fleet, agent), 0.0, 0.0
        while node >= 0:
            here = nodes[node]
            served += here.service
            here.agent, here.position, here.along, here.served = agent, position, along, served
            fleet.order[position] = node
            node, along, position = here.after, along + here.gap, position + 1
        fleet.routes[agent].time = along * fleet.routes[agent].pace + served
    fleet.figures.work += position // MIN_MAX.nodes_per_work


@inner
def keep_if_best(fleet: Fleet) -> None:
    """Remember the routes if they are the best so far."""
    figures, last, total = fleet.figures, 0.0, 0.0
    for agent in range(len(fleet.routes)):
        last, total = max(last, fleet.routes[agent].time), total + fleet.routes[agent].time
    gain = figures.makespan - last + MIN_MAX.tie_break * (figures.total - total)
    if gain > MIN_MAX.tolerance * last:
        figures.makespan, figures.total, node = last, total, len(fleet.near)
        for position in range(len(fleet.best)):
            fleet.best[position], after = node, fleet.nodes[node].after
            node = after if after >= 0 else node + 1
        figures.work += len(fleet.best) // MIN_MAX.nodes_per_work
