"""Keeping a fresh drawing solvable, without running a solver."""

import math

import numpy as np
import shapely
from shapely.affinity import translate

from gui.document.vehicles import cramped_headings
from gui.editing.edits.paths import rows
from gui.editing.edits.spacing import too_close
from gui.editing.edits.values import Mover, Part, tidy
from planner import Agent, Obstacle, Scenario, Target
from planner.analysis import greedy_tour_time

DETOUR = 1.5  # the chase ignores obstacles, so it goes this much slower


def with_enough_time(scenario: Scenario, drawn: Mover) -> Scenario:
    """Lengthen the horizon, if need be, to hold the drawn path and a tour of the targets."""
    needed = rows(drawn)[-1][0]
    if isinstance(drawn, Target):
        agent, legs = scenario.agents[0], len(scenario.targets) + 1
        tour = greedy_tour_time(scenario, agent.max_speed / DETOUR)
        needed = max(needed, tour + legs * _manoeuvre_time(agent))
    if needed <= scenario.horizon:
        return scenario
    unit = 10.0 ** math.floor(math.log10(needed)) / 2
    return scenario.replace(horizon=tidy(math.ceil(needed / unit) * unit))


def _manoeuvre_time(agent: Agent) -> float:
    """Estimate what a vehicle loses to a point on one leg: a stop, and a half turn."""
    acceleration, radius = agent.max_acceleration or math.inf, agent.turn_radius
    stop = agent.max_speed / acceleration
    if radius is None:
        return stop
    return stop + math.pi * radius / min(agent.max_speed, math.sqrt(acceleration * radius))


def trouble(scenario: Scenario, part: Part) -> str:
    """Say why a newly placed part rules out every plan or idles an agent, if plainly so."""
    obstacles = [part] if isinstance(part, Obstacle) else scenario.obstacles
    agents = [part] if isinstance(part, Agent) else scenario.agents
    for agent in () if isinstance(part, Target) else agents:
        for obstacle in obstacles:
            start = agent.start - obstacle.motion.at(0.0)
            if obstacle.exists_at(0.0) and shapely.contains_xy(obstacle.shape, *start):
                return f"{obstacle.id} covers the depot of {agent.id}. Move one of them."
    walls = [each for each in obstacles if each.is_static(scenario.horizon)]
    if isinstance(part, Agent):
        return _agent_trouble(scenario, part)
    for target in [part] if isinstance(part, Target) else scenario.targets:
        line = target.motion.polyline(0, scenario.horizon, scenario.diagonal / 1000)[:, 1:]
        track = shapely.LineString(line) if np.ptp(line, axis=0).any() else shapely.Point(line[0])
        if target is part and shapely.box(*scenario.workspace).distance(track) > target.range:
            return f"{target.id} never enters the workspace. Move it in, or drag the border out."
        for wall in walls:
            shape = translate(wall.shape, *wall.motion.at(0.0))
            if shape.contains_properly(track) and shape.boundary.distance(track) > target.range:
                return f"{target.id} never leaves {wall.id}. Move one of them."
    return ""


def _agent_trouble(scenario: Scenario, agent: Agent) -> str:
    if other := too_close(scenario, agent):
        return (
            f"{agent.id} starts too close to {other.id}, so only one of them can set out. "
            "Move one, or reduce a radius."
        )
    for key in cramped_headings(scenario, agent):
        return (
            f"At this {key.replace('_', ' ')}, {agent.id} has no room to turn inside the "
            "workspace. Change it, or move away from the border."
        )
    return ""
