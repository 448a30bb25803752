"""Joint optimisation: all trajectories are pulled taut at once, so every agent gives way.

It is a penalty method, which may start from trajectories that break the rules a little. It finds
the best way to pass on the same sides and in the same order, not a better side or order.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from planner.geometry.tracks import pack_tracks
from planner.kernels.arrays import Floats, starts
from planner.model.motion import Motion
from planner.solvers.continuous.fleet import knots as kn
from planner.solvers.continuous.fleet.constraints import Constraint, Model, Tally, Term, Tie, gather
from planner.solvers.continuous.fleet.knots import FREE, Knot, Trajectory
from planner.solvers.continuous.fleet.newton import Weights, new_skyline, newton_step
from planner.solvers.scene import Scene


class Stage(NamedTuple):
    """One round of the penalty method. Lengths are shares of the largest radius."""

    softness: float  # by about this much a rule that binds is broken
    steps: int  # at most
    damping: float  # of the first step
    spacing: float  # afterwards, legs in contact are cut to this length
    promise: float  # it goes on only if its finish is within this share of the one to beat


class TighteningParameters(NamedTuple):
    """Tuning numbers of the joint optimisation. Lengths are shares of the largest radius."""

    stages: tuple[Stage, ...] = (
        Stage(3e-2, 40, 0.1, 1.0, 0.01),
        Stage(1e-2, 30, 0.1, 0.5, 0.002),
        Stage(1e-3, 20, 1.0, math.inf, 0.0),
        Stage(1e-4, 10, 10.0, math.inf, 0.0),
        Stage(1e-5, 10, 100.0, math.inf, 0.0),
        Stage(1e-6, 10, 1000.0, math.inf, 0.0),
    )
    margin: float = 1e-5  # kept from every limit, so that what the last stage breaks is harmless
    hopeless: float = 12.0  # a violation of so many times the softness ends the attempt
    settled: float = 2e-6  # a full step that gains less than this share of the cost ends a stage
    thinning: float = 0.3  # of an agent's own radius: the detail that is dropped at the start
    spacing: float = 4.0  # between knots at the start
    most_legs: int = 30  # that this spacing may cut a trajectory into
    most_parts: int = 4  # that a leg in contact is cut into at a time
    most_knots: int = 1200  # with more, a step takes too long
    terms_per_knot: int = 200  # the room for constraints
    least_radius: float = 0.05  # a point has no side of a wall to be pushed back to
    reach: float = 0.5  # constraints with more slack are left out of a step
    rounding: float = 1e-4  # the least length of a leg
    own_finish: float = 0.01  # the weight of each agent's finish, beside the fleet's
    length: float = 0.003  # and that of the distance flown
    passes: int = 3  # guesses at the constraints that a step meets
    halvings: int = 6  # of a step that gains nothing


TIGHTENING = TighteningParameters()


class Tightener:
    """Optimises trajectories for one scenario."""

    def __init__(self, scenes: Sequence[Scene], checkpoint: Callable[[], None]) -> None:
        self._scenes, self._checkpoint, self._world = scenes, checkpoint, scenes[0].world
        agents, self._scenario = [scene.agent for scene in scenes], scenes[0].scenario
        places = [place for a in agents for place in (a.start, a.destination or a.start)]
        self._motions = [target.motion for target in self._scenario.targets]
        self._motions += [Motion([(0.0, *place)]) for place in places]
        self._tracks = pack_tracks(self._motions)
        self._size = max(agent.radius for agent in agents)
        self._pace = min(agent.max_speed for agent in agents)

    def tighten(self, fleet: Sequence[Trajectory], to_beat: float) -> list[Trajectory] | None:
        """Return trajectories that keep the rules and finish before `to_beat`, if it finds any."""
        moving = {a: self._first_knots(a, knots) for a, knots in enumerate(fleet) if len(knots) > 1}
        for stage in TIGHTENING.stages:
            if sum(map(len, moving.values())) > TIGHTENING.most_knots:
                return None
            model, softness = self._model(moving), stage.softness * self._size
            rows = [knot[:3] for knots in moving.values() for knot in knots]
            points = self._descend(model, np.array([*rows, max(rows)]), stage)
            # To first order, this is what mending the violations will add.
            finish = points[-1, 0] + model.tally.squares / softness / self._pace
            is_mendable = model.tally.worst <= TIGHTENING.hopeless * softness
            if not (is_mendable and finish < to_beat * (1 + stage.promise)):
                return None
            if stage is TIGHTENING.stages[-1]:
                self._tie_exactly(model, points)
            for (agent, knots), first in zip(list(moving.items()), model.first, strict=False):
                own = slice(first, first + len(knots))
                moved = zip(points[own].tolist(), knots, strict=True)
                knots = [Knot(t, x, y, knot.target) for (t, x, y), knot in moved]
                scene = self._scenes[agent]
                least = stage.spacing * self._size / scene.agent.max_speed
                parts = np.maximum(np.diff(points[own, 0]) / TIGHTENING.most_parts, least)
                durations = np.where(model.ties["touches"][own][:-1], parts, math.inf)
                moving[agent] = kn.divided(scene, knots, durations.tolist())
        return [moving.get(agent, knots) for agent, knots in enumerate(fleet)]

    def _first_knots(self, agent: int, knots: Trajectory) -> Trajectory:
        scene = self._scenes[agent]
        knots = kn.thinned(scene, knots, TIGHTENING.thinning * scene.agent.radius)
        duration = TIGHTENING.spacing * self._size / scene.agent.max_speed
        duration = max(duration, knots[-1].time / TIGHTENING.most_legs)
        return kn.divided(scene, knots, [duration] * len(knots))

    def _model(self, moving: dict[int, Trajectory]) -> Model:
        ties, horizon, size = [], self._scenario.horizon, self._size
        for number, knots in moving.items():
            scene, start = self._scenes[number], len(self._scenario.targets) + 2 * number
            agent, served = scene.agent, FREE
            radius = max(agent.radius, TIGHTENING.least_radius * size)
            for index, knot in enumerate(knots):
                track, span, speed = served, (-math.inf, math.inf), agent.max_speed
                if index == 0:
                    track, span = start, (0.0, 0.0)
                elif knot.target != FREE:
                    track, spans = knot.target, scene.visit_intervals[knot.target]
                    span = min(spans, key=lambda s: max(s[0] - knot.time, knot.time - s[1]))
                if index == len(knots) - 1:
                    track, speed = start + 1 if agent.destination else track, 0.0
                    span = span[0], min(span[1], horizon)
                service = kn.service(scene, knot)
                ties.append((track, *span, service, speed, radius + kn.stray(scene, knot), False))
                served = knot.target if service else FREE
        ties.append((FREE, 0.0, horizon, 0.0, 0.0, 0.0, False))
        tally = Tally.single(
            pace=self._pace,
            reach=TIGHTENING.reach * size,
            margin=TIGHTENING.margin * size,
            rounding=TIGHTENING.rounding * size,
        )
        first, room = (
            starts([len(k) for k in moving.values()]),
            TIGHTENING.terms_per_knot * len(ties),
        )
        return Model(
            first, Tie.from_rows(ties), Constraint.scratch(room), Term.scratch(room), tally
        )

    def _descend(self, model: Model, points: Floats, stage: Stage) -> Floats:
        """Return better knots, with the model gathered about them."""
        damping, softness = stage.damping / self._size, stage.softness * self._size
        system, ends = new_skyline(len(points)), model.first[1:] - 1

        def cost(trial: Floats) -> float:
            length, squares = gather(model, self._world, self._tracks, trial)
            time = trial[-1, 0] + TIGHTENING.own_finish * trial[ends, 0].sum()
            return float(self._pace * time + TIGHTENING.length * length + squares / softness / 2)

        now = cost(points)
        for _ in range(stage.steps if now < math.inf else 0):
            self._checkpoint()
            order = np.append(np.argsort(points[:-1, 0], kind="stable"), len(points) - 1)
            system.place[order] = 3 * np.arange(len(points))
            weights = Weights(1 / softness, damping, TIGHTENING.own_finish, TIGHTENING.length)
            newton_step(model, points, weights, system, TIGHTENING.passes)
            step = system.vector.reshape(-1, 3)[system.place // 3]
            for halvings in range(TIGHTENING.halvings):
                if (then := cost(trial := points + step / 2**halvings)) < now:
                    break
            else:
                damping, now = damping * 2**TIGHTENING.halvings, cost(points)
                continue
            damping *= 2**halvings if halvings else 1 / 3
            points, now, gain = trial, then, now - then
            if gain < TIGHTENING.settled * now and not halvings:
                break
        return points

    def _tie_exactly(self, model: Model, points: Floats) -> None:
        ties, box = model.ties, self._scenario.workspace
        points[:, 0] = points[:, 0].clip(ties["earliest"], ties["latest"])
        points[:, 1:] = points[:, 1:].clip(box[:2], box[2:])
        for knot in np.flatnonzero(ties["service"]):
            points[knot + 1, 0] = points[knot, 0] + ties["service"][knot]
        for knot in np.flatnonzero(ties["track"] != FREE):
            points[knot, 1:] = self._motions[ties["track"][knot]].at(points[knot, 0])
