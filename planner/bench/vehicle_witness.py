"""A nearest-first tour that a vehicle can follow, for the generator to put a scene round.

Each leg is an arc at a steady speed, then a straight line that is as quick as the limits allow.
It shares nothing with the solvers. Places and directions are complex numbers.
"""

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner.model import tolerances
from planner.model.motion import Floats, Motion
from planner.model.plan import Route, Visit
from planner.model.scenario import Agent, Scenario

CANDIDATES = 8  # the nearest targets, of which the one that is met first is next
ROUNDS = 14  # of aiming at a target; it is slow, so each cuts the miss severalfold
MISS = 1e-7  # by which an aim may be off
SHORTEST_LEG = 1e-6  # in time; the direction of a shorter one would be rounding noise
LOOK_EVERY = 0.02  # in time, for other agents


class State(NamedTuple):
    """Where a vehicle is, which way it points, and how fast it goes."""

    time: float
    place: complex
    direction: complex
    speed: float


class Piece(NamedTuple):
    """A stretch with a steady turn, in radians to the left, or else a steady acceleration."""

    duration: float
    turn: float = 0.0
    acceleration: float = 0.0


def vehicle_tours(scenario: Scenario, count: int) -> list[Route] | None:
    """Meet `count` targets, whatever the windows and obstacles, and go home; or return None.

    The agents take equal shares in turn, and each keeps clear of the routes before its own.
    """
    seconds = np.arange(math.floor(scenario.horizon) + 1)
    tracks = np.stack([target.motion.at(seconds) @ (1, 1j) for target in scenario.targets], axis=1)
    waiting, routes = np.ones(len(scenario.targets), dtype=bool), list[Route]()
    for index, agent in enumerate(scenario.agents):
        tour, visits = _Tour(scenario, agent, routes), []
        for _ in range(index, count, len(scenario.agents)):
            distances = np.where(waiting, abs(tracks[int(tour.now.time)] - tour.now.place), np.inf)
            nearest = distances.argsort(kind="stable")[: min(CANDIDATES, waiting.sum())].tolist()
            met = tour.meet_first([scenario.targets[n].motion for n in nearest], tour.corner_speed)
            if met is None:
                return None
            waiting[nearest[met]], target = False, scenario.targets[nearest[met]]
            time = tour.now.time
            visits.append(Visit(target=target.id, time=time, position=target.motion.place(time)))
        home, last_speed = (
            Motion([(0, *agent.start)]),
            0 if agent.starts_at_rest else agent.max_speed,
        )
        if visits and tour.meet_first([home], last_speed) is None:
            return None
        rows = np.vstack(tour.rows) if visits else tour.rows[0]
        routes.append(Route(agent=agent.id, visits=tuple(visits), trajectory=rows.tolist()))
    return routes


def inward_heading(scenario: Scenario, agent: Agent) -> float:
    """Return the whole degrees that point an agent at the middle of the workspace."""
    middle = (complex(*scenario.workspace[:2]) + complex(*scenario.workspace[2:])) / 2
    return round(math.degrees(cmath.phase(middle - complex(*agent.start)))) % 360


class _Tour:
    """One agent's trajectory, a leg at a time."""

    def __init__(self, scenario: Scenario, agent: Agent, earlier: list[Route]) -> None:
        self.agent, self.horizon, self.earlier = agent, scenario.horizon, earlier
        self.limit = agent.max_acceleration or math.inf
        # What could stop and turn on the spot does better to corner, at half its top speed.
        self.radius = agent.turn_radius or (agent.max_speed / 2) ** 2 / self.limit
        self.corner_speed = min(agent.max_speed, math.sqrt(self.limit * self.radius))
        heading = inward_heading(scenario, agent) if agent.heading is None else agent.heading
        speed = 0.0 if agent.starts_at_rest else self.corner_speed
        self.now = State(0.0, complex(*agent.start), cmath.rect(1, math.radians(heading)), speed)
        self.rows = [np.array([(0.0, *agent.start)])]
        if agent.starts_at_rest:
            rows, self.now = self._follow([Piece(self.corner_speed / self.limit, 0, self.limit)])
            self.rows.append(rows)

    def meet_first(self, goals: list[Motion], speed: float) -> int | None:
        """Go to the goal that can be met soonest, arriving at `speed`, and return its index."""
        legs = [(leg, n) for n, goal in enumerate(goals) for leg in self._legs_to(goal, speed)]
        for leg, index in sorted(legs, key=lambda each: _duration(each[0])):
            rows, end = self._follow(leg)
            if len(rows) and end.time <= self.horizon and self._keeps_apart(rows):
                self.rows.append(rows)
                self.now = end
                return index
        return None

    def _legs_to(self, goal: Motion, speed: float) -> Iterator[list[Piece]]:
        for side in (1, -1):
            aim = complex(*goal.place(self.now.time))
            for _ in range(ROUNDS):
                if (leg := self._leg(aim, side, speed)) is None:
                    break
                before, aim = aim, complex(*goal.place(self.now.time + _duration(leg)))
                if abs(aim - before) < MISS:
                    yield leg
                    break

    def _leg(self, goal: complex, side: int, speed: float) -> list[Piece] | None:
        """Turn to one side until the goal is ahead. None if it is too near for that."""
        now, radius = self.now, self.radius
        seen = (goal - now.place) / now.direction - 1j * side * radius  # from the turn's centre
        if abs(seen) <= radius:
            return None
        straight = math.sqrt(abs(seen) ** 2 - radius**2)
        angle = side * cmath.phase(seen / complex(straight, -side * radius)) % math.tau
        arc = Piece(angle * radius / now.speed, turn=side * angle)
        if self.limit == math.inf:
            return [arc, Piece(straight / speed)]
        peak = min(
            math.sqrt(self.limit * straight + (now.speed**2 + speed**2) / 2), self.agent.max_speed
        )
        if peak < now.speed:  # it has no room to brake
            return None
        ramps = (2 * peak**2 - now.speed**2 - speed**2) / (2 * self.limit)
        return [
            arc,
            Piece((peak - now.speed) / self.limit, acceleration=self.limit),
            Piece((straight - ramps) / peak),
            Piece((peak - speed) / self.limit, acceleration=-self.limit),
        ]

    def _follow(self, leg: list[Piece]) -> tuple[Floats, State]:
        """Return rows that are close enough to stand for the curve, and the state at the end."""
        now, tables = self.now, [np.empty((0, 3))]
        for duration, turn, acceleration in leg:
            if duration < SHORTEST_LEG:
                continue
            count = max(1.0, abs(turn) / tolerances.LEG_TURN)
            if turn or acceleration:
                longest = tolerances.LEG_SPEED_CHANGE * self.agent.max_speed / self.limit
                count = max(count, duration / longest if longest else 1)
            since = np.linspace(0, duration, math.ceil(count) + 1)[1:]
            steps = since * (now.speed + acceleration * since / 2) + 0j
            if turn:
                steps = (
                    1j
                    * math.copysign(self.radius, turn)
                    * (1 - np.exp(1j * turn * since / duration))
                )
            places = now.place + now.direction * steps
            tables.append(np.column_stack([now.time + since, places.real, places.imag]))
            direction, speed = (
                now.direction * cmath.rect(1, turn),
                now.speed + acceleration * duration,
            )
            now = State(now.time + duration, complex(places[-1]), direction, speed)
        return np.vstack(tables), now

    def _keeps_apart(self, rows: Floats) -> bool:
        if not self.agent.radius:
            return True
        times = np.arange(self.now.time, rows[-1, 0] + LOOK_EVERY, LOOK_EVERY)
        places = Motion(np.vstack([self.rows[-1][-1], rows])).at(times)
        room = 2 * self.agent.radius + self.agent.max_speed * LOOK_EVERY
        return not any(
            (np.hypot(*(route.motion.at(times) - places).T) < room)[
                times <= route.finish_time
            ].any()
            for route in self.earlier
        )


def _duration(leg: list[Piece]) -> float:
    return sum(piece.duration for piece in leg)
