"""What the plot shows: a lane for each quantity, with the vehicles' limits."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gui.timeline.profile import Curve, speed_curve
from planner import Agent, Route, Scenario, Units, analysis

CLEARANCE_FAULTS = ("collision", "separation")
HEADROOM = 1.2  # over a limit, so that its line stands clear of the lane's edge

Measured = tuple[Agent, analysis.Kinematics]


class Lane(NamedTuple):
    """One quantity of the agents on show, from 0 to `top`."""

    title: str
    curves: list[Curve]
    top: float
    unit: str
    faults: tuple[str, ...]  # the kinds of violation that turn it red
    limits: Sequence[Curve] = ()
    worst_is_least: bool = False

    def worst_at(self, time: float) -> float | None:
        """Return the value that is nearest to trouble, of those that the agents have at a time."""
        known = [value for curve in self.curves if (value := curve.at(time)) is not None]
        return (min if self.worst_is_least else max)(known, default=None)


def clearance_lane(scenario: Scenario, gaps: list[Curve]) -> Lane:
    """Make the lane for the gaps to obstacles and other agents."""
    top, unit = _top(gaps, scenario.diagonal / 1e3), (scenario.units or Units()).length
    return Lane("Clearance", gaps, top, unit, CLEARANCE_FAULTS, worst_is_least=True)


def motion_lanes(scenario: Scenario, routes: Sequence[Route]) -> list[Lane]:
    """Make the lane for speed, and one for each other limit that the scenario's agents have.

    Without the limit a quantity is only a spike at each corner, so such an agent is left out.
    """
    vehicles = {agent.id: agent for agent in scenario.agents if not agent.is_point}
    measured = [
        (agent, analysis.kinematics(agent, route, scenario.length_tolerance))
        for route in routes
        if (agent := vehicles.get(route.agent))
    ]
    points = [speed_curve(route) for route in routes if route.agent not in vehicles]
    lanes = [_speed(scenario, measured, points)]
    if "max_acceleration" in scenario.newer_keys:
        lanes.append(_acceleration(scenario, measured))
    if "turn_radius" in scenario.newer_keys:
        lanes.append(_turn_rate(scenario, measured))
    return lanes


def _speed(scenario: Scenario, measured: list[Measured], points: list[Curve]) -> Lane:
    curves = points + [Curve(agent.id, motion.times, motion.speeds) for agent, motion in measured]
    limits = [
        _level(scenario, agent, limit)
        for agent, _ in measured
        for limit in (agent.max_speed, agent.min_speed)
        if limit
    ]
    top = _top(curves, max(agent.max_speed for agent in scenario.agents), limits)
    return Lane("Speed", curves, top, _pace(scenario), ("speed", "min_speed"), limits)


def _acceleration(scenario: Scenario, measured: list[Measured]) -> Lane:
    curves, limits = [], []
    for agent, motion in measured:
        if agent.max_acceleration is not None:
            curves.append(Curve(agent.id, motion.times, motion.accelerations))
            limits.append(_level(scenario, agent, agent.max_acceleration))
    unit = f"{pace}²" if (pace := _pace(scenario)) else ""
    return Lane(
        "Acceleration", curves, _capped_top(curves, limits), unit, ("acceleration",), limits
    )


def _turn_rate(scenario: Scenario, measured: list[Measured]) -> Lane:
    curves, limits = [], []
    for agent, motion in measured:
        if agent.turn_radius is not None:
            curves.append(Curve(agent.id, motion.times, motion.turn_rates))
            tightest = np.degrees(motion.speeds / agent.turn_radius)
            limits.append(Curve(agent.id, motion.times, tightest))
    time, faults = (scenario.units or Units()).time, ("turn", "heading", "end_heading")
    unit = f"°/{time or 't'}"
    return Lane("Turn rate", curves, _capped_top(curves, limits), unit, faults, limits)


def _level(scenario: Scenario, agent: Agent, value: float) -> Curve:
    return Curve(agent.id, np.array([0.0, scenario.horizon]), np.full(2, value))


def _pace(scenario: Scenario) -> str:
    units = scenario.units or Units()
    return f"{units.length}/{units.time}" if units.length and units.time else ""


def _top(curves: Sequence[Curve], least: float, limits: Sequence[Curve] = ()) -> float:
    return max(least, _greatest(curves), HEADROOM * _greatest(limits))


def _capped_top(curves: list[Curve], limits: list[Curve]) -> float:
    """A plan's sharp corner is far over the limit. It runs off the lane, rather than flatten it."""
    return min(_top(curves, 0.0, limits), 2 * _greatest(limits)) or 1.0


def _greatest(curves: Sequence[Curve]) -> float:
    return max((float(c.values[np.isfinite(c.values)].max(initial=0)) for c in curves), default=0.0)
