"""Runs as they are kept on the disk."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from pydantic import BaseModel, Field

import planner
from gui.solving.endings import Ending
from gui.solving.runs import Run
from gui.solving.stored_scenarios import StoredScenarios
from planner import Plan, Scenario

MOST_RUNS = 20
MOST_BYTES = 8_000_000  # of all plans and scenarios


class StoredRun(BaseModel):
    """Its plan is JSON text, as one dump of all runs would hold the GIL for many frames."""

    id: str
    number: int = Field(ge=1, le=10**9)
    name: str
    fingerprint: str
    plan: str | None
    seconds: float = Field(ge=0, allow_inf_nan=False)
    ending: Ending
    failure: str = ""
    overlaid: bool = False
    automatic: bool = False


class StoredRuns(BaseModel):
    """The runs, oldest first, and their scenarios."""

    runs: list[StoredRun]
    scenarios: StoredScenarios
    shown: str | None = None


class RunsNow(NamedTuple):
    """Copies of a window's runs, for the writing thread."""

    fields: tuple[dict[str, Any], ...]
    shown: str | None
    known: frozenset[str]  # the ids of these runs, and of those that were removed


def pack(now: RunsNow, stored: StoredRuns | None) -> StoredRuns:
    """Return the runs that fit, among this window's and any that another window has stored."""
    ours = [Run(**fields) for fields in now.fields]
    theirs = [run for run in stored.runs if run.id not in now.known] if stored else []
    everyone: list[Run | StoredRun] = [*theirs, *ours]
    # The shown run comes first, then those that are overlaid, then the newest.
    ranked = sorted(everyone, key=lambda run: (run.id == now.shown, run.overlaid))[::-1]
    kept: dict[str, StoredRun] = {}
    scenarios, room = StoredScenarios(), MOST_BYTES
    for run in ranked[:MOST_RUNS]:
        entry = _stored(run) if isinstance(run, Run) else run
        if len(entry.plan or "") > room:
            continue
        kept[run.id] = entry
        room -= len(entry.plan or "")
        # A run whose scenario does not fit still comes back, as long as the file matches it.
        if isinstance(run, Run):
            room -= scenarios.add(run.scenario, room)
        elif stored:
            room -= scenarios.add_from(stored.scenarios, run.fingerprint, room)
    runs = [kept[run.id] for run in everyone if run.id in kept]
    return StoredRuns(runs=runs, scenarios=scenarios, shown=now.shown)


def unpack(stored: StoredRuns, present: Scenario) -> Iterator[Run | str]:
    """Yield each run whose plan passes the verifier, and for each other run the reason."""
    scenarios = {present.fingerprint: present}
    for entry in stored.runs:
        label = f"Run {entry.number} is not brought back"
        try:
            if entry.fingerprint not in scenarios:
                if entry.fingerprint not in stored.scenarios.outlines:
                    yield f"{label}: the scenario has changed since."
                    continue
                scenarios[entry.fingerprint] = stored.scenarios.load(entry.fingerprint, present)
            plan = Plan.model_validate(json.loads(entry.plan)) if entry.plan else None
        except (ValueError, RecursionError):
            yield f"{label}: its stored copy is damaged."
            continue
        scenario = scenarios[entry.fingerprint]
        if plan and (faults := _violations(scenario, plan)):
            yield f"{label}: its plan is not valid. {faults[0].message[:200]}"
        else:
            fields = entry.model_dump(exclude={"fingerprint", "plan"})
            yield Run(scenario=scenario, plan=plan, **fields)


def _violations(scenario: Scenario, plan: Plan) -> list[planner.Violation]:
    if plan.routes:
        return planner.verify(scenario, plan)
    if not plan.partial:
        return []
    met = {visit.target for route in plan.partial for visit in route.visits}
    fewer = scenario.replace(targets=[each for each in scenario.targets if each.id in met])
    finish = max(route.finish_time for route in plan.partial)
    return planner.verify(fewer, Plan(routes=plan.partial, finish_time=finish))


def _stored(run: Run) -> StoredRun:
    return StoredRun(
        id=run.id,
        number=run.number,
        name=run.name,
        fingerprint=run.scenario.fingerprint,
        plan=run.plan.model_dump_json(fallback=_plain) if run.plan else None,
        seconds=max(run.seconds, 0.0),
        ending=run.ending or "interrupted",
        failure=run.failure,
        overlaid=run.overlaid,
        automatic=run.automatic,
    )


def _plain(value: Any) -> Any:
    """Solvers may leave numpy values in `settings` and `details`."""
    return value.tolist() if hasattr(value, "tolist") else str(value)
