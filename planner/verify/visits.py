"""The rules for meeting targets."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from planner.model import tolerances
from planner.model.motion import Motion
from planner.model.plan import Route, Visit
from planner.model.scenario import Agent, Scenario, Target
from planner.verify import intervals
from planner.verify.violation import Kind, Violation, when

_PROBES = np.linspace(0, 1, 33)
_ZOOMS = 3  # each narrows the search 16-fold
_WINDOWS_NAMED = 4


def check_visits(
    scenario: Scenario, agent: Agent, route: Route, targets: Mapping[str, Target]
) -> Iterator[Violation]:
    """Yield each way in which a route's visits do not happen, or may not."""
    places = route.motion.at([visit.time for visit in route.visits]).tolist()
    free = 0.0
    for index, (visit, (x, y)) in enumerate(zip(route.visits, places, strict=True)):
        target = targets.get(visit.target)
        faults = list(_faults(scenario, route, visit, target, (x, y)))
        if index and visit.time < free - scenario.time_tolerance:
            previous = route.visits[index - 1].target
            deed = f"its visit to {previous!r} is not over until {scenario.time_text(free)}"
            faults.append(("overlap", deed, free))
        for kind, objection, end in faults:
            yield Violation(
                kind,
                f"Agent {agent.id!r} visits target {visit.target!r} "
                f"{when(scenario, visit.time, visit.time)}, but {objection}.",
                agent=agent.id,
                target=visit.target,
                begin=visit.time,
                end=end,
                place=(x, y),
            )
        free = visit.time + (target.service if target else 0.0)
    if agent.destination is None and route.finish_time > free + scenario.time_tolerance:
        yield Violation(
            "end",
            f"Agent {agent.id!r} should finish with its last visit, "
            f"but flies on {when(scenario, free, route.finish_time)}.",
            agent=agent.id,
            begin=free,
            end=route.finish_time,
            place=route.motion.place(free),
        )


def _faults(
    scenario: Scenario,
    route: Route,
    visit: Visit,
    target: Target | None,
    place: tuple[float, float],
) -> Iterator[tuple[Kind, str, float]]:
    """Yield the kind of each fault in one visit, the objection, and when it ends."""
    time, slack, tolerance = visit.time, scenario.time_tolerance, scenario.length_tolerance
    if target is None:
        yield "unknown_target", "the scenario has no such target", time
        return
    windows = target.windows or ((0.0, scenario.horizon),)
    if not any(begin - slack <= time <= end + slack for begin, end in windows):
        nearest = sorted(windows, key=lambda window: max(window[0] - time, time - window[1]))
        named = " and ".join(when(scenario, *span) for span in sorted(nearest[:_WINDOWS_NAMED]))
        among = ", among other windows" if len(windows) > _WINDOWS_NAMED else ""
        yield "window", f"it can be met only {named}{among}", time
    leave = time + target.service
    if time < -slack or leave > route.finish_time + slack:
        yield "visit_time", f"is in play only {when(scenario, 0.0, route.finish_time)}", leave
    where = target.motion.place(time)
    if not (miss := math.dist(place, where) - target.range) <= tolerance:
        gap = "outside its range" if target.range else "away from it"
        yield "missed_target", f"is {scenario.length_text(miss)} {gap}", time
        return
    if target.service:
        allowed = target.range + tolerances.SERVICE_LENGTH * scenario.diagonal
        distance = _greatest_distance(route.motion, target.motion, time, leave, allowed)
        if not distance <= allowed:
            drift, gap = distance - target.range, "out of its range" if target.range else "from it"
            yield "service", f"drifts {scenario.length_text(drift)} {gap} during service", leave
    if (error := math.dist(visit.position or where, where)) > 2 * tolerance:
        yield "position", f"the position given is {scenario.length_text(error)} off", time


def _greatest_distance(
    agent: Motion, target: Motion, begin: float, end: float, allowed: float
) -> float:
    """Return how far apart they get, exactly if that is more than `allowed`."""
    seen = intervals.relative_track(agent, target, begin, end)
    at_knots = np.hypot(seen[:, 1], seen[:, 2])
    greatest = at_knots.max()
    if not target.curved:  # between knots the offset is straight, so it is greatest at one
        return float(greatest)
    # A cubic strays from its chord by at most acceleration * h^2 / 8. Zoom in where that matters.
    bulge = np.hypot(*target.coefficients[:, 2].T).max() * np.diff(seen[:, 0]) ** 2 / 4
    doubtful = np.maximum(at_knots[:-1], at_knots[1:]) + bulge > allowed
    first, last = seen[:-1, :1][doubtful], seen[1:, :1][doubtful]
    for _ in range(_ZOOMS if len(first) else 0):
        times = first + (last - first) * _PROBES
        distances = np.linalg.norm(agent.at(times) - target.at(times), axis=-1)
        greatest = np.maximum(greatest, distances.max())
        peak = distances.argmax(axis=1)[:, None]
        first = np.take_along_axis(times, np.maximum(peak - 1, 0), axis=1)
        last = np.take_along_axis(times, np.minimum(peak + 1, len(_PROBES) - 1), axis=1)
    return float(greatest)
