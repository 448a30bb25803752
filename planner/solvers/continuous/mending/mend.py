"""Which stretches of an earlier plan to plan again."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from planner.model.plan import Plan, Route
from planner.model.scenario import Scenario, Target
from planner.solvers.continuous.mending.parameters import MENDING
from planner.solvers.continuous.mending.reuse import offer_reused
from planner.solvers.continuous.mending.stretch import Stretch, StretchPlanner
from planner.solvers.continuous.vehicles.interface import are_points
from planner.solvers.routes import finish_time
from planner.solvers.run import Run
from planner.verify import verify

_OF_VISITS = {
    "unknown_target",
    "unvisited",
    "repeated_visit",
    "window",
    "visit_time",
    "missed_target",
    "service",
    "position",
    "overlap",
}
_OF_MOTION = {"start", "end", "horizon", "speed", "workspace", "collision"}


class _Spot(NamedTuple):
    """A while on one agent's route."""

    agent: str
    begin: float
    end: float


def offer_mended(run: Run) -> None:
    """Offer the plan that the run starts from, if a few short stretches can make it valid."""
    scenario, routes = run.scenario, run.start_from.routes if run.start_from else ()
    has_same_agents = [route.agent for route in routes] == [agent.id for agent in scenario.agents]
    if (
        not (has_same_agents and are_points(scenario))
        or len(scenario.targets) < MENDING.fewest_targets
    ):
        return
    if mended := _mend(scenario, routes, run.seed, run.checkpoint):
        offer_reused(run, mended)  # a stretch knows no other agent, nor far obstacles


def _mend(
    scenario: Scenario, routes: tuple[Route, ...], seed: int, checkpoint: Callable[[], None]
) -> list[Route] | None:
    faults = verify(scenario, Plan(routes=routes, finish_time=finish_time(routes)))
    if any(fault.kind not in _OF_VISITS | _OF_MOTION for fault in faults):
        return None
    unmet = {fault.target for fault in faults if fault.kind in _OF_VISITS}
    displaced = [target for target in scenario.targets if target.id in unmet]
    spots = [
        _Spot(fault.agent or "", fault.begin or 0.0, fault.end or 0.0)
        for fault in faults
        if fault.kind in _OF_MOTION
    ]
    if len(displaced) + len(spots) > MENDING.most_stretches:
        return None
    mended = {
        route.agent: route.replace(visits=[v for v in route.visits if v.target not in unmet])
        for route in routes
    }
    planner = StretchPlanner(scenario, seed, checkpoint)

    def replan(choices: list[_Spot], extra: Iterable[Target] = ()) -> bool:
        for stretch in _ever_longer(mended, choices):
            if route := planner.replan(stretch, extra):
                mended[route.agent] = route
                spots[:] = [spot for spot in spots if not _covers(stretch, spot)]
                return True
        return False

    while spots:
        if not replan(spots[:1]):
            return None
    for target in displaced:
        if not replan(_closest_approaches(scenario, mended.values(), target), [target]):
            return None
    return list(mended.values())


def _ever_longer(routes: dict[str, Route], choices: list[_Spot]) -> Iterator[Stretch]:
    for span in MENDING.spans:
        for agent, begin, end in choices:
            times = [visit.time for visit in routes[agent].visits]
            first = max(int(np.searchsorted(times, begin)) - span, 0)
            last = min(int(np.searchsorted(times, end, side="right")) + span, len(times))
            if last - first <= MENDING.most_visits:
                yield Stretch(routes[agent], first, last)


def _covers(stretch: Stretch, spot: _Spot) -> bool:
    before, after = stretch.before, stretch.after
    begins_in = before is None or before.time <= spot.begin
    ends_in = after is None or spot.end <= after.time
    return spot.agent == stretch.route.agent and begins_in and ends_in


def _closest_approaches(scenario: Scenario, routes: Iterable[Route], target: Target) -> list[_Spot]:
    """Return when agents come nearest to a target in each of its windows, the nearest first."""
    found = []
    for route in routes:
        for begin, end in target.open_spans(scenario.horizon):
            turns = route.motion.times
            times = np.append(
                np.linspace(begin, end, MENDING.instants), turns[(begin < turns) & (turns < end)]
            )
            gaps = np.hypot(*(route.motion.at(times) - target.motion.at(times)).T)
            time = float(times[gaps.argmin()])
            is_late = time > route.finish_time  # however near, it would put off the finish
            found.append((is_late, gaps.min(), _Spot(route.agent, time, time)))
    return [spot for *_, spot in sorted(found)[: MENDING.windows_tried]]
