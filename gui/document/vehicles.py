"""Kinds of vehicle, and changes to an agent's limits that keep them consistent."""

import math

from planner import VEHICLES, Agent, Scenario

POINT = "point"
PRESETS = {POINT: "Point", **{name: vehicle.title for name, vehicle in VEHICLES.items()}}
LIMITS = ("max_acceleration", "turn_radius", "min_speed")
WIDTHS = 3  # a long, narrow scene counts as no larger than so many times its width


def preset_of(scenario: Scenario, agent: Agent) -> str | None:
    """Name the preset whose limits an agent has, if there is one."""
    own = {key: getattr(agent, key) for key in LIMITS}
    return next((name for name in PRESETS if _limits(scenario, name, agent.max_speed) == own), None)


def with_preset(scenario: Scenario, agent: Agent, preset: str) -> Agent:
    """Give an agent a preset's limits. It keeps each heading that it then has room for."""
    limits = _limits(scenario, preset, agent.max_speed)
    if limits["turn_radius"] is None:
        return with_turn_radius(agent, None).replace(**limits)
    fitted = agent.replace(**limits)
    return fitted.replace(**dict.fromkeys(cramped_headings(scenario, fitted)))


def with_top_speed(scenario: Scenario, agent: Agent, speed: float) -> Agent:
    """Change the top speed. A preset follows it, and so does a least speed that is in its way."""
    changed = agent.replace(max_speed=speed, min_speed=0.0)
    if preset := preset_of(scenario, agent):
        return changed.replace(**_limits(scenario, preset, speed))
    in_proportion = min(float(f"{agent.min_speed * speed / agent.max_speed:.6g}"), speed)
    return changed.replace(min_speed=in_proportion if speed < agent.min_speed else agent.min_speed)


def with_turn_radius(agent: Agent, radius: float | None) -> Agent:
    """Change the turn radius. Without one, what needs it goes too."""
    if radius:
        return agent.replace(turn_radius=radius)
    return agent.replace(turn_radius=None, min_speed=0.0, heading=None, end_heading=None)


def cramped_headings(scenario: Scenario, agent: Agent) -> list[str]:
    """Name the headings from which even the tightest turn crosses the workspace's border."""
    radius, found = agent.turn_radius or 0.0, []
    xmin, ymin, xmax, ymax = scenario.workspace
    # An arrival is a departure, backwards.
    for key, place, turn in [("heading", agent.start, 0), ("end_heading", agent.destination, 180)]:
        if place is None or (heading := getattr(agent, key)) is None:
            continue
        gaps = (xmax - place[0], ymax - place[1], place[0] - xmin, place[1] - ymin)
        for side, gap in enumerate(gaps):
            off = math.radians(heading + turn - 90 * side)
            needed = radius * (1 - abs(math.sin(off))) if math.cos(off) > 0 else 0.0
            if needed > gap + scenario.length_tolerance:
                found.append(key)
                break
    return found


def inward(scenario: Scenario, place: tuple[float, float]) -> float:
    """Return the heading from a place to the middle of the workspace, in degrees."""
    xmin, ymin, xmax, ymax = scenario.workspace
    return math.degrees(math.atan2((ymin + ymax) / 2 - place[1], (xmin + xmax) / 2 - place[0]))


def _limits(scenario: Scenario, preset: str, top_speed: float) -> dict[str, float | None]:
    if preset == POINT:
        return {key: Agent.model_fields[key].default for key in LIMITS}
    xmin, ymin, xmax, ymax = scenario.workspace
    width, furthest = min(xmax - xmin, ymax - ymin), top_speed * scenario.horizon
    limits = VEHICLES[preset].limits(top_speed, min(scenario.diagonal, WIDTHS * width, furthest))
    return {key: limits[key] for key in LIMITS}
