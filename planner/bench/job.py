"""One solver on one scenario, wherever it runs."""

import json
import threading
from dataclasses import dataclass
from typing import Any, NamedTuple

from planner.bench.cases import cell_of
from planner.bench.entrants import Entrant
from planner.bench.results import Outcome, Row, one_line
from planner.errors import InputError
from planner.model.plan import Plan
from planner.model.scenario import Scenario
from planner.solvers.api import solve
from planner.verify import verify

_LONGEST_REASON = 1000


class Result(NamedTuple):
    """A run's row, and its plan if it has a valid one."""

    row: Row
    plan: Plan | None = None


@dataclass(frozen=True)
class Job:
    """All that a run needs, so that a worker reads no file."""

    name: str
    scenario: Scenario
    entrant: Entrant
    time_limit: float
    seed: int = 0

    @property
    def key(self) -> tuple[str, str]:
        """The key of this job's row."""
        return one_line(self.name), self.entrant.label

    def run(self, cancel: threading.Event | None = None) -> Result:
        """Solve and verify. Whatever goes wrong becomes the row's status and reason."""
        solver, settings = self.entrant.solver, self.entrant.settings
        try:
            return self._judge(
                solve(
                    self.scenario,
                    solver,
                    self.time_limit,
                    self.seed,
                    settings=settings,
                    cancel=cancel,
                )
            )
        except InputError as error:
            return Result(self.row("refused", str(error)))
        except Exception as error:
            return Result(self.row("failed", f"{type(error).__name__}: {error}"))

    def row(self, status: Outcome, reason: str = "", **measured: Any) -> Row:
        """Describe this job and how it ended."""
        return Row(
            scenario=self.key[0],
            **cell_of(self.scenario)._asdict(),
            label=self.entrant.label,
            solver=self.entrant.solver,
            status=status,
            reason=one_line(reason[:_LONGEST_REASON]),
            time_limit=self.time_limit,
            seed=self.seed,
            settings=json.dumps(self.entrant.settings, sort_keys=True),
            scenario_hash=self.scenario.fingerprint,
            **measured,
        )

    def _judge(self, plan: Plan) -> Result:
        if plan.routes and (violations := verify(self.scenario, plan)):
            return Result(self.row("invalid", str(violations[0]), runtime=plan.runtime))
        scalars = {k: v for k, v in plan.details.items() if isinstance(v, str | int | float)}
        row = self.row(
            plan.status,
            plan.reason or plan.details.get("warning", ""),
            finish_time=plan.finish_time,
            lower_bound=plan.lower_bound,
            runtime=plan.runtime,
            phase1_finish_time=scalars.pop("phase1_finish_time", None),
            phase1_seconds=scalars.pop("phase1_seconds", None),
            stopped_by=plan.stopped_by or "",
            details=json.dumps(scalars),
        )
        return Result(row, plan if plan.routes else None)
