"""Why there is no plan, in the user's terms, and what would cure it."""

import math

from planner.geometry.safe_intervals import faster_intervals
from planner.model.scenario import Scenario
from planner.model.wording import listed
from planner.solvers.scene import Scene

# A sentence or two, and the ids that they blame.
Failure = tuple[str, list[str]]


def _someone(scenario: Scenario) -> str:
    return scenario.agents[0].id if len(scenario.agents) == 1 else "an agent"


def walled_off_from_all(scenario: Scenario, stops: list[int], walls: list[str]) -> Failure:
    """Blame static obstacles for parting every agent from some targets."""
    names = [scenario.targets[stop].id for stop in stops]
    verb, them = ("is", names[0]) if len(names) == 1 else ("are", "the targets")
    reason = (
        f"{listed(names)} {verb} cut off from every agent by {listed(walls)}. "
        f"Open a way wide enough for one of them, or move {them}."
    )
    return reason, [*names, *walls]


def walled_off(scene: Scene, stops: list[int], walls: list[str], agent_inside: bool) -> Failure:
    """Blame static obstacles for parting the agent from targets; with none, from its end."""
    agent, names = scene.agent, [scene.scenario.targets[stop].id for stop in stops]
    what = listed(names or [f"{agent.id}'s end"])
    verb, them = ("is", what) if len(names) <= 1 else ("are", "the targets")
    fact = f"{what} {verb} enclosed by {listed(walls)}."
    if agent_inside:
        fact = f"{agent.id} is enclosed by {listed(walls)}, and cannot get to {what}."
    cure = f"Open a way through, or move {them}."
    if agent.radius:
        width = scene.scenario.length_text(2 * agent.radius)
        cure = f"Open a gap wider than {width}, or reduce {agent.id}'s radius."
    return f"{fact} {cure}", [*(names or [agent.id]), *walls]


def out_of_reach(scenario: Scenario, stop: int, earliest: float) -> Failure:
    """Blame a target that no agent can reach in time, nor before `earliest` if it were open."""
    target = scenario.targets[stop]
    windows = target.open_spans(scenario.horizon)
    closes = windows[-1][1] if windows else 0.0
    when = scenario.time_text(closes)
    faster = f"make {_someone(scenario)} faster"
    if earliest <= closes:
        is_fast = any(faster_intervals(target.motion, a.max_speed) for a in scenario.agents)
        cause = "it is too fast, or obstacles" if is_fast else "obstacles"
        reason = (
            f"{target.id} cannot be reached while it can be met: {cause} hide it or bar the way. "
            f"Widen its windows, clear the way, or {faster}."
        )
        return reason, [target.id]
    limit, cure = f"its window closes at {when}", "Extend its window"
    if closes >= scenario.horizon:
        limit, cure = f"the horizon at {when}", "Extend the horizon"
    fact, rounded = f"{target.id} cannot be reached before {limit}", float(f"{earliest:.4g}")
    if earliest < math.inf:
        fact += f"; the earliest is {scenario.time_text(rounded if rounded > closes else earliest)}"
    return f"{fact}. {cure}, or {faster}.", [target.id]


def conflict(scenario: Scenario, stops: list[int]) -> Failure:
    """Blame targets that cannot all be met."""
    names = [scenario.targets[stop].id for stop in sorted(stops)]
    fleet = f" by {len(scenario.agents)} agents" if len(scenario.agents) > 1 else ""
    cure = "add an agent" if fleet else f"make {scenario.agents[0].id} faster"
    reason = (
        f"{listed(names)} cannot {'both' if len(names) == 2 else 'all'} be met{fleet}. "
        f"Widen a window, remove one of them, or {cure}."
    )
    return reason, names


def out_of_time(scenario: Scenario, stops: list[int], late: int = 0) -> Failure:
    """Blame targets that leave no time to finish; with none, blame the agent that is `late`."""
    names = [scenario.targets[stop].id for stop in sorted(stops)]
    agent = _someone(scenario) if names else scenario.agents[late].id
    who = f"{len(scenario.agents)} agents" if len(names) > 1 and len(scenario.agents) > 1 else agent
    task = f"meet {listed(names)} and still finish" if names else "reach its end"
    cure = "Extend the horizon, clear the way home" if scenario.obstacles else "Extend the horizon"
    reason = (
        f"There is no way for {who} to {task} by the horizon at "
        f"{scenario.time_text(scenario.horizon)}. {cure}, or make {agent} faster."
    )
    return reason, names or [agent]


def too_long(scenario: Scenario, bound: float) -> Failure:
    """Blame the length of the whole tour."""
    reason = (
        f"Meeting all {len(scenario.targets)} targets takes at least {scenario.time_text(bound)}, "
        f"and the horizon is at {scenario.time_text(scenario.horizon)}. Extend the horizon, "
        f"remove some targets, or make {_someone(scenario)} faster."
    )
    return reason, [agent.id for agent in scenario.agents]


def left_out(names: list[str], cut_short: bool) -> Failure:
    """Blame the targets that the best attempt misses; `cut_short` if there was more to try."""
    cure = "More time would not help: widen the narrowest gaps on the way, or their windows."
    if cut_short:
        cure = "The search was cut short, so a longer one may find a plan."
    fact = "No plan was found, though none is ruled out."
    return f"{fact} The best attempt leaves out {listed(names)}. {cure}", names
