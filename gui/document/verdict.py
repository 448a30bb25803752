"""What one plan breaks in one scenario, and where it comes close."""

from dataclasses import dataclass
from functools import cached_property

import planner
from gui.document.calls import Call, closest_first
from gui.document.keys import PartKey
from planner import Plan, Route, Scenario, Violation
from planner.analysis import Shortcut

CALLS = 5
MOST_HITS = 50  # a plan that hits more obstacles has no near misses worth the search
LARGEST_AT_ONCE = 20_000  # legs times parts


@dataclass(eq=False)
class Verdict:
    """What is asked of it is worked out once, on any thread."""

    scenario: Scenario
    plan: Plan | None
    stale: bool = False
    known_valid: bool = False
    pending: str = ""  # what it waits for, if it only stands in for a verdict; it then has no plan
    _worked_out: bool = False
    # Not cached properties: before Python 3.12, those of all instances share one lock.
    _violations: tuple[Violation, ...] | None = None
    _calls: list[Call] | None = None

    @property
    def routes(self) -> tuple[Route, ...]:
        """The plan's routes, or failing that its partial ones."""
        return (self.plan.routes or self.plan.partial) if self.plan else ()

    @property
    def is_quick(self) -> bool:
        """Whether it answers within a few frames."""
        legs = sum(len(route.trajectory) for route in self.routes)
        parts = len(self.scenario.obstacles) + len(self.scenario.targets) + len(self.routes)
        return self._worked_out or legs * parts <= LARGEST_AT_ONCE

    @property
    def violations(self) -> tuple[Violation, ...]:
        """What the plan breaks."""
        if self.plan is None or not self.plan.routes or self.known_valid:
            return ()
        if self._violations is None:
            self._violations = tuple(planner.verify(self.scenario, self.plan))
        return self._violations

    @property
    def calls(self) -> list[Call]:
        """The closest calls that are no collisions, closest first."""
        if self._calls is None:
            self._calls = self._closest_calls()
        return self._calls

    @cached_property
    def shortcuts(self) -> list[Shortcut]:
        """Each route with straight legs between its visits."""
        return [planner.analysis.straight_flight(self.scenario, route) for route in self.routes]

    def against(self, key: PartKey) -> list[Violation]:
        """Return the violations that involve an agent or a target."""
        return self._by_part.get(key, [])

    def work_out(self) -> None:
        """Find the violations and the closest calls now."""
        try:
            _ = self.violations, self.calls
        finally:
            self._worked_out = True  # an error comes up again when the window asks

    def _closest_calls(self) -> list[Call]:
        hit = {(each.agent, each.obstacle) for each in self.violations if each.kind == "collision"}
        if self.plan is None or len(hit) > MOST_HITS:
            return []
        calls = planner.analysis.closest_calls(self.scenario, self.plan, CALLS + len(hit))
        found: list[Call] = [call for call in calls if (call.agent, call.obstacle) not in hit]
        met = {frozenset((v.agent, v.other_agent)) for v in self.violations if v.other_agent}
        pairs = planner.analysis.closest_separations(self.scenario, self.plan, CALLS + len(met))
        found += [pair for pair in pairs if {pair.agent, pair.other} not in met]
        return closest_first(self.scenario, found)[:CALLS]

    @cached_property
    def _by_part(self) -> dict[PartKey, list[Violation]]:
        found: dict[PartKey, list[Violation]] = {}
        for fault in self.violations:
            keys = [PartKey("agents", n) for n in (fault.agent, fault.other_agent) if n is not None]
            if fault.target is not None:
                keys.append(PartKey("targets", fault.target))
            for key in keys:
                found.setdefault(key, []).append(fault)
        return found
