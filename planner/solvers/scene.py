"""A scenario as one agent sees it, ready for kernels."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from planner.geometry.collision import NOTHING, blocker
from planner.geometry.safe_intervals import (
    TimeRange,
    faster_intervals,
    safe_intervals,
    visit_intervals,
)
from planner.geometry.tracks import Tracks, pack_tracks
from planner.geometry.world import World, build_world
from planner.kernels.arrays import Floats
from planner.model.scenario import Agent, Scenario
from planner.solvers.run import Run


@dataclass(frozen=True)
class Scene:
    """The obstacles that an agent avoids, and when it could be with each target."""

    scenario: Scenario
    agent: Agent
    world: World
    tracks: Tracks
    visit_intervals: list[list[TimeRange]]
    radii: Floats  # how far it keeps from each obstacle


def build_scene(run: Run, agent: Agent) -> Scene:
    """Index the run's scenario for `agent`."""
    return scene_of(run.scenario, agent, run.checkpoint)


def scene_of(
    scenario: Scenario,
    agent: Agent,
    checkpoint: Callable[[], None],
    margins: Floats | float = 0.0,
    since: float = 0.0,
) -> Scene:
    """Index a scenario for `agent`, with `margins` round the obstacles on top of its radius.

    It holds no obstacle before `since`.
    """
    for obstacle in scenario.obstacles:
        checkpoint()
        _ = obstacle.motion, obstacle.shape  # both are cached, and slow for thousands
    radii = np.full(len(scenario.obstacles), agent.radius) + margins
    world = build_world(scenario, radii, checkpoint, since)
    tracks = pack_tracks([target.motion for target in scenario.targets])
    meetings = []
    for index in range(len(scenario.targets)):
        checkpoint()
        meetings.append(visit_intervals(scenario, world, tracks, index, agent.max_speed))
    return Scene(scenario, agent, world, tracks, meetings, radii)


def build_scenes(run: Run) -> list[Scene]:
    """Index the run's scenario for each agent. Those of one size and speed share the work."""
    kinds = {(agent.radius, agent.max_speed): agent for agent in run.scenario.agents}
    scenes = {kind: build_scene(run, agent) for kind, agent in kinds.items()}
    return [replace(scenes[a.radius, a.max_speed], agent=a) for a in run.scenario.agents]


def rule_out(run: Run, scene: Scene) -> bool:
    """Explain, and return True, if it is plain that a lone agent has no plan."""
    return rule_out_starts(run, [scene]) or rule_out_targets(run, [scene])


def rule_out_starts(run: Run, scenes: list[Scene]) -> bool:
    """Explain, and return True, if an obstacle blocks a start."""
    for scene in scenes:
        agent = scene.agent
        hit = blocker(scene.world, (0.0, *agent.start, 0.0, *agent.start))
        if hit != NOTHING:
            name = run.scenario.obstacles[hit].id
            reason = f"{agent.id} starts {'too close to' if agent.radius else 'inside'} {name}."
            run.explain(f"{reason} Move one of them.", [agent.id, name], proved=True)
            return True
    return False


def rule_out_targets(run: Run, scenes: list[Scene]) -> bool:
    """Explain, and return True, if no agent can ever be with some target."""
    for index in range(len(run.scenario.targets)):
        if not any(scene.visit_intervals[index] for scene in scenes):
            smallest = min(scenes, key=lambda scene: scene.agent.radius)
            run.explain(*why_never_met(smallest, index), proved=True)
            return True
    return False


def why_never_met(scene: Scene, index: int) -> tuple[str, list[str]]:
    """Return the reason, and the ids to blame, for a target with no time to meet it."""
    scenario, agent = scene.scenario, scene.agent
    target, horizon = scenario.targets[index], scenario.time_text(scenario.horizon)
    name, windows = target.id, target.open_spans(scenario.horizon)
    if not windows:
        return (
            f"{name} has no window between 0 and the horizon at {horizon}. "
            "Move a window, or extend the horizon.",
            [name],
        )
    if windows[0][0] + target.service > scenario.horizon:
        return (
            f"{name}'s service cannot end by the horizon at {horizon}. "
            "Shorten it, or extend the horizon.",
            [name],
        )
    if target.service and any(
        safe_intervals(scene.world, scene.tracks, index, *w) for w in windows
    ):
        fast = faster_intervals(target.motion, agent.max_speed)
        cause = "too fast to follow, or hidden" if fast else "hidden or outside the workspace"
        return (
            f"{name} is {cause} before any service could end. "
            "Shorten its service, or move a window.",
            [name],
        )
    covers: dict[str, None] = {}
    for begin, end in windows:
        for step in range(9):
            time = begin + (end - begin) * step / 8
            x, y = target.motion.place(time)
            if (hit := blocker(scene.world, (time, x, y, time, x, y))) != NOTHING:
                covers[scenario.obstacles[hit].id] = None
    if not covers:
        return (
            f"{name} is outside the workspace whenever its windows are open. "
            "Enlarge the workspace, or move a window.",
            [name],
        )
    return (
        f"{name} is hidden by {', '.join(covers)} whenever it could be met. "
        "Move it or a window, or clear the way.",
        [name, *covers],
    )
