"""Rough joint plans on the lattice, which settle who gives way to whom, and where.

They come from prioritised planning with random choices: the ranking, late starts and pauses that
leave others the time to step aside, a side to keep to, and who meets which target.
"""

import math
import random
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Floats, starts
from planner.kernels.records import Table
from planner.solvers.continuous.fleet import knots as kn
from planner.solvers.continuous.fleet.knots import FREE, Knot, Trajectory
from planner.solvers.continuous.fleet.lattice import Lattice, build_lattice
from planner.solvers.continuous.fleet.sipp import (
    NONE,
    SLOTS,
    Chance,
    Entry,
    Label,
    Search,
    find_path,
)
from planner.solvers.scene import Scene


class SketchParameters(NamedTuple):
    """Tuning numbers of the sketches. A rate is a probability."""

    delay_rate: float = 0.35  # that an agent starts late
    pause_rate: float = 0.1  # that it pauses at a random node
    longest_wait: float = 0.8  # for either, as a share of the finish time
    vary_rate: float = 0.5  # that the choices are those of the best sketch, a little changed
    delay_scales: tuple[float, float] = (0.5, 1.2)  # by which its delays are then multiplied
    waiting: float = 0.6  # the share of the waits that is expected to outlast tightening
    side_rate: float = 0.5  # that all keep to one side
    side: float = 0.4  # by how much, as a share of the distance that two keep
    release_rates: tuple[float, ...] = (0.0, 0.5, 1.0, 1.0)  # that a target goes to any passer-by
    handover_rate: float = 0.5  # that one which nobody passes goes to a random agent
    passing: float = 2.0  # radii from a target, within which an agent passes it
    repairs: int = 3  # times that the agents are planned again, for targets that nobody passes
    longest_way: float = 1.1  # of the finish to beat; ways on the lattice are a little too long
    most_samples: int = 200  # of a moving target in one safe interval
    most_states: int = 60_000  # nodes times stops; more would take too long between checkpoints


SKETCHES = SketchParameters()
_TINY = 1e-100  # stands in for a divisor of 0


class Manners(NamedTuple):
    """The random choices that decide who gives way. The lists are by agent, except the ranking."""

    ranking: list[int]
    delays: list[float]
    pauses: list[float]
    side: float


class Sketch(NamedTuple):
    """Trajectories that nearly keep the rules."""

    fleet: list[Trajectory]
    expected: float  # its finish, once it is tightened


class Sketcher:
    """Draws sketches for one scenario."""

    def __init__(
        self, scenes: Sequence[Scene], chance: random.Random, checkpoint: Callable[[], None]
    ) -> None:
        self._scenes, self._random, self._checkpoint = scenes, chance, checkpoint
        self._lattices: dict[float, Lattice | None] = {}
        self._chances: dict[tuple[int, int], Table[Chance]] = {}
        self._best: tuple[Sketch, Manners] | None = None

    def restart(self) -> None:
        """Forget the best sketch, so that later ones do not all resemble it."""
        self._best = None

    def sketch(self, like: Sequence[Trajectory], to_beat: float) -> Sketch | None:
        """Try once for trajectories that meet the same targets as some others, and keep apart."""
        draw, agents = self._random, range(len(like))
        if self._best and draw.random() < SKETCHES.vary_rate:
            like, manners = self._best[0].fleet, self._varied(self._best[1])
        else:
            manners = self._new_manners(len(like), max(knots[-1].time for knots in like))
        rate, owners = draw.choice(SKETCHES.release_rates), {}
        stops: list[list[int]] = [[] for _ in agents]
        for agent, knots in enumerate(like):
            scene = self._scenes[agent]
            for knot in (knot for knot in knots if knot.target != FREE):
                if kn.service(scene, knot) or knot is knots[-1] or draw.random() >= rate:
                    stops[agent].append(knot.target)
                else:
                    owners[knot.target] = agent
        for _ in range(SKETCHES.repairs + 1):
            if not (fleet := self._in_turn(stops, manners, to_beat)):
                return None
            missed = [target for target in owners if not hand_over(self._scenes, fleet, target)]
            if not missed:
                busy = max(_busy_time(self._scenes[agent], fleet[agent]) for agent in agents)
                expected = busy + SKETCHES.waiting * (
                    max(k[-1].time for k in fleet.values()) - busy
                )
                sketch = Sketch([fleet[agent] for agent in agents], expected)
                if not self._best or expected < self._best[0].expected:
                    self._best = sketch, manners
                return sketch
            for target in missed:
                able = [a for a in agents if self._scenes[a].visit_intervals[target]]
                agent = owners.pop(target)
                agent = draw.choice(able) if draw.random() < SKETCHES.handover_rate else agent
                self._insert(agent, stops[agent], target)
        return None

    def _varied(self, manners: Manners) -> Manners:
        draw, (ranking, delays, pauses, side) = self._random, manners
        ranking, scale = ranking.copy(), draw.uniform(*SKETCHES.delay_scales)
        ranking.insert(draw.randrange(len(delays)), ranking.pop(draw.randrange(len(delays))))
        return Manners(ranking, [scale * d for d in delays], [scale * p for p in pauses], side)

    def _new_manners(self, count: int, finish: float) -> Manners:
        draw = self._random
        longest, agents = SKETCHES.longest_wait * finish * draw.random(), range(count)
        return Manners(
            draw.sample(agents, count),
            [longest * (draw.random() < SKETCHES.delay_rate) for _ in agents],
            [longest * (draw.random() < SKETCHES.pause_rate) for _ in agents],
            draw.choice((-1, 1)) * SKETCHES.side * (draw.random() < SKETCHES.side_rate),
        )

    def _in_turn(
        self, stops: list[list[int]], manners: Manners, to_beat: float
    ) -> dict[int, Trajectory] | None:
        """Plan each agent round those before it."""
        fleet, legs = {}, np.empty((0, 9))
        for agent in manners.ranking:
            scene, traffic = self._scenes[agent], legs[:, :7].copy()
            traffic[:, 6] += scene.agent.radius
            # The others are shifted to the side that they could keep to.
            shift = manners.side * traffic[:, 6:] * legs[:, 7:]
            traffic[:, 1:3] += shift
            traffic[:, 4:6] += shift
            path = self._path(
                agent, stops[agent], manners.delays[agent], manners.pauses[agent], traffic
            )
            if not path or _busy_time(scene, path) > SKETCHES.longest_way * to_beat:
                return None
            fleet[agent], legs = path, np.concatenate([legs, _legs(path, scene.agent.radius)])
        return fleet

    def _insert(self, agent: int, stops: list[int], target: int) -> None:
        """Put a target where it lengthens the way least, with each at its first chance."""
        scene = self._scenes[agent]
        times = [scene.visit_intervals[stop][0][0] for stop in (*stops, target)]
        *way, new = (
            scene.scenario.targets[stop].motion.place(time)
            for stop, time in zip((*stops, target), times, strict=True)
        )
        way = [scene.agent.start, *way, scene.agent.destination or new]
        added = [math.dist(a, new) + math.dist(new, b) - math.dist(a, b) for a, b in pairwise(way)]
        stops.insert(added.index(min(added)), target)

    def _path(
        self, agent: int, targets: list[int], delay: float, pause: float, traffic: Floats
    ) -> Trajectory | None:
        scene, end = self._scenes[agent], self._scenes[agent].agent.destination
        start, radius, horizon = scene.agent.start, scene.agent.radius, scene.scenario.horizon
        if not targets and end in (None, start):
            return [Knot(0.0, *start)]
        if radius not in self._lattices:
            self._lattices[radius] = build_lattice(scene, self._checkpoint)
        lattice = self._lattices[radius]
        if not lattice or len(lattice.places) * len(targets) > SKETCHES.most_states:
            return None
        stops = [(target, self._chances_of(agent, lattice, target)) for target in targets]
        if pause:
            node = self._random.randrange(len(lattice.places))
            wait = Chance.from_rows([(node, 0.0, horizon, pause, node)])
            stops.insert(self._random.randrange(len(stops) + bool(end)), (FREE, wait))
        if end:
            node = _node_at(lattice, end)
            stops.append((FREE, Chance.from_rows([(node, 0.0, horizon, 0.0, node)])))
        nodes = len(lattice.places)
        states = nodes * (len(stops) + 1) * SLOTS
        search = Search(
            traffic,
            starts([len(chances) for _, chances in stops]),
            Chance.joined([chances for _, chances in stops]),
            np.full(nodes, NONE),
            np.empty((nodes, SLOTS, 2)),
            Label.table(states, time=math.inf),
            Entry.scratch(states),
            np.empty((states // SLOTS, 4)),
        )
        self._checkpoint()
        count = find_path(lattice, search, _node_at(lattice, start), delay, scene.agent.max_speed)
        knots, is_served = [Knot(0.0, *start)], False
        for time, x, y, stop in search.rows[:count][::-1].tolist():
            if stop != NONE and (target := stops[int(stop)][0]) != FREE:
                knots += kn.visit_knots(scene, target, time)
                is_served = True
            elif is_served:  # this row repeats the end of the visit
                is_served = False
            else:
                knots.append(Knot(time, x, y))
        return [*knots, *([Knot(knots[-1].time, *end)] if end else [])] if count else None

    def _chances_of(self, agent: int, lattice: Lattice, index: int) -> Table[Chance]:
        """Return the nodes that a target passes in its safe intervals, and when."""
        if (agent, index) not in self._chances:
            scene, rows = self._scenes[agent], []
            target = scene.scenario.targets[index]
            for begin, end in scene.visit_intervals[index]:
                self._checkpoint()
                way = target.motion.at(np.linspace(begin, end, SKETCHES.most_samples))
                count = np.hypot(*np.diff(way, axis=0).T).sum() / lattice.spacing
                times = np.linspace(begin, end, 2 + min(int(count), SKETCHES.most_samples))
                for since, until in pairwise(times.tolist()):
                    places = target.motion.at((since + until) / 2 + np.array([0, target.service]))
                    here, there = (_node_at(lattice, place) for place in places)
                    rows.append((here, since, until, target.service, there))
            self._chances[agent, index] = Chance.from_rows(rows)
        return self._chances[agent, index]


def hand_over(scenes: Sequence[Scene], fleet: dict[int, Trajectory], target: int) -> bool:
    """Give a target without service to the agent that passes nearest, if any passes it."""
    passes = [(*_nearest_pass(scenes[a], fleet[a], target), a) for a in fleet if len(fleet[a]) > 1]
    distance, leg, share, agent = min(passes, default=(math.inf, 0, 0.0, 0))
    if distance > SKETCHES.passing * scenes[agent].agent.radius:
        return False
    # The knot stays on the trajectory, so that no leg jumps a corner.
    knot = kn.between(fleet[agent][leg], fleet[agent][leg + 1], share)
    fleet[agent].insert(leg + 1, knot._replace(target=target))
    return True


def _nearest_pass(scene: Scene, knots: Trajectory, target: int) -> tuple[float, int, float]:
    """Return the distance, the leg and its share at the closest approach that allows a visit."""
    rows, best = kn.table(knots), (math.inf, 0, 0.0)
    offsets = rows[:, 1:3] - scene.scenario.targets[target].motion.at(rows[:, 0])
    steps, begins, ends = np.diff(offsets, axis=0), rows[:-1, 0], rows[1:, 0]
    nearest = -(offsets[:-1] * steps).sum(axis=1) / (steps**2).sum(axis=1).clip(_TINY)
    is_free = ends > begins
    for leg in np.flatnonzero(rows[:-1, 3] != FREE):
        is_free[leg] &= not kn.service(scene, knots[leg])
    for span in scene.visit_intervals[target]:
        times = (begins + nearest.clip(0, 1) * (ends - begins)).clip(*span)
        shares = ((times - begins) / (ends - begins).clip(_TINY)).clip(0, 1)
        distances = np.hypot(*(offsets[:-1] + shares[:, None] * steps).T)
        distances[~is_free | (ends < span[0]) | (begins > span[1])] = math.inf
        leg = distances.argmin()
        best = min(best, (float(distances[leg]), int(leg), float(shares[leg])))
    return best


def _legs(knots: Trajectory, radius: float) -> Floats:
    """Return a row for each leg: both its ends, the radius, and the unit vector to its right."""
    rows = kn.table(knots)[:, :3]
    right = (rows[1:] - rows[:-1])[:, :0:-1] * (1, -1)
    right /= np.hypot(*right.T).clip(_TINY)[:, None]
    return np.hstack([rows[:-1], rows[1:], np.full((len(right), 1), radius), right])


def _busy_time(scene: Scene, knots: Trajectory) -> float:
    """Return how long a trajectory would take at top speed with no waits, but for services."""
    speed = scene.agent.max_speed
    return sum(
        kn.service(scene, a) or math.hypot(a.x - b.x, a.y - b.y) / speed for a, b in pairwise(knots)
    )


def _node_at(lattice: Lattice, place: Sequence[float]) -> int:
    return int(np.square(lattice.places - place).sum(axis=1).argmin())
