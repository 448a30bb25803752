"""Reasons that name the limit of a vehicle that is to blame."""

from collections.abc import Iterable, Sequence

from planner.model.scenario import Agent, Scenario, Target
from planner.model.wording import listed
from planner.solvers.continuous.diagnose.reasons import Failure

_CURES = {
    "max_speed": "raise the max_speed",
    "max_acceleration": "raise the max_acceleration",
    "turn_radius": "reduce the turn_radius",
    "min_speed": "lower the min_speed",
    "heading": "change the heading",
    "end_heading": "change the end_heading",
}
_CONDUCT = {
    "max_speed": "is too fast",
    "min_speed": "is too slow",
    "max_acceleration": "changes its velocity too quickly",
    "turn_radius": "turns too sharply",
}


def named(scenario: Scenario, agent: Agent, keys: Iterable[str]) -> str:
    """Write "a's turn_radius of 3 m and heading of 90°"."""
    texts = []
    for key in keys:
        value = getattr(agent, key)
        text = scenario.length_text(value) if key == "turn_radius" else f"{value:.4g}"
        texts.append(f"{key} of {text}{'°' if key.endswith('heading') else ''}")
    return f"{agent.id}'s {listed(texts)}"


def cure_for(keys: Iterable[str], *others: str) -> str:
    """Write a sentence that offers to ease each limit, and then the other cures."""
    *firsts, last = [*(_CURES[key] for key in keys), *others]
    text = ", ".join([*firsts, f"or {last}"]) if firsts else last
    return f"{text[0].upper()}{text[1:]}."


def cannot_serve(scenario: Scenario, agent: Agent, target: Target, keys: list[str]) -> Failure:
    """Blame the limits that keep an agent from staying with a target for its service."""
    conduct = [_CONDUCT[key] for key in keys]
    near = f"within {scenario.length_text(target.range)} of" if target.range else "with"
    if "min_speed" in keys:  # or it would circle
        keys = list(dict.fromkeys([*keys, *turning_keys(agent)]))
    cures = f"give {target.id} a wider range", "shorten its service"
    reason = (
        f"{agent.id} cannot stay {near} {target.id} for its service of "
        f"{scenario.time_text(target.service)}: {target.id} {listed(conduct)} for "
        f"{named(scenario, agent, keys)}. {cure_for(keys, *cures)}"
    )
    return reason, [target.id, agent.id]


def turning_keys(agent: Agent) -> list[str]:
    """Return the limits that set how tightly an agent turns."""
    limit, radius = agent.max_acceleration, agent.turn_radius or 0.0
    return (
        ["min_speed", "max_acceleration"]
        if limit and agent.min_speed**2 > limit * radius
        else ["turn_radius"]
    )


def too_late(
    scenario: Scenario, agent: Agent, target: Target, keys: list[str], earliest: float
) -> Failure:
    """Blame the limits that keep an agent from a target until it can no longer be met."""
    reason = (
        f"{target.id} cannot be reached while it can be met, given {named(scenario, agent, keys)}"
    )
    closes = target.open_spans(scenario.horizon)[-1][1]
    if closes < earliest <= scenario.horizon:
        reason += (
            f": its window closes at {scenario.time_text(closes)}, "
            f"and the earliest is {scenario.time_text(earliest)}"
        )
    cure = "extend its window" if closes < scenario.horizon else "extend the horizon"
    return f"{reason}. {cure_for(keys, cure)}", [target.id, agent.id]


def too_slow(
    scenario: Scenario, agent: Agent, targets: list[str], keys: list[str], finish: float
) -> Failure:
    """Blame the limits that keep an agent from finishing in time, with one target or none."""
    task = f"meet {targets[0]} and finish" if targets else "reach its end"
    reason = (
        f"Given {named(scenario, agent, keys)}, it takes at least {scenario.time_text(finish)} "
        f"to {task}, and the horizon is at {scenario.time_text(scenario.horizon)}. "
        f"{cure_for(keys, 'extend the horizon')}"
    )
    return reason, [*targets, agent.id]


def _barriers(walls: list[str], at_border: bool) -> str:
    return listed([*walls, *["the workspace's border"] * at_border])


def trapped(
    scenario: Scenario, agent: Agent, key: str, walls: list[str], at_border: bool
) -> Failure:
    """Blame the heading at the start, or at the end, that leaves no room to turn."""
    keys, place = [*turning_keys(agent), key], "start" if key == "heading" else "end"
    reason = (
        f"There is no room to turn clear of {_barriers(walls, at_border)} "
        f"{'after the start' if key == 'heading' else 'before the end'}, given "
        f"{named(scenario, agent, keys)}. {cure_for(keys, f'move the {place}')}"
    )
    return reason, [agent.id, *walls]


def beyond_a_trap(target: Target, trap: Failure) -> Failure:
    """Name the target that a `trapped` agent cannot get to."""
    reason, culprits = trap
    return f"{target.id} cannot be reached. {reason}", [target.id, *culprits]


def in_a_pocket(
    scenario: Scenario, agent: Agent, target: Target, walls: list[str], at_border: bool
) -> Failure:
    """Blame what leaves no room to meet a target and turn back."""
    keys, cures = turning_keys(agent), (f"give {target.id} a wider range", "make room round it")
    reason = (
        f"{target.id} is hemmed in by {_barriers(walls, at_border)}, with no room to meet it and "
        f"turn back, given {named(scenario, agent, keys)}. {cure_for(keys, *cures)}"
    )
    return reason, [target.id, agent.id, *walls]


def out_of_range(scenario: Scenario, target: Target, walls: list[str]) -> Failure:
    """Blame a target whose whole range is inside walls or outside the workspace."""
    where = f"too deep inside {listed(walls)}" if walls else "too far outside the workspace"
    reason = (
        f"{target.id} is {where} for its range of {scenario.length_text(target.range)} whenever "
        "it could be met. Widen its range, or move it or a window."
    )
    return reason, [target.id, *walls]


def with_limits(scenario: Scenario, failure: Failure, agents: Sequence[Agent]) -> Failure:
    """Add to a proof that it rests on these agents' limits."""
    if not agents:
        return failure
    limits = listed([named(scenario, agent, agent.limits) for agent in agents])
    return f"{failure[0]} This allows for {limits}, so easing a limit may be enough.", failure[1]
