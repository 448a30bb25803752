"""A nearest-first tour among sliding squares, for the generator to put its windows round.

It shares nothing with the solvers, so the scenarios favour none and need no compilation.
"""

import math
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from planner.model.chase import Indices, chase
from planner.model.motion import Floats, Motion
from planner.model.plan import Route, Visit
from planner.model.scenario import Agent, Scenario

CLEARANCE = 0.05  # kept from obstacles, so that the tour is not the only way through
BEAM_WIDTH = 48

_HEADINGS = np.array([(math.cos(a), math.sin(a)) for a in np.arange(16) * math.tau / 16])
_MOVES = np.vstack([_HEADINGS, _HEADINGS[::2] / 2, [(0, 0)]])  # as shares of the top speed


def nearest_first(scenario: Scenario, count: int) -> list[Route] | None:
    """Meet `count` targets on whole seconds, whatever their windows, and go home; or return None.

    The agents take equal shares in turn, and each keeps clear of the routes before its own.
    The obstacles must be squares centred on their offsets, which turn only on whole seconds.
    """
    routes: list[Route] = []
    for index, agent in enumerate(scenario.agents):
        share = len(range(index, count, len(scenario.agents)))
        route = _tour(scenario, agent, share, routes)
        if route is None:
            return None
        routes.append(route)
    return routes


def _tour(scenario: Scenario, agent: Agent, count: int, earlier: list[Route]) -> Route | None:
    search = _BeamSearch(scenario, agent, earlier)
    taken = {visit.target for route in earlier for visit in route.visits}
    names = [target.id for target in scenario.targets]
    tracks = np.stack([target.motion.at(search.seconds) for target in scenario.targets], axis=1)
    home = np.broadcast_to(agent.start, (len(tracks), 1, 2))
    left = [column for column, name in enumerate(names) if name not in taken]

    # The chase's state is the agent's point at each second so far.
    def meet_next(points: list[Floats], waiting: Indices) -> tuple[int, list[Floats]] | None:
        found = search.reach(len(points) - 1, points[-1], tracks, waiting.tolist())
        return None if found is None else (found[0], points + found[1])

    points = start = [np.array(agent.start)]
    visits: list[Visit] = []
    for target, points in islice(chase(start, left, meet_next), count):
        place = points[-1].tolist()
        visits.append(Visit(target=names[target], time=len(points) - 1, position=place))
    if len(visits) < count:
        return None
    found = search.reach(len(points) - 1, points[-1], home, [0])
    if found is None:
        return None
    rows = [(float(t), float(x), float(y)) for t, (x, y) in enumerate(points + found[1])]
    return Route(agent=agent.id, visits=tuple(visits), trajectory=tuple(rows))


class _BeamSearch:
    """Spreads out a second at a time, keeping the points that are nearest to a goal."""

    def __init__(self, scenario: Scenario, agent: Agent, earlier: list[Route]) -> None:
        self.seconds = np.arange(math.floor(scenario.horizon) + 1)
        self.speed = agent.max_speed
        self.low, self.high = np.reshape(scenario.workspace, (2, 2))
        squares = [(o.shape.bounds[2], o.motion) for o in scenario.obstacles]
        # The other agents are squares too. One that has no route yet waits at its start.
        motions = {route.agent: route.motion for route in earlier}
        squares += [
            (other.radius, motions.get(other.id) or Motion(np.array([(0, *other.start)])))
            for other in scenario.agents
            if other is not agent and other.radius + agent.radius > 0
        ]
        self.halves = np.array([half + agent.radius + CLEARANCE for half, _ in squares])
        self.centres = np.zeros((len(self.seconds), len(self.halves), 2))
        for column, (_, motion) in enumerate(squares):
            self.centres[:, column] = motion.at(self.seconds)

    def reach(
        self, begin: int, start: Floats, tracks: Floats, wanted: list[int]
    ) -> tuple[int, list[Floats]] | None:
        """Return the first `wanted` column of `tracks` that is met, and each second's point."""
        beam = start[None]
        layers: list[tuple[Floats, NDArray[np.intp]]] = []
        for time in range(begin, len(self.seconds) - 1):
            goals = tracks[time + 1, wanted]
            distances = _distances(beam, goals)
            source, goal = np.nonzero(distances <= self.speed)
            clear = self._clear(time, beam[source], goals[goal])
            if clear.any():
                best = np.where(clear, distances[source, goal], np.inf).argmin()
                leg, index = [goals[goal[best]]], source[best]
                for points, parents in reversed(layers):
                    leg.append(points[index])
                    index = parents[index]
                return wanted[goal[best]], leg[::-1]
            beam, parents = self._spread(time, beam, goals)
            if not len(beam):
                break
            layers.append((beam, parents))
        return None

    def _spread(self, time: int, beam: Floats, goals: Floats) -> tuple[Floats, NDArray[np.intp]]:
        parents = np.repeat(np.arange(len(beam)), len(_MOVES))
        ends = (beam[:, None] + self.speed * _MOVES).reshape(-1, 2).clip(self.low, self.high)
        clear = np.flatnonzero(self._clear(time, beam[parents], ends))
        ranked = clear[_distances(ends[clear], goals).min(axis=1).argsort(kind="stable")]
        # One point for each cell, or the beam would bunch up behind the first obstacle.
        cells = np.floor(ends[ranked] / (self.speed / 3))
        firsts = np.unique(cells[:, 0] + 1j * cells[:, 1], return_index=True)[1]
        kept = ranked[np.sort(firsts)[:BEAM_WIDTH]]
        return ends[kept], parents[kept]

    def _clear(self, time: int, starts: Floats, ends: Floats) -> NDArray[np.bool_]:
        """Say which moves, in the second after `time`, miss every square."""
        before, after = self.centres[time], self.centres[time + 1]
        reach = self.speed + self.halves * math.sqrt(2) + np.hypot(*(after - before).T)
        move, square = np.nonzero(_distances(starts, before) <= reach)
        # Seen from a square, a move is a segment. It misses if an axis or its normal parts them.
        first, last = starts[move] - before[square], ends[move] - after[square]
        half = self.halves[square, None]
        beside = (np.minimum(first, last) > half) | (np.maximum(first, last) < -half)
        moment = np.abs(first[:, 0] * last[:, 1] - first[:, 1] * last[:, 0])
        passes = moment > (half * np.abs(last - first)).sum(axis=1)
        clear = np.ones(len(starts), dtype=bool)
        clear[move[~(beside.any(axis=1) | passes)]] = False
        return clear


def _distances(these: Floats, those: Floats) -> Floats:
    across, up = these[:, None, 0] - those[:, 0], these[:, None, 1] - those[:, 1]
    return np.sqrt(across * across + up * up)
